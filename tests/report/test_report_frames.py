"""The replay's idea of each frame, against what the kernel says when it evicts or frees one."""
import collections

import pytest

from traces import made_up, records_of, replay_of
from faultline_cli.report import frames
from faultline_cli.report.table import NONE

# Options, a command, and events that the run must have in order to be worth checking.
RUNS = {
    "forks": ("frames=24", "thrash -n 3 -s 64K -p random -t 99", "copy reuse share swap_in"),
    "daemons": ("frames=40 pool=6 cleaner=on policy=aging",
                "thrash -n 2 -s 128K -p hot-cold -t 400 -c 300us; vmctl frames=20 policy=fifo; "
                "cat sh | cat >/dev/null; matrix -r 24", "refill reclaim clean spare"),
    "load control": ("frames=48 load=ws", "thrash -n 4 -s 80K -p random -c 300us -d 1s",
                     "suspend resume working_set pool"),
    "denning": ("frames=48 load=denning", "thrash -n 4 -s 80K -p random -c 300us -d 1s",
                "suspend resume working_set"),
    "numa": ("frames=128 nodes=2 numa.migrate=on", "numajobs -n 2 -s 32K -t 70ms",
             "node run_on place hint move"),
    "large pages": ("hugepages=8", "largepages -r 10 sparse 4M", "large_zero large_map large_free"),
    "prepaging": ("frames=48 swap.seek=1ms prepage=8", "experiment touch --pages 96 -t 200",
                  "prepage prepage_used run clean"),
    "whole processes": ("frames=48 load=denning prepage=8",
                        "thrash -n 4 -s 80K -p random -c 300us -d 1s", "suspend prepage run"),
    "eager loading": ("frames=20 paging=eager", "thrash -s 96K", "eager_load"),
    "own policy": ("frames=64", "withpolicy lru 16 thrash -s 96K -t 60", "own_policy evict"),
    "failing writes": ("frames=20 fail.write=5", "thrash -n 2 -s 96K", "io_error"),
    "moves": ("frames=96 swap.size=0", "thrash -n 2 -s 160K -t 1 & thrash -n 2 -s 16K -d 1s & "
              "sleep 0.5; vmctl frames=28; wait", "move"),
}


@pytest.mark.parametrize("options, command, wanted", RUNS.values(), ids=RUNS)
def test_the_replay_agrees_with_the_kernel(guest, tmp_path, options, command, wanted):
    trace = tmp_path / "trace"
    stats = guest("sh", "-c", command, options=options, trace=trace).ok().stats
    replay, events = replay_of(trace.read_bytes()), records_of(trace.read_bytes())[1:-1]
    assert replay.trace.notices == [] and len(replay.faults) == stats["faults"]
    assert set(wanted.split()) <= {event["event"] for event in events}

    changes = collections.defaultdict(list)
    for at, frame, *contents in replay.frames.changes:
        changes[at].append((frame, contents))
    held = {}
    for at, event in enumerate(events):
        if "frame" in event:
            check(replay, event, *held.get(event["frame"], (frames.FREE, 0, 0, 0, 0)))
        held.update(changes[at])
    assert {status for status, *_ in held.values()} <= {frames.FREE, frames.POOLED}


def check(replay, event, status, flags, process, page, _fault):
    """The arguments after `event` are what the replay shows in its frame just before it."""
    if event["event"] == "evict" and event["owner"]:
        assert (status, replay.processes[process].pid, page) == (
            frames.MAPPED, event["owner"], event["page"]), event
        assert bool(flags & (frames.DIRTY | frames.DIRTY_LATER)) == event["dirty"], event
    elif event["event"] in ("evict", "free", "pool"):
        assert status != frames.MAPPED, event
    elif event["event"] == "prepage_used":
        assert status in (frames.PREPAGED, frames.POOLED, frames.READING), event
        assert page == event["page"], event
    elif event["event"] == "unmap":
        assert status == frames.MAPPED, event
    elif event["event"] == "take":
        assert status in (frames.FREE, frames.POOLED), event
    elif event["event"] == "spare" and status == frames.MAPPED:
        assert flags & (frames.REFERENCED | frames.REFERENCED_LATER), event


def test_a_bit_is_shown_as_certain_only_when_it_is():
    read = {"address": 0x5000, "eip": 0, "write": False, "syscall": False}
    steps = [("fault", read), ("map", {"page": 5, "writable": True}), ("spare", {}), ("spare", {}),
             ("evict", {"owner": 1, "page": 5, "dirty": True})]
    replay = replay_of(made_up(*((t, 1, event, {"frame": 0, **fields})
                                 for t, (event, fields) in enumerate(steps))))
    assert list(replay.frames.changes.column("flags")) == [
        frames.REFERENCED | frames.DIRTY_LATER, frames.REFERENCED_LATER | frames.DIRTY_LATER,
        frames.DIRTY_LATER, frames.DIRTY]


def test_a_prepaged_frame_holds_its_own_page_and_not_the_faulting_one():
    steps = [("fault", {"address": 0x5000, "eip": 0, "write": True, "syscall": False}),
             ("swap_in", {"frame": 0, "slot": 1}), ("take", {"frame": 1}),
             ("prepage", {"frame": 1, "page": 6}), ("swap_in", {"frame": 1, "slot": 2}),
             ("run", {"pages": 2, "write": False}), ("state", {"process": 1, "state": "running"})]
    changes = replay_of(made_up(*((t, 1, *step) for t, step in enumerate(steps)))).frames.changes
    assert [(at, frame, status, page) for at, frame, status, _, _, page, _ in changes] == [
        (1, 0, frames.READING, 5), (2, 1, frames.TAKEN, NONE), (3, 1, frames.TAKEN, 6),
        (4, 1, frames.READING, 6), (6, 1, frames.PREPAGED, 6)]


def test_all_pages_of_a_run_are_being_written_until_the_process_runs_again():
    steps = [("swap_out", {"frame": 0, "slot": 1}), ("swap_out", {"frame": 1, "slot": 2}),
             ("clean", {"frame": 1}), ("run", {"pages": 2, "write": True}),
             ("state", {"process": 1, "state": "running"})]
    changes = replay_of(made_up(*((t, 1, *step) for t, step in enumerate(steps)))).frames.changes
    assert [(at, frame, flags) for at, frame, _, flags, *_ in changes][-4:] == [
        (3, 0, frames.WRITING), (3, 1, frames.WRITING), (4, 0, 0), (4, 1, 0)]


def test_an_eagerly_loaded_page_is_clean_though_the_last_fault_was_a_write():
    steps = [("fault", {"address": 0x5000, "eip": 0, "write": True, "syscall": False}),
             ("map", {"frame": 0, "page": 5, "writable": True}),
             ("map", {"frame": 1, "page": 6, "writable": True})]
    changes = replay_of(made_up(*((t, 1, *step) for t, step in enumerate(steps)))).frames.changes
    assert [flags & frames.DIRTY for flags in changes.column("flags")] == [frames.DIRTY, 0]


def test_a_moved_page_keeps_its_sharers_its_bits_and_its_stay():
    steps = [("fault", {"address": 0x5000, "eip": 0, "write": False, "syscall": False}),
             ("map", {"frame": 9, "page": 5, "writable": True}),
             ("fork", {"process": 2, "parent": 1}),
             ("move", {"frame": 3, "source": 9}), ("free", {"frame": 9}),
             ("unmap", {"frame": 3, "process": 1, "page": 5}),
             ("evict", {"frame": 3, "owner": 2, "page": 5, "dirty": True})]
    replay = replay_of(made_up(*((t, 1, *step) for t, step in enumerate(steps))))
    bits = frames.REFERENCED | frames.DIRTY_LATER
    assert [row[:5] for row in replay.frames.changes][1:-1] == [
        (2, 9, frames.MAPPED, bits | frames.SHARED, 0),
        (3, 3, frames.MAPPED, bits | frames.SHARED, 0), (3, 9, frames.TAKEN, 0, NONE),
        (4, 9, frames.FREE, 0, NONE), (5, 3, frames.MAPPED, bits, 1)]
    assert replay.faults.get(0, "until") == 5
