"""Seeks, prepaging and eager loading. tests/lab has the lecture's claims about them."""
import json

import pytest

from case_runner import BUFFERING, run_cases
from traces import records_of

DISK = "swap.seek=8ms swap.latency=100us"


def test_cases(guest, guest_program):
    run_cases(guest, guest_program("prepaging"))


def touch(guest, order, options, **machine):
    run = guest("experiment", "touch", "--pages", 400, "--touches", 800, "--order", order, "--json",
                options=f"frames=128 {options}", **machine).ok()
    return json.loads(run.stdout), run.stats


def test_a_sweep_may_go_backwards(guest):
    cost, stats = touch(guest, "backward", f"{DISK} prepage=16")
    assert cost["prepaged_used"] > 0.8 * cost["page_ins"]
    assert stats["requests"] < (stats["page_ins"] + stats["page_outs"]) / 5
    assert stats["prepaged_wasted"] == stats["prepaged"] - stats["prepaged_used"] < 100


def test_a_seek_changes_only_the_time(guest):
    (plain, _), (seeking, stats) = (touch(guest, "forward", options)
                                    for options in ("swap.latency=8100us", DISK))
    assert seeking == pytest.approx(plain, rel=0.001)
    assert stats["requests"] == stats["page_ins"] + stats["page_outs"]


def test_a_suspended_process_goes_and_comes_as_one_run(guest, tmp_path):
    """Each job has 60 pages. Any other run has at most 17."""
    guest("thrash", "-n", 3, "-s", "240K", "-p", "random", "-c", "100us", "-d", "2s", shift=4,
          options=f"frames=128 {DISK} prepage=16 load=denning load.turn=300ms",
          trace=tmp_path / "trace").ok()
    kinds = [record["event"] if record["event"] != "run" else "out" if record["write"] else "in"
             for record in records_of((tmp_path / "trace").read_bytes())[1:]
             if record["event"] in ("suspend", "resume")
             or record["event"] == "run" and record["pages"] >= 60]
    assert kinds.count("out") > kinds.count("suspend") / 2 > 2
    assert kinds.count("in") > kinds.count("resume") / 3


def test_an_eager_program_has_no_faults_on_its_code(guest):
    demand, eager = (guest("experiment", "features", "--use", 100, options=f"paging={paging}").ok()
                     for paging in ("demand", "eager"))
    assert eager.stdout == demand.stdout
    assert eager.stats["faults"] < 5 and demand.stats["faults"] > 48


def test_an_eager_program_may_be_larger_than_memory(guest, linux_program):
    run = run_cases(guest, linux_program("heap"), options="frames=24 paging=eager swap.latency=0")
    assert run.stats["eager_loads"] == 1


@pytest.mark.parametrize("options, sentences", [
    ("prepage=4", ["the same request prepages 4 neighbouring pages", "the same request writes",
                   "was prepaged, so the guess was right"]),
    ("paging=eager", ["with paging=eager, exec has loaded all"]),
])
def test_explain(guest, options, sentences):
    run = guest("explain", "thrash", "-s", "160K", "-t", 60, options=f"frames=32 {options}").ok()
    assert [each for each in sentences if each not in run.stdout + run.stderr] == []


@pytest.mark.parametrize("seed, options, ata", [
    (1, "frames=24 prepage=4 swap.latency=0 paging=eager", False),
    (2, f"frames=48 prepage=16 swap.seek=500us load=denning {BUFFERING}", False),
    (3, "frames=48 prepage=16 swap.latency=50us load=pff fail.write=7", False),
    (4, "frames=48 prepage=16", True),
])
def test_torture(guest, linux_program, seed, options, ata):
    run = run_cases(guest, linux_program("torture"), "two_families_briefly", seed=seed,
                    options=options, ata=ata)
    assert run.stats["prepaged_used"] > 10


@pytest.mark.parametrize("option, complaint", [
    ("prepage=256", "prepage takes 0 to 255"),
    ("swap.seek=8", "swap.seek takes"),
    ("paging=lazy", "demand, eager"),
])
def test_bad_options(guest, option, complaint):
    run = guest("true", options=option)
    assert run.status == 2 and complaint in run.stderr
