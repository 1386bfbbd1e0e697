"""A few seconds of tests/linux/torture.c. `make soak` runs it for minutes."""
import pytest

from case_runner import BUFFERING, run_cases

BRIEF = "two_families_briefly"
SETTINGS = [
    "frames=16 swap.latency=0",
    "frames=32 swap.latency=200us policy=fifo",
    f"frames=24 swap.latency=1ms policy=clock {BUFFERING}",
    f"frames=40 swap.latency=0 {BUFFERING} reclaim=off",
    "frames=48 swap.latency=50us pool=8 fail.write=7",
    "frames=64 swap.latency=1ms policy=aging cleaner=on",
    "frames=48 swap.latency=0 load=ws alloc=proportional",
    "frames=48 swap.latency=100us load=pff alloc=equal",
]


@pytest.mark.parametrize("seed, options", enumerate(SETTINGS))
def test_on_the_ramdisk(guest, linux_program, seed, options):
    run = run_cases(guest, linux_program("torture"), BRIEF, seed=seed,
                    options=f"load=off {options}")
    assert min(run.stats[kind] for kind in ("swap_ins", "swap_outs", "file_outs", "copies")) > 10


def test_on_ata(guest, linux_program):
    run = run_cases(guest, linux_program("torture"), BRIEF, options=f"frames=48 {BUFFERING}",
                    ata=True)
    assert run.stats["swap_ins"] > 100


@pytest.mark.parametrize("seed", [1, 2])
def test_random_system_calls(guest, guest_program, seed):
    run = run_cases(guest, guest_program("monkey"), seed=seed, shift=5,
                    options="frames=48 swap.latency=50us")
    assert min(run.stats[kind] for kind in ("swap_ins", "file_outs", "refusals", "resizes")) > 3
