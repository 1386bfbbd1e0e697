"""Translate addresses through the two levels of x86 page tables, as the MMU does."""
from typing import NamedTuple

from ..dice import Dice
from ..problem import Block, Problem, Table, Verbatim
from ..questions import AddressOrFault, Hexadecimal

ENTRIES = 1024
USER_TABLES = 768
PAGE_SIZE = 4096


class Entry(NamedTuple):
    frame: int
    present: int
    writable: int


Entries = dict[int, Entry]  # a directory or a table, by index


class Access(NamedTuple):
    address: int
    write: bool

    def parts(self) -> tuple[int, int, int]:
        page, offset = divmod(self.address, PAGE_SIZE)
        return page // ENTRIES, page % ENTRIES, offset

    def __str__(self) -> str:
        return f"{'write to' if self.write else 'read of'} {self.address:#010x}"


def walk(directory: Entries, tables: dict[int, Entries],
         access: Access) -> tuple[int | None, str]:
    """The physical address, or None for a page fault, and how it was found."""
    upper, lower, offset = access.parts()
    if not directory[upper].present:
        return None, f"Directory entry {upper:#05x} has P = 0, so there is a page fault."
    table = directory[upper].frame
    entry = tables[table][lower]
    story = (f"Directory entry {upper:#05x} leads to the page table in frame {table:#07x}. "
             f"Entry {lower:#05x} of that table")
    if not entry.present:
        return None, f"{story} has P = 0, so there is a page fault."
    if access.write and not entry.writable:
        return None, f"{story} has W = 0, so the write causes a page fault."
    physical = entry.frame * PAGE_SIZE + offset
    return physical, (f"{story} allows the access, and gives frame {entry.frame:#07x}. The "
                      f"physical address is that number followed by the offset: {physical:#010x}.")


def split(access: Access) -> Verbatim:
    upper, lower, offset = access.parts()
    return Verbatim(f"{access.address:#010x} = {upper:010b} {lower:010b} {offset:012b}\n"
                    f"{'':13}{upper:<#11x}{lower:<#11x}{offset:#x}\n"
                    f"{'':13}{'directory':11}{'table':11}offset")


def as_table(title: str, entries: Entries) -> Table:
    return Table([[title, "frame", "P", "W"],
                  *([f"entry {index:#05x}", f"{entry.frame:#07x}", entry.present, entry.writable]
                    for index, entry in sorted(entries.items()))])


def as_json(entries: Entries) -> list[dict[str, int]]:
    return [{"index": index, **entry._asdict()} for index, entry in sorted(entries.items())]


def make(dice: Dice) -> Problem:
    frames = iter(dice.sample(range(0x100, 0x8000), 9))
    uppers, lowers = dice.sample(range(1, USER_TABLES), 3), dice.sample(range(ENTRIES), 3)
    directory = {upper: Entry(next(frames), present, 1)
                 for upper, present in zip(uppers, (1, 1, 0))}
    # Both tables have the same indexes, so that only the directory can tell which to use.
    tables = {directory[upper].frame: {
        lower: Entry(next(frames), *bits)
        for lower, bits in zip(lowers, [(1, 1), *dice.sample([(1, 0), (0, 1)], 2)])}
        for upper in uppers[:2]}

    def access(upper: int, lower: int) -> Access:
        return Access((upper * ENTRIES + lower) * PAGE_SIZE + dice.between(0, PAGE_SIZE - 1),
                      bool(dice.between(0, 1)))

    first = access(uppers[0], lowers[0])
    second = access(dice.choose([*uppers, uppers[1]]), dice.choose(lowers[1:]))
    questions = [Hexadecimal(key, f"What is the {key.replace('_', ' ')} of {first.address:#010x}?",
                             part)
                 for key, part in zip(("directory_index", "table_index", "offset"), first.parts())]
    working: list[Block] = []
    for key, each in (("first_physical", first), ("second_physical", second)):
        physical, story = walk(directory, tables, each)
        questions.append(AddressOrFault(key, f"Which physical address does a {each} reach, or is "
                                        "there a page fault?", physical))
        working += [split(each), story]
    return Problem(
        "Address translation",
        {"directory": as_json(directory), "accesses": [first._asdict(), second._asdict()],
         "tables": [{"frame": frame, "entries": as_json(tables[frame])}
                    for frame in sorted(tables)]},
        ["A 32-bit virtual address has a 10-bit directory index, then a 10-bit table index, then a "
         "12-bit offset. Pages are 4 KiB. P = 1 means that an entry is present, and W = 1 that it "
         "allows writes. Some entries of a process's page directory and page tables follow. Answer "
         "in hexadecimal.", as_table("page directory", directory),
         *(as_table(f"table in frame {frame:#07x}", tables[frame]) for frame in sorted(tables))],
        list(questions), working)
