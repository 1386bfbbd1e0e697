"""Each claim of `lab large-pages` and `lab numa`, from the lab's own numbers."""
import csv

import pytest

MIB = 1 << 20


@pytest.fixture(scope="module")
def lab(faultline, tmp_path_factory):
    """Gives the printed text, and each row's figures by its first two columns."""
    def run(name, *arguments):
        folder = tmp_path_factory.mktemp(name)
        text = faultline("lab", name, "-o", folder, *arguments, timeout=300).ok().stdout
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        header, *rows = csv.reader((folder / f"{name}.csv").read_text().splitlines())
        return text, {tuple(row[:2]): dict(zip(header[2:], map(float, row[2:]))) for row in rows}
    return run


def test_large_pages(lab):
    text, rows = lab("large-pages")
    assert "TLB is simulated" in text

    def figures(program, column):
        return rows[program, "4K"][column], rows[program, "4M"][column]

    assert figures("dense", "faults") == (3663, 4) and figures("sparse", "faults") == (16, 8)
    assert figures("dense", "page_tables_kib") == (16, 0)
    assert figures("sparse", "page_tables_kib") == (32, 0)
    assert figures("dense", "fragmentation_bytes") == (3663 * 4096 - 15e6, 16 * MIB - 15e6)
    assert figures("sparse", "fragmentation_bytes") == (16 * 4096 - 51200, 32 * MIB - 51200)

    # The first touch of each page misses, and so do the random reads but for about 64 in 3663.
    small, large = figures("dense", "simulated_tlb_misses")
    assert small == pytest.approx(3663 + 100_000 * (1 - 64 / 3663), rel=0.01) and large < 20
    small, large = figures("sparse", "simulated_tlb_misses")
    assert small - large == 8 and small < 40


def test_numa(lab):
    text, rows = lab("numa", "--remote", "300")
    assert "modelled: 100 ns if local and 300 ns if remote" in text and len(rows) == 12

    def remote(*key):
        return rows[key]["remote_percent_before"], rows[key]["remote_percent_after"]

    assert remote("first touch", "affinity") == (0, 100)
    assert remote("first touch", "neither") == pytest.approx((75, 75), abs=12)
    assert remote("first touch", "both")[0] == 0 and remote("first touch", "both")[1] < 15
    assert rows["first touch", "affinity"]["modelled_ns"] == pytest.approx(200, abs=2)
    assert min(rows, key=lambda key: rows[key]["modelled_ns"]) == ("first touch", "both")

    # Without affinity, pages chase their process and most references stay remote.
    assert min(remote("first touch", "migration")) > 50
    assert rows["first touch", "migration"]["moves"] > 2 * rows["first touch", "both"]["moves"]
    for key, row in rows.items():
        if key[0] != "first touch":
            assert remote(*key) == pytest.approx((75, 75), abs=12) and row["moves"] == 0
        assert row["hinting_faults"] >= 2 * row["moves"]


@pytest.mark.parametrize("arguments, cause", [
    (["numa", "nodes=1"], "2 or more"), (["numa", "numa.migrate=on"], "varies numa.migrate"),
    (["large-pages", "--remote", "5"], "is for numa"),
    (["large-pages", "hugepages=4"], "needs 8"),
])
def test_refusals(faultline, tmp_path, arguments, cause):
    run = faultline("lab", *arguments, "-o", tmp_path)
    assert run.status == 2 and cause in run.stderr
