"""Effective access time, with page faults or with a TLB. The kernel has no code for these sums."""
from ..dice import Dice
from ..problem import Problem, Verbatim
from ..questions import Quantity, Question, decimal

TITLE = "Effective access time"
DIGITS = "Give at least three significant digits."
MILLISECOND = 1_000_000  # ns


def make(dice: Dice) -> Problem:
    return dice.choose([with_faults, with_faults, with_tlb])(dice)


def with_faults(dice: Dice) -> Problem:
    memory, clean_ms = dice.choose([50, 80, 100, 120, 150, 200]), dice.between(2, 10)
    dirty_ms, dirty_percent = clean_ms + dice.between(2, 12), 10 * dice.between(1, 8)
    one_in = dice.choose([1, 2, 4, 5]) * dice.choose([1000, 10_000, 100_000])
    target = memory * dice.choose([11, 12, 15, 20]) // 10
    service = (clean_ms * (100 - dirty_percent) + dirty_ms * dirty_percent) * MILLISECOND // 100
    effective = ((one_in - 1) * memory + service) / one_in
    rarest = (service - memory) / (target - memory)
    return Problem(
        TITLE, {"memory_ns": memory, "clean_fault_ms": clean_ms, "dirty_fault_ms": dirty_ms,
                "dirty_percent": dirty_percent, "one_fault_in": one_in, "target_ns": target},
        [f"An access to memory takes {memory} ns. An access that faults takes {clean_ms} ms in all "
         f"if the victim is clean, and {dirty_ms} ms in all if the victim is dirty and must be "
         f"written out. {dirty_percent}% of victims are dirty. One access in {one_in:,} faults. "
         f"{DIGITS}"],
        [Quantity("fault_ms", "How long does a fault take on average, in ms?",
                  service / MILLISECOND),
         Quantity("effective_ns", "What is the effective access time, in ns?", effective),
         Quantity("target_one_fault_in", f"For an effective access time of {target} ns, one access "
                  "in N may fault. What is N?", rarest)],
        ["The average fault takes",
         Verbatim(f"{decimal(1 - dirty_percent / 100)} x {clean_ms} ms + "
                  f"{decimal(dirty_percent / 100)} x {dirty_ms} ms = "
                  f"{decimal(service / MILLISECOND)} ms = {service:,} ns"),
         f"The probability of a fault is p = 1 / {one_in:,}, so the effective access time is",
         Verbatim(f"(1 - p) x {memory} + p x {service:,} = {decimal(effective)} ns"),
         f"Setting the same formula equal to {target} ns gives",
         Verbatim(f"p = ({target} - {memory}) / ({service:,} - {memory})\n"
                  f"N = 1 / p = {decimal(rarest)}")])


def with_tlb(dice: Dice) -> Problem:
    memory, tlb = dice.choose([50, 80, 100, 120, 150, 200]), dice.choose([5, 10, 15, 20])
    levels, hit_percent = dice.choose([2, 2, 3, 4]), dice.choose([80, 85, 90, 95, 98, 99])
    hit, miss = tlb + memory, tlb + (levels + 1) * memory
    effective = (hit_percent * hit + (100 - hit_percent) * miss) / 100
    return Problem(
        TITLE, {"memory_ns": memory, "tlb_ns": tlb, "levels": levels, "hit_percent": hit_percent},
        [f"Every access first searches the TLB, which takes {tlb} ns, and {hit_percent}% of "
         f"searches hit. After a miss, the MMU reads one entry from each of {levels} levels of "
         "page tables in memory, and does not search the TLB again. Then the access itself goes "
         f"to memory. Each access to memory takes {memory} ns. No page faults occur. {DIGITS}"],
        [Question("miss_ns", "How long does an access take if it misses the TLB, in ns?", miss),
         Quantity("effective_ns", "What is the effective access time, in ns?", effective)],
        [Verbatim(f"hit:        {tlb} + {memory} = {hit} ns\n"
                  f"miss:       {tlb} + {levels} x {memory} + {memory} = {miss} ns\n"
                  f"effective:  {decimal(hit_percent / 100)} x {hit} + "
                  f"{decimal(1 - hit_percent / 100)} x {miss} = {decimal(effective)} ns")])
