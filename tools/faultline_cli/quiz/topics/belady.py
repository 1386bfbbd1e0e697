"""Find Belady's anomaly."""
from .. import kernel_code
from ..dice import Dice
from ..problem import Problem, Table, Verbatim, listed, spaced
from ..questions import Numbers, Question
from .replacement import RULES, START

CHANGES = 60
LONGEST = 18


def fifo_faults(references: list[int], frames: int) -> int:
    """Only for choosing a string, which takes many tries. The answers are the simulator's."""
    loaded: list[int] = []
    for page in references:
        if page not in loaded[-frames:]:
            loaded.append(page)
    return len(loaded)


def anomalous_string(dice: Dice, frames: int) -> list[int]:
    """FIFO does worse with `frames` + 1 than with `frames`, and at no other size.

    Few random strings are like that. So begin with Belady's own, which for 3 frames is
    0 1 2 3 0 1 4 0 1 2 3 4, and make small random changes that keep the anomaly.
    """
    pages = frames + 2
    string = [*range(frames + 1), *range(frames - 1), frames + 1, *range(pages)]
    for _ in range(CHANGES):
        place, removed, added = dice.between(0, len(string)), dice.between(0, 1), dice.between(0, 1)
        changed = [*string[:place], *dice.sample(range(pages + 1), added),
                   *string[place + removed:]]
        counts = [fifo_faults(changed, size) for size in range(1, pages + 1)]
        rises = [size for size in range(1, pages) if counts[size] > counts[size - 1]]
        if (rises == [frames] and len(changed) <= LONGEST
                and all(page != after for page, after in zip(changed, changed[1:]))):
            string = changed
    names = dice.sample(range(pages + 1), pages + 1)
    return [names[page] for page in string]


def make(dice: Dice) -> Problem:
    frames = dice.between(3, 4)
    references = anomalous_string(dice, frames)
    first = frames - dice.between(0, 1)
    sizes = [first, first + 1, first + 2]
    counts, tables = kernel_code.sweep("fifo", sizes, references)
    lru_counts, _ = kernel_code.sweep("lru", sizes, references)
    worse = sizes[1] if counts[1] > counts[0] else sizes[2]
    return Problem(
        "Belady's anomaly", {"policy": "fifo", "frame_counts": sizes, "references": references},
        ["A process references these pages under FIFO:", Verbatim(spaced(references)),
         f"{START} {RULES['fifo'][1]}"],
        [Numbers("fault_counts", f"How many page faults are there with {listed(sizes)} frames?",
                 counts),
         Question("anomaly_frames", "With how many frames are there more faults than with one "
                  "frame fewer?", worse)],
        [Verbatim(tables),
         f"Going from {worse - 1} frames to {worse} adds faults. That is Belady's anomaly. Under "
         f"FIFO, a page that is resident with {worse - 1} frames may be absent with {worse}. Under "
         "LRU, the larger memory always holds every page that the smaller one holds, so a further "
         "frame never adds a fault:",
         Table([["frames", *sizes], ["FIFO", *counts], ["LRU", *lru_counts]])])
