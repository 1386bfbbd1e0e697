"""Choose the victim from a table of times and of R and M bits."""
from .. import kernel_code
from ..dice import Dice
from ..kernel_code import ResidentPage
from ..problem import Problem, Table, spaced
from ..questions import Question

NAMES = {"fifo": "FIFO", "lru": "LRU", "second-chance": "second chance", "nru": "NRU"}
RULES = ("Second chance looks at the pages in the order of their loading, and takes the first with "
         "R = 0. NRU puts each page in class 2R + M, and takes a page from the lowest class that "
         "has one. Each policy starts from the table as it is printed.")


def nru_class(page: ResidentPage) -> int:
    return 2 * page.r + page.m


def resident_pages(dice: Dice) -> list[ResidentPage]:
    """No two times are equal, and NRU's lowest class has one page, so no policy meets a tie.

    The pages with R = 1 are the ones referenced last, as they are if all R bits are cleared
    together. The oldest page is among them, or second chance would be the same as FIFO.
    """
    count = dice.between(4, 6)
    while True:
        loads, uses = dice.sample(range(100, 240), count), dice.sample(range(240, 340), count)
        cleared = sorted(uses)[dice.between(1, count - 2)]
        pages = [ResidentPage(page, loaded, used, int(used > cleared), dice.between(0, 1))
                 for page, (loaded, used) in enumerate(zip(loads, uses))]
        lowest, second, *_ = sorted(map(nru_class, pages))
        if lowest < second and pages[loads.index(min(loads))].r:
            return pages


def make(dice: Dice) -> Problem:
    pages = resident_pages(dice)
    victims = {policy: kernel_code.victim(policy, pages) for policy in NAMES}
    fifo, lru, second, nru = (pages[page] for page in victims.values())
    queue = [page.page for page in sorted(pages, key=lambda page: page.loaded)]
    return Problem(
        "Choosing a victim", {"pages": [page._asdict() for page in pages]},
        [f"All {len(pages)} frames are full, and a page fault needs one. Times are in clock ticks. "
         "R is the reference bit, and M is the modified (dirty) bit.",
         Table([["page", "loaded", "last reference", "R", "M"], *pages]), RULES],
        [Question(f"{policy.replace('-', '_')}_victim", f"Which page does {name} evict?",
                  victims[policy]) for policy, name in NAMES.items()],
        [f"FIFO: page {fifo.page} was loaded earliest, at {fifo.loaded}.",
         f"LRU: page {lru.page} has the oldest last reference, at {lru.last_used}.",
         f"Second chance: the order of loading is {spaced(queue)}. Page {second.page} is the first "
         "with R = 0. Each page before it has its R cleared, and goes to the back of the queue.",
         f"NRU: page {nru.page} is alone in the lowest class that has a page.",
         Table([["page", *(page.page for page in pages)], ["2R + M", *map(nru_class, pages)]])])
