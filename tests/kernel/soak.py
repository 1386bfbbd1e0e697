"""`make soak`: the torture program under random settings, a million faults on each swap device.

It goes on until it has also used every value of the options in MUST_MIX. Then come random system
calls under the same settings, for one boot in every 20,000 of those faults.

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
MUST_MIX = ["load", "prepage", "swap.seek", "paging", "hugepages", "nodes"]

# In very few frames, the longer cases would take half a million faults under one setting.
FEW_FRAMES = 32
SHORT_CASES = ["two_families_briefly", "two_families_with_own_policies"]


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
    unused = {f"{key}={value}" for key in MUST_MIX for value in CHOICES[key]}

    def boot(seed):
        options = choose_options(random.Random(seed))
        few = any(f"frames={frames}" in options.split() for frames in range(FEW_FRAMES))
        cases = SHORT_CASES if few else []
        try:
            stats = run_cases(guest, program, *cases, seed=seed, options=options,
                              ata=device == "ata", timeout=HANG_SECONDS).stats
        except AssertionError as error:
            command = " ".join(["torture --seed", str(seed), *cases])
            raise AssertionError(f"{command} with {options}: {error}") from None
        unused.difference_update(options.split())
        print(f"{device}, seed {seed}: {stats['faults']:,} faults with {options}", flush=True)
        return stats

    seeds = itertools.count(FIRST_SEED)
    runs = []
    with ThreadPoolExecutor(BOOTS_AT_ONCE) as pool:
        while unused or sum(run["faults"] for run in runs) < FAULTS:
            runs += pool.map(boot, itertools.islice(seeds, BOOTS_AT_ONCE))
    for kind in ("prepaged", "own_policies", "large_copies", "moves"):
        assert any(run[kind] for run in runs), f"no boot had any {kind}"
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
