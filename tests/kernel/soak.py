"""`make soak`: the torture program under random settings, a million faults on each swap device.

Then random system calls under the same settings, for one boot in every 20,000 of those faults.

SOAK_FAULTS and SOAK_SEED in the environment change the length and the first seed.
"""
import itertools
import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from case_runner import run_cases
from harness import ROOT

FAULTS = int(os.environ.get("SOAK_FAULTS", 1_000_000))
FIRST_SEED = int(os.environ.get("SOAK_SEED", 1))
MONKEY_BOOTS = FAULTS // 20_000
BOOTS_AT_ONCE = 2
HANG_SECONDS = 900
CHOICES = {
    "frames": [16, 17, 20, 24, 32, 48, 64],
    "swap.latency": ["0", "20us", "200us", "1ms"],
    "swap.seek": ["0", "0", "500us"],
    "prepage": [0, 0, 1, 4, 16],
    "paging": ["demand", "demand", "eager"],
    "policy": ["clock-dirty", "clock", "fifo", "second-chance", "aging", "random"],
    "pool": [0, 0, 2, 4],
    "cleaner": ["off", "on"],
    "reclaim": ["off", "on", "on"],
    "load": ["off", *sorted(path.stem for path in (ROOT / "mm/load/controller").glob("*.c"))],
    "alloc": ["global", "global", "global", "equal", "proportional", "priority"],
    "fail.write": [0, 0, 0, 11],
    "hugepages": [0, 0, 14],
    "nodes": [1, 1, 1, 2, 2, 3, 4],
    "numa.affinity": ["on", "off"],
    "numa.migrate": ["off", "on", "on"],
}


def choose_options(chooser):
    """A node needs six frames and replaces its own pages, so some choices can't go together."""
    chosen = {key: chooser.choice(values) for key, values in CHOICES.items()}
    chosen["nodes"] = min(chosen["nodes"], chosen["frames"] // 6)
    if chosen["nodes"] > 1:
        chosen.update(alloc="global", load=chosen["load"].replace("pff", "ws"))
    return " ".join(f"{key}={value}" for key, value in chosen.items())


@pytest.mark.parametrize("device", ["ramdisk", "ata"])
def test_soak(guest, linux_program, device):
    program = linux_program("torture")

    def boot(seed):
        options = choose_options(random.Random(seed))
        try:
            stats = run_cases(guest, program, seed=seed, options=options, ata=device == "ata",
                              timeout=HANG_SECONDS).stats
        except AssertionError as error:
            raise AssertionError(f"torture --seed {seed} with {options}: {error}") from None
        print(f"{device}, seed {seed}: {stats['faults']:,} faults with {options}", flush=True)
        return stats

    seeds = itertools.count(FIRST_SEED)
    runs = []
    with ThreadPoolExecutor(BOOTS_AT_ONCE) as pool:
        while sum(run["faults"] for run in runs) < FAULTS:
            runs += pool.map(boot, itertools.islice(seeds, BOOTS_AT_ONCE))
    totals = (f"{sum(run[key] for run in runs):,} {key}"
              for key in ("faults", "page_ins", "page_outs", "forks"))
    print(f"\n{device}: {len(runs)} boots, {', '.join(totals)}")


def test_random_system_calls(guest, guest_program):
    program = guest_program("monkey")

    def boot(seed):
        options = choose_options(random.Random(seed))
        try:
            run_cases(guest, program, seed=seed, options=options, shift=5, timeout=HANG_SECONDS)
        except AssertionError as error:
            raise AssertionError(f"monkey --seed {seed} with {options}: {error}") from None

    with ThreadPoolExecutor(BOOTS_AT_ONCE) as pool:
        list(pool.map(boot, range(FIRST_SEED, FIRST_SEED + MONKEY_BOOTS)))
    print(f"\nrandom system calls: {MONKEY_BOOTS} boots")
