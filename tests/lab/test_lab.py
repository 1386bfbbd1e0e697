"""faultline lab. The experiments are cut down to a few points each, but run the real kernel."""
import csv
import os
import signal
import subprocess

import pytest

from harness import FAULTLINE, TIMEOUT
from faultline_cli.lab import command as lab, load as lab_load, paging as lab_paging
from faultline_cli.lab import demand as lab_demand, own_policy as lab_own
from faultline_cli.lab import prepaging as lab_prepaging


@pytest.fixture
def experiment(tmp_path, capsys):
    """Runs one, checks its three outputs, and gives the rows of its CSV file."""
    def run(name, *arguments):
        assert lab.main([name, "-o", str(tmp_path / "new"), "--parallel", "1", *arguments]) == 0
        assert (tmp_path / f"new/{name}.png").read_bytes().startswith(b"\x89PNG")
        with (tmp_path / f"new/{name}.csv").open() as file:
            rows = list(csv.DictReader(file))
        table, progress = capsys.readouterr()
        assert list(rows[0]) in map(str.split, table.splitlines()) and " runs" in progress
        return rows
    return run


def column(rows, name):
    return [float(row[name]) for row in rows]


def test_thrashing(experiment):
    rows = experiment("thrashing", "--seconds", "1", "--jobs", "1", "--workload", "mixed",
                      "swap.latency=0")
    assert [row["load"] for row in rows] == ["off", "naive", "denning", "ws", "pff"]
    assert column(rows, "cpu_percent") == pytest.approx([34] * 5, abs=4)
    assert column(rows, "percent_of_best") == pytest.approx([100] * 5, abs=4)


def test_allocation(experiment):
    rows = experiment("allocation", "--seconds", "1")
    equal, proportional = (column([row for row in rows if row["alloc"] == scheme], "faults")[0]
                           for scheme in ("equal", "proportional"))
    assert equal < 50 < proportional


def test_window(experiment, monkeypatch):
    monkeypatch.setattr(lab_load, "WINDOWS_MS", (1, 200))
    monkeypatch.setattr(lab_load, "PFF_HIGHS", (100,))
    short, long, pff = column(experiment("window", "--seconds", "1", "--workload", "steady",
                                         "frames=1024"), "mean_frames")
    assert short < 80 < long < 112 and 80 < pff < 112


def test_eat(experiment, monkeypatch):
    monkeypatch.setattr(lab_paging, "EAT_PAGES", (290,))
    monkeypatch.setattr(lab_paging, "EAT_LATENCIES_US", (1000,))
    row, = experiment("eat")
    assert float(row["fault_rate"]) == pytest.approx(1 - 252 / 290, abs=0.03)
    assert abs(float(row["error_percent"])) < 2


def test_page_size(experiment, guest_program):
    rows = experiment("page-size", "--add", str(guest_program("puppet")), "--", "puppet", "sweep")
    assert column(rows, "page_bytes") == [512 << shift for shift in range(14)]
    faults = column(rows, "faults")
    assert faults[0] > faults[3] > 100 > faults[-1]
    assert column(rows, "disk_ms")[3] == pytest.approx(
        column(rows, "moved_bytes")[3] / 4096 * 8.1, abs=0.1)
    times = column(rows, "disk_ms")
    assert times[0] > min(times) < times[-1]  # small pages pay in seeks, large ones in transfer


def test_belady(experiment):
    assert column(experiment("belady")[2:4], "faults") == [9, 10]


def test_locality(experiment, monkeypatch):
    monkeypatch.setattr(lab_paging, "MATRIX_FRAMES", (64,))
    assert column(experiment("locality", "swap.latency=0"), "faults") == pytest.approx(
        [128 * 128, 128], abs=4)


def test_buffering(experiment, monkeypatch):
    monkeypatch.setattr(lab_paging, "BUFFERED", "-p random -s 1200K -c 500us -t 1500")
    monkeypatch.setattr(lab_paging, "BUFFERINGS",
                        {name: lab_paging.BUFFERINGS[name] for name in ("plain", "all")})
    plain, buffered = column(experiment("buffering")[:2], "wait_per_fault_us")
    assert buffered < plain


def by(rows, *keys):
    """Each row's numbers, under its values of these columns."""
    return {tuple(row[key] for key in keys) if keys[1:] else row[keys[0]]:
            {name: float(value) for name, value in row.items() if name not in keys and value}
            for row in rows}


def test_demand(experiment, monkeypatch):
    monkeypatch.setattr(lab_demand, "PERCENTS_USED", (25,))
    eager, demand = by(experiment("demand"), "paging").values()
    for less in ("page_ins", "frames", "response_ms"):
        assert demand[less] < eager[less] / 2, less
    assert demand["programs_at_once"] > 2 * eager["programs_at_once"] > 0
    assert demand["faults"] > eager["faults"]


def test_prepaging(experiment, monkeypatch):
    monkeypatch.setattr(lab_prepaging, "PREPAGES", (0, 16))
    monkeypatch.setattr(lab_prepaging, "TOUCH", "experiment touch --pages 512 --touches 768")
    rows = by(experiment("prepaging", "frames=128"), "program", "prepage")
    sweep, random, stubborn = (rows[program, "16"] for program in lab_prepaging.PROGRAMS)
    assert sweep["elapsed_ms"] * 5 <= rows["sequential", "0"]["elapsed_ms"]
    assert random["elapsed_ms"] <= 1.1 * rows["random", "0"]["elapsed_ms"]
    assert sweep["wasted"] < sweep["used"] / 20
    assert random["wasted"] < stubborn["wasted"] / 20
    assert random["elapsed_ms"] < stubborn["elapsed_ms"]


def test_database(experiment, monkeypatch):
    monkeypatch.setattr(lab_own, "POOL_FRAMES", (70, 130))
    monkeypatch.delitem(lab_own.POOL_POLICIES, "lfu")
    monkeypatch.delitem(lab_own.POOL_POLICIES, "clock")
    rows = by(experiment("database", "swap.latency=0"), "policy", "frames")
    lru, mfu, mru, split = (rows[name, "70"] for name in lab_own.POOL_POLICIES)
    assert (lru["loop_faults"], mfu["loop_faults"], mru["loop_faults"]) == (120, 120, 120 - 70)
    assert split["join_faults"] < mru["join_faults"] < lru["join_faults"] < mfu["join_faults"]
    assert rows["mfu", "130"]["join_faults"] < rows["lru", "130"]["join_faults"] / 2


def test_cost(experiment, monkeypatch):
    """The times are counts of instructions, so they don't depend on the host."""
    monkeypatch.setattr(lab_own, "COST_FRAMES", (16, 1024))
    monkeypatch.setattr(lab_own, "REFERENCES", 1000)
    rows = by(experiment("cost"), "policy", "frames")
    in_list, in_heap, by_search, _ = (rows[name, "1024"]["mixed_ns"] / rows[name, "16"]["mixed_ns"]
                                      for name in lab_own.COST_POLICIES)
    assert in_list < 1.1 and in_list < in_heap < 1.5 and by_search > 3
    lru, clock = rows["lru (a list)", "1024"], rows["clock", "1024"]
    assert (lru["traps_per_hit"], clock["traps_per_hit"]) == (1, 0)
    assert lru["hit_ns"] > 10 * clock["hit_ns"]


def test_minimum(experiment):
    rows = experiment("minimum")
    assert column(rows, "lent") == [5, 4, 3, 2, 1, 0, 0]
    assert min(column(rows, "faults")[:5]) > 12 and column(rows, "faults")[5:] == [6, 6]


def test_an_interruption_leaves_nothing_behind(tmp_path):
    command = [FAULTLINE, "lab", "thrashing", "--jobs", "1", "--seconds", "5", "--parallel", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, cwd=tmp_path,
                          env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        assert b" of 5 runs" in process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert b"Traceback" not in process.communicate(timeout=TIMEOUT)[1]
    assert process.returncode == 128 + signal.SIGTERM and not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments, complaint", [
    ("", "choose from thrashing, allocation"),
    ("trashing", "unknown experiment 'trashing'"),
    ("eat belady", "one experiment at a time"),
    ("eat --jobs 3", "--jobs is for thrashing, not eat"),
    ("thrashing --jobs 1,x", "'x' is not a whole number"),
    ("thrashing load=ws", "thrashing varies load itself"),
    ("thrashing frames=3", "frames takes 16 to"),
    ("prepaging prepage=4", "prepaging varies prepage itself"),
    ("demand paging=eager", "demand varies paging itself"),
    ("page-size swap.seek=soon", "swap.seek takes"),
    ("eat -o thrashing.csv", "is not a folder"),
])
def test_wrong_usage_keeps_old_results(faultline, tmp_path, arguments, complaint):
    (tmp_path / "thrashing.csv").write_text("old")
    run = faultline("lab", *arguments.split(), cwd=tmp_path)
    assert run.status == 2 and complaint in run.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("thrashing.csv", "old")]
