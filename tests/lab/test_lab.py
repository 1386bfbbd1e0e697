"""faultline lab. The experiments are cut down to a few points each, but run the real kernel."""
import csv
import os
import signal
import subprocess

import pytest

from harness import FAULTLINE, TIMEOUT
from faultline_cli.lab import command as lab, load as lab_load, paging as lab_paging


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
    assert [row["load"] for row in rows] == ["off", "naive", "ws", "pff"]
    assert column(rows, "cpu_percent") == pytest.approx([34] * 4, abs=4)
    assert column(rows, "percent_of_best") == pytest.approx([100] * 4, abs=4)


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


def test_an_interruption_leaves_nothing_behind(tmp_path):
    command = [FAULTLINE, "lab", "thrashing", "--jobs", "1", "--seconds", "5", "--parallel", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, cwd=tmp_path,
                          env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        assert b"1 of 4 runs" in process.stderr.readline()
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
    ("eat -o thrashing.csv", "is not a folder"),
])
def test_wrong_usage_keeps_old_results(faultline, tmp_path, arguments, complaint):
    (tmp_path / "thrashing.csv").write_text("old")
    run = faultline("lab", *arguments.split(), cwd=tmp_path)
    assert run.status == 2 and complaint in run.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("thrashing.csv", "old")]
