"""For each refinement in mm/load/refinements.c, a workload on which load=ws does harm without it.

The workloads are arguments of tools/bench/jobs. All times are virtual, so the host doesn't matter.
"""
import json
from dataclasses import replace
from statistics import mean
from types import SimpleNamespace

import pytest

from faultline_cli import launch
from faultline_cli.bench import load
from faultline_cli.bench.jobs import compile_program, parse_samples


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    program = compile_program(load.PROGRAM, tmp_path_factory.mktemp("jobs") / "jobs")

    def run_jobs(workload, *options, way="ws", **changes):
        result = launch.capture(replace(load.machine(workload, way, program, options), **changes))
        assert result.status == 0, result.stderr
        stats = result.stats
        return SimpleNamespace(**stats, **parse_samples(result.stdout.decode())[-1],
                               busy_ns=stats["elapsed_ns"] - stats["idle_ns"])
    return run_jobs


def test_an_excess_that_does_no_harm_suspends_nobody(run):
    """After their start, these jobs leave most of their pages alone, and meet at a barrier."""
    assert run("n=4 size=200 pages=60 rounds=100 touches=20 work=100 meet=1").suspensions <= 6


@pytest.mark.parametrize("way", ["ws", "pff"])
def test_new_jobs_are_held_back_before_they_swap_each_other_out(run, way):
    assert run(f"n=8 pages=200 rounds=30 {load.BUSY}", way=way).page_ins < 1000


@pytest.mark.parametrize("way", ["ws", "pff"])
def test_a_small_server_keeps_answering_during_an_overload(run, way):
    done = run(f"n=3 pages=300 rounds=150 {load.BUSY} + "
               "pages=8 rounds=400 touches=5 work=100 pause=10000", way=way)
    assert done.suspensions > 0 and done.longest_pause_us < 100_000


def test_a_job_larger_than_memory_is_not_suspended_for_a_small_one(run):
    done = run(f"pages=600 rounds=30 {load.BUSY} + pages=4 rounds=150 {load.BUSY}")
    assert done.page_ins > 200 and done.suspensions == 0


def test_loops_longer_than_the_window_are_noticed(run):
    """Without control, nearly each of the 7,200 touches is a page-in."""
    assert run("n=3 pages=300 loop=1 touches=2400 work=1000").page_ins < 2000


def test_the_window_shrinks_again_after_long_loops(run):
    """With the long window, the later jobs look large for too long, and the mean is 12.4 s."""
    times = [run(f"n=2 pages=300 loop=1 touches=1500 work=1000 + n=8 delay={delay} size=300 "
                 "pages=40 rounds=100 touches=10 work=100 pause=20000").us
             for delay in (3_400_000, 3_500_000, 3_600_000)]
    assert mean(times) < 11_850_000


def test_jobs_that_poll_let_the_job_that_they_wait_for_in(run):
    done = run("n=3 pages=300 rounds=6 touches=1000 work=50 poll=1", "ws.window=1s")
    assert done.busy_ns + done.device_ns > 0.7 * done.elapsed_ns


def test_new_jobs_are_tried_when_the_machine_is_idle(run):
    """The first job starts large and then shrinks, so the guess for the other four is wrong."""
    workload = ("size=480 pages=20 rounds=200 touches=5 work=100 pause=10000 + "
                "n=4 size=100 pages=100 rounds=200 touches=10 work=100 pause=10000")
    assert run(workload).us < 1.3 * run(workload, way="off").us


def test_large_jobs_take_turns_less_often(run):
    done = run(f"n=3 pages=380 rounds=200 {load.BUSY}", "load.turn=500ms")
    assert done.suspensions >= 2 and done.busy_ns > 0.8 * done.elapsed_ns


def test_a_turn_replaces_one_job_by_another_of_its_size(run, tmp_path):
    run("n=10 pages=119 rounds=200 touches=40 work=100 pause=20000", trace=tmp_path / "trace")
    with (tmp_path / "trace").open() as lines:
        turns = [event["event"] for event in map(json.loads, lines)
                 if event.get("reason") == "turn"]
    assert 5 < turns.count("suspend") <= turns.count("resume")


@pytest.mark.parametrize("way", ["ws", "pff"])
def test_jobs_that_are_too_large_together_finish_as_if_one_at_a_time(run, way):
    workload = f"n=3 pages=300 rounds=100 {load.BUSY}"
    assert run(workload, way=way).us < 1.2 * run(workload, way="serial").us


@pytest.mark.parametrize("way", ["ws", "pff"])
@pytest.mark.parametrize("row", ["servers", "barrier-poll", "pipeline"])
def test_jobs_that_do_well_without_control_are_not_harmed(run, row, way):
    workload = load.WORKLOADS[row]
    done = run(workload, way=way)
    assert done.us < load.ALLOWED * run(workload, way="off").us
    assert done.longest_pause_us < 500_000


def test_jobs_that_start_large_and_settle_all_get_their_turn(run):
    """Each first touches 400 pages. If all were expected to stay that large, few would come in."""
    done = run("n=10 size=400 pages=100 rounds=150 touches=100 work=100 pause=20000")
    assert done.busy_ns > 0.57 * done.elapsed_ns


def test_new_jobs_are_tried_after_thrashing_when_half_of_memory_is_unused(run):
    """If the jobs that were held back must all wait for their turns, the mean is over 30 s."""
    times = [run(f"n=12 size={size} pages=80 rounds=100 touches=80 work=50 pause=30000").us
             for size in (440, 460, 480)]
    assert mean(times) < 25_000_000


@pytest.mark.parametrize("way", ["ws", "pff"])
def test_the_next_job_is_resumed_as_soon_as_one_ends(run, way, tmp_path):
    run(f"n=3 pages=300 rounds=30 {load.BUSY}", way=way, trace=tmp_path / "trace")
    with (tmp_path / "trace").open() as lines:
        events = [event for event in map(json.loads, lines)
                  if event.get("event") in ("exit", "resume")]
    gaps = [second["t"] - first["t"] for first, second in zip(events, events[1:])
            if (first["event"], second["event"]) == ("exit", "resume")]
    assert gaps and max(gaps) < 2_000_000


def test_under_pff_a_stream_replaces_its_own_pages(run):
    workload = load.WORKLOADS["stream-and-batch"]
    assert run(workload, way="pff").us < 1.22 * run(workload, way="off").us


def test_a_new_job_that_has_gone_to_sleep_is_not_held_back(run):
    """On a fast CPU, the first job is already asleep while the others still write their pages."""
    pauses = [run(f"{jobs} pages=1 rounds=250 touches=1 pause=10000",
                  "frames=1024", shift=0).longest_pause_us for jobs in ("n=5", "n=6 size=900")]
    assert max(pauses) < 200_000
