"""faultline bench: its logic and the forms of its output. No test here judges a speed."""
import io
import json
import lzma
import os
import struct

import pytest

from faultline_cli.bench import fetch as bench_fetch, linux as bench_linux
from faultline_cli.bench import rows as bench_rows, tables as bench_tables
from faultline_cli.bench.jobs import Faultline, Job, compile_program
from faultline_cli.bench.measure import Bench
from faultline_cli.errors import Failure


@pytest.fixture
def bench(faultline, tmp_path):
    """The command, for a user who has fetched nothing."""
    def run(*arguments, **environment):
        return faultline("bench", *arguments,
                         env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)} | environment)
    return run


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    return Faultline(compile_program("tools/bench", tmp_path_factory.mktemp("b") / "bench"), [])


def test_without_linux_it_measures_faultline_and_says_how_to_compare(bench, tmp_path):
    run = bench("getpid", "--repeats", 1, "--json").ok()
    report = json.loads(run.stdout)
    assert (report["version"], report["linux"], list(report["operations"])) == (1, None, ["getpid"])
    row = report["operations"]["getpid"]
    assert row["linux"] is None and row["ratio"] is None
    assert row["faultline"]["instructions"] > 0
    low, high = row["faultline"]["host"]["quartiles_ns"]
    assert 0 < low <= row["faultline"]["host"]["ns"] <= high
    assert "--fetch-linux" in run.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments, status, message", [
    (["swop"], 2, "unknown row 'swop'"),
    (["--repeats", "0"], 2, "'0' is not a whole number"),
    (["--json", "--markdown"], 2, "not allowed with"),
    (["--linux-tests", "swap"], 2, "goes with nothing but"),
    (["--linux-tests"], 125, "--fetch-linux"),
    (["getpid", "policy=best"], 2, "policy=best"),
])
def test_mistakes_are_named(bench, arguments, status, message):
    run = bench(*arguments)
    assert (run.status, run.stdout) == (status, "")
    assert message in run.stderr


@pytest.mark.xdist_group("bench")
@pytest.mark.parametrize("job, counts", [
    (Job("bench zero 2 200"), (1, 0, 0)),
    (Job("bench cow 2 200"), (1, 0, 0)),
    (Job("bench swap 2 1024 3 60", frames=256, swap_mib=8), (1, 1, 1)),
    (Job("bench map 2 262144 10 25600"), (10, 0, 0)),
    (Job("bench regions 2 200"), (1, 0, 0)),
    (Job("bench clean 2 200 400", frames=256, swap_mib=0), (1, 0, 0)),
    (Job("bench floor-zero 2 200 1"), (0, 0, 0)),
    (Job("bench floor-copy 2 200 2 0"), (0, 0, 0)),
], ids=lambda value: getattr(value, "command", ""))
def test_an_operation_is_the_faults_and_transfers_that_it_claims(kernel, job, counts):
    (_, (_, sample)), = kernel.run([job], 0)
    measured = [sample[key] / sample["operations"] for key in ("faults", "page_ins", "page_outs")]
    assert measured == pytest.approx(counts, abs=0.03)


@pytest.mark.xdist_group("bench")
@pytest.mark.parametrize("command", ["sort 40", "matrix 3 80 1024", "compress 40"])
def test_a_whole_program_pages_and_passes_its_own_check(kernel, command):
    (_, (sample,)), = kernel.run([Job(f"bench {command}", frames=48)], 0)
    assert sample["page_outs"] > 0


@pytest.mark.xdist_group("bench")
def test_a_job_that_fails_gives_no_figure(kernel):
    with pytest.raises(Failure, match="touches don't fit"):
        list(kernel.run([Job("bench map 1 5 10 1")], 0))


class Scripted:
    """A kernel whose every job gives these samples of ten operations, after one to warm up."""

    def __init__(self, name, ticks, faults=10, idle_ns=0):
        self.name = name
        self.samples = [{"operations": 10, "ticks": each, "idle_ns": idle_ns, "faults": faults,
                         "page_ins": 10, "page_outs": 10} for each in [10**9, *ticks]]

    def run(self, jobs, shift):
        return ((job, self.samples) for job in jobs)

    def ticks_per_ns(self):
        return 2


def report_of(ours, theirs, *names):
    host = {"cpu": "CPU", "cores": 2, "load": 0, "qemu": "7"}
    return {"faultline": "1", "linux": "6", "options": [], "host": host,
            **Bench(ours, theirs, 2).measure(names)}


def test_instructions_are_a_mean_without_idle_time_and_host_time_is_a_median():
    report = report_of(Scripted("faultline", [1000, 1000, 4000]),
                       Scripted("linux", [9000] * 3, idle_ns=1000), "swap")
    row = report["operations"]["swap"]
    assert (row["faultline"]["instructions"], row["linux"]["instructions"]) == (200, 800)
    assert (row["faultline"]["host"]["ns"], row["faultline"]["host"]["samples"]) == (50, 6)
    assert row["ratio"] == {"instructions": 4, "host": 9}
    text = bench_tables.render(report, markdown=False)
    assert "we lose" not in text and "differ" not in text


def test_a_lost_row_and_unequal_counts_are_said_plainly():
    report = report_of(Scripted("faultline", [2000]), Scripted("linux", [1000], faults=20), "swap")
    text = bench_tables.render(report, markdown=False)
    assert text.count("0.50 (we lose)") == 2
    assert "counts of faults or transfers differ" in text


def test_markdown_tables_have_a_cell_for_every_column():
    report = report_of(Scripted("faultline", [20000]), Scripted("linux", [60000]), "getpid", "zero")
    table = bench_tables.render(report, markdown=True).split("\n\n")[2]
    heading, rule, *body = ([cell.strip() for cell in line.split("|")[1:-1]]
                            for line in table.splitlines())
    assert heading == ["", "Faultline", "Linux", "Linux / Faultline", "Floor, rep", "Floor, SSE"]
    assert [cell.strip("-") for cell in rule] == ["", ":", ":", ":", ":", ":"]
    assert body == [["getpid", "2,000", "6,000", "3.00", "", ""],
                    ["Demand-zero fault", "2,000", "6,000", "3.00", "2,000", "2,000"]]


def test_jobs_that_share_a_boot_of_linux_share_its_machine():
    jobs = [row.job for row in (bench_rows.OPERATIONS | bench_rows.PROGRAMS).values()]
    assert len({job.frames for job in jobs} - {None}) == 1
    assert len({(job.memory_mib, job.swap_mib, job.latency_us) for job in jobs}) == 1


def test_the_console_is_cut_into_jobs_and_an_early_end_is_reported():
    console = io.StringIO("one\n\nend of job: 0\ntwo\n\nend of job: 137\nKernel panic\n")
    assert bench_linux.read_job(console, "a") == (0, "one")
    assert bench_linux.read_job(console, "b") == (137, "two")
    with pytest.raises(Failure, match=r"(?s)stopped before `c`.*Kernel panic"):
        bench_linux.read_job(console, "c")


def test_the_uncompressed_kernel_jumps_to_its_segments():
    address = bench_fetch.LOAD_ADDRESS + 64
    elf = struct.pack("<24xII10xHH6x", address, 52, 32, 1)
    elf += struct.pack("<II4xII12x", bench_fetch.PT_LOAD, 84, address, 4) + b"code"
    real_mode = bytearray(1024)
    real_mode[bench_fetch.SETUP_SECTORS_AT], real_mode[bench_fetch.PAYLOAD_OFFSET_AT] = 1, 3
    image = bench_fetch.uncompressed(bytes(real_mode) + b"..." + lzma.compress(elf) + b"size")
    jump = b"\x68" + address.to_bytes(4, "little") + b"\xc3"
    assert image == real_mode + jump.ljust(64, b"\0") + b"code"


def test_a_failed_fetch_keeps_the_earlier_download(bench, tmp_path):
    earlier = tmp_path / "faultline/linux-1/vmlinuz"
    earlier.parent.mkdir(parents=True)
    earlier.write_text("earlier")
    for name in ("apt-get", "apt-cache"):
        (tmp_path / name).write_text("#!/bin/sh\necho 'no network'; exit 100\n")
        (tmp_path / name).chmod(0o755)
    run = bench("--fetch-linux", PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert run.status == 125 and "no network" in run.stderr
    assert earlier.read_text() == "earlier"
    assert list(earlier.parents[1].iterdir()) == [earlier.parent]
