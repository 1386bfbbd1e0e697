"""Fill in a replacement table."""
from .. import kernel_code
from ..dice import Dice
from ..problem import Problem, Table, Verbatim, spaced
from ..questions import Numbers, Question

START = "The frames start empty, and the first load of a page counts as a fault."

# Courses differ on ties and on a new page's reference bit, so each problem states its whole rule.
RULES = {
    "fifo": ("FIFO", "The victim is the page that was loaded earliest."),
    "lru": ("LRU", "The victim is the page whose last reference is the oldest."),
    "opt": ("OPT", "The victim is the page whose next reference is farthest away. If several "
            "pages are never referenced again, it is the one of them that was loaded earliest."),
    "clock": ("Clock", "The frames fill in order, and the hand starts at frame 0. Every reference "
              "sets its page's R bit to 1, including the one that loads the page. To find a "
              "victim, the hand moves past pages with R = 1, clearing R, and takes the first page "
              "with R = 0. It then stops at the next frame."),
    "second-chance": ("second chance", "Pages wait in a FIFO queue. A page is loaded with R = 0, "
                      "and each later reference sets R to 1. To find a victim, look at the front "
                      "of the queue: a page with R = 1 goes to the back with R = 0, and the first "
                      "page with R = 0 is the victim."),
    "lfu": ("LFU", "The victim is the page with the fewest references since it was last loaded. "
            "On a tie, it is the one whose last reference is the oldest."),
    "mfu": ("MFU", "The victim is the page with the most references since it was last loaded. "
            "On a tie, it is the one whose last reference is the oldest."),
    "mru": ("MRU", "The victim is the page whose last reference is the newest."),
}
POLICIES = [*RULES, *2 * ["fifo", "lru", "opt", "clock"]]  # those of every course come oftener


def reference_string(dice: Dice, pages: int, length: int) -> list[int]:
    """Every page appears, never twice in a row, and recent pages are the more likely to return."""
    while True:
        string = dice.sample(range(pages), 2)
        while len(string) < length:
            page = dice.choose([*range(pages), *string[-4:]])
            if page != string[-1]:
                string.append(page)
        if len(set(string)) == pages:
            return string


def empty_table(references: list[int], headings: list[str]) -> Table:
    return Table([["reference", *references],
                  *([heading, *[""] * len(references)] for heading in headings)], to_fill_in=True)


def make(dice: Dice) -> Problem:
    policy, frames = dice.choose(POLICIES), dice.between(3, 4)
    references = reference_string(dice, frames + dice.between(2, 3), dice.between(12, 16))
    name, rule = RULES[policy]
    replay = kernel_code.replay(policy, "--frames", frames, references)
    return Problem(
        "Page replacement", {"policy": policy, "frames": frames, "references": references},
        [f"A process has {frames} frames under {name}, and references these pages:",
         Verbatim(spaced(references)), f"{START} {rule}",
         empty_table(references, [*(f"frame {n}" for n in range(frames)), "fault"])],
        [Question("faults", "How many page faults are there?", replay.faults),
         Numbers("victims", "Which pages are evicted, in order?", replay.victims)],
        [Verbatim(replay.table)])
