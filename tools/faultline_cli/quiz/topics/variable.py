"""Policies that choose their own number of frames: the working set, and page-fault frequency."""
from .. import kernel_code
from ..dice import Dice
from ..problem import Block, Problem, Table, Verbatim, spaced
from ..questions import PageSet, Quantity, Question, decimal
from .replacement import empty_table

START = ("Memory starts empty, and the first load of a page counts as a fault. Time counts "
         "references, from 1.")


def changing_locality(dice: Dice) -> list[int]:
    """Three phases. Each uses two or three pages, of which at least one is new."""
    unused = dice.sample(range(8), 8)
    string: list[int] = []
    for _ in range(3):
        locality = [unused.pop() for _ in range(dice.between(1, 2) if string else 2)]
        locality += dice.sample(sorted(set(string)), 1) if string else []
        string += dice.sample(locality, len(locality))
        string += [dice.choose(locality) for _ in range(dice.between(2, 3))]
    return string


def statement(references: list[int], rule: str) -> list[Block]:
    return ["A process references these pages:",
            Table([["time", *range(1, len(references) + 1)], ["page", *references]]),
            f"{START} {rule}", empty_table(references, ["fault", "pages resident"])]


def working_set(dice: Dice) -> Problem:
    references, last = changing_locality(dice), dice.between(3, 5)
    time = dice.between(last + 1, len(references))
    replay = kernel_code.replay("ws", "--last", last, references)
    sizes = [len(pages) for pages in replay.resident]
    mean = sum(sizes) / len(sizes)
    return Problem(
        "The working set", {"policy": "ws", "last": last, "time": time, "references": references},
        statement(references, f"The working set at time t is the set of pages in the last {last} "
                  f"references, from t - {last - 1} to t. After each reference, exactly the pages "
                  "of the working set are resident."),
        [PageSet("working_set", f"What is the working set at time {time}?",
                 replay.resident[time - 1]),
         Question("faults", "How many page faults are there?", replay.faults),
         Quantity("mean_frames", "How many pages are resident after a reference, on average? Give "
                  "two decimal places.", round(mean, 6))],
        [Verbatim(replay.table),
         f"At time {time} the window holds the references from time {time - last + 1} to {time}, "
         f"which are {spaced(references[time - last:time])}.",
         f"The sizes of the working set are {spaced(sizes)}. Their mean is {sum(sizes)} / "
         f"{len(sizes)} = {decimal(mean)}."])


def pff_evicts(references: list[int], threshold: int) -> bool:
    """Only for choosing a string. Until the first eviction, only a page's first use faults."""
    faults = [time for time, page in enumerate(references) if page not in references[:time]]
    return any(now - previous > threshold and set(references[:now]) - set(references[previous:now])
               for previous, now in zip(faults, faults[1:]))


def fault_frequency(dice: Dice) -> Problem:
    references, threshold = changing_locality(dice), dice.between(2, 3)
    while not pff_evicts(references, threshold):
        references = changing_locality(dice)
    replay = kernel_code.replay("pff", "--window", threshold, references)
    return Problem(
        "Page-fault frequency", {"policy": "pff", "window": threshold, "references": references},
        statement(references, "At each fault, subtract the time of the previous fault from the "
                  f"present time. If the difference is more than {threshold}, evict every page "
                  "that has not been referenced since the previous fault; the page of that fault "
                  "stays. In either case, then load the new page."),
        [Question("faults", "How many page faults are there?", replay.faults),
         Question("peak_frames", "What is the largest number of pages resident after a reference?",
                  max(map(len, replay.resident))),
         PageSet("resident", "Which pages are resident at the end?", replay.resident[-1])],
        [Verbatim(replay.table)])
