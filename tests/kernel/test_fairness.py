"""The named policy runs, more memory never fails sooner, and nobody pays for another's work."""
import functools

import pytest

from case_runner import run_cases

SCAN = 600  # page-ins that hot_and_scan can't avoid, unless the policy keeps part of the scan
KEEP_THE_HOT_PAGES = ["clock", "clock-dirty", "second-chance", "aging", "wsclock", "clock-pro"]
OTHERS = ["random", "lifo", "nru", "nfu"]


def test_cases(guest, guest_program):
    run_cases(guest, guest_program("fairness"), shift=4)


@pytest.fixture(scope="module")
def page_ins(guest, guest_program):
    @functools.cache
    def run(work, options):
        return int(guest("hot_and_scan", work, options=f"frames=64 {options}", shift=6,
                         add=[guest_program("hot_and_scan")]).ok().stdout)
    return run


@pytest.mark.parametrize("work", [0, 3], ids=["idle", "busy"])
def test_the_named_policy_is_the_one_that_runs(guest, page_ins, work):
    """Guards against aging losing its ticks when idle, and against working sets overruling FIFO."""
    fifo = page_ins(work, "policy=fifo")
    assert fifo == page_ins(work, "policy=fifo load=off") > 1.5 * SCAN
    for policy in KEEP_THE_HOT_PAGES:
        assert page_ins(work, f"policy={policy}") < 0.8 * fifo, policy
    for policy in OTHERS:
        assert page_ins(work, f"policy={policy}") == page_ins(work, f"policy={policy} load=off")
        assert page_ins(work, f"policy={policy}") != fifo, policy


def test_that_test_names_every_system_wide_policy(guest):
    offered = guest("true", options="policy=unknown").stderr.partition("takes")[2]
    assert set(offered.replace(",", " ").split()) - {"or"} == {"fifo", *KEEP_THE_HOT_PAGES, *OTHERS}


@pytest.mark.parametrize("what", ["processes", "tables"])
@pytest.mark.parametrize("options", ["frames=1024", "frames=16384", "frames=20000 load=pff",
                                     "frames=4096 policy=clock-pro alloc=equal"])
def test_more_frames_or_another_policy_run_out_no_sooner(guest, guest_program, options, what):
    assert guest("room", what, options=options, add=[guest_program("room")]).ok().stats[
        "oom_kills"] == 0
