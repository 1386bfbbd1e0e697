"""Where a page is, worked out as the MMU and then the fault handler would."""
import enum
from dataclasses import dataclass

import gdb

from . import kernel, large
from .kernel import KERNEL_BASE, PAGE_SIZE, TABLE_ENTRIES, WORD, constant
from .terminal import count

PTE_LETTERS = {"PRESENT": "P", "WRITABLE": "W", "USER": "U", "ACCESSED": "A", "DIRTY": "D",
               "RESIDENT": "R", "SWAPPED": "S", "LOCKED": "L"}
PROT_READ, PROT_WRITE, PROT_EXEC = 1, 2, 4


def page_down(address: int) -> int:
    return address - address % PAGE_SIZE


def has(pte: int, bit: str) -> bool:
    return bool(pte & constant(f"PTE_{bit}"))


def letters(entry: int) -> str:
    return " ".join(letter for bit, letter in PTE_LETTERS.items() if has(entry, bit))


def describe_pte(pte: int) -> str:
    if has(pte, "RESIDENT"):
        return f"0x{pte:08x} [frame {frame_of(pte)}, {letters(pte)}]"
    if has(pte, "SWAPPED"):
        return f"0x{pte:08x} [swap slot {pte // PAGE_SIZE}, {letters(pte)}]"
    return f"0x{pte:08x} [{letters(pte) or 'empty'}]"


def frame_table() -> gdb.Value:
    return kernel.variable("frame_table")


def frame_of(pte: int) -> int:
    return (pte - int(frame_table()["memory"])) // PAGE_SIZE


def frame_number(pointer: gdb.Value) -> int:
    return int(pointer - frame_table()["frames"])


def frame_address(number: int) -> int:
    return int(frame_table()["memory"]) + number * PAGE_SIZE


@dataclass(frozen=True)
class Mapping:
    pid: int
    address: int
    pte: int


def mappings(number: int) -> list[Mapping]:
    """Each link in a frame's list lies in a page table, beside the entry that it stands for."""
    found = []
    alignment = 1 << (kernel.struct("page_table").sizeof - 1).bit_length()
    for link in kernel.links(frame_table()["frames"][number]["mappings"]):
        table = kernel.struct_at("page_table", link - link % alignment)
        index = (link - int(table["mapping"].address)) // table["mapping"][0].type.sizeof
        found.append(Mapping(int(table["space"]["pid"]), int(table["base"]) + index * PAGE_SIZE,
                             int(table["entry"][index]["bits"])))
    return found


def regions(space: gdb.Value) -> list[gdb.Value]:
    return kernel.members(space["regions"]["in_order"], "region", "link")


def region_at(space: gdb.Value, address: int) -> gdb.Value | None:
    return next((r for r in regions(space) if int(r["start"]) <= address < int(r["end"])), None)


def region_is(region: gdb.Value, flag: str) -> bool:
    return bool(int(region["flags"]) & constant(f"VM_REGION_{flag}"))


def is_file(source: gdb.Value) -> bool:
    return bool(source) and bool(source["name"])


def bytes_on_ramdisk(source: gdb.Value, index: int) -> int:
    """How much of this page is read from the file. A page with none starts as zeros."""
    return max(0, min(PAGE_SIZE, int(source["ramdisk_size"]) - index * PAGE_SIZE))


def region_name(region: gdb.Value) -> str:
    if is_file(region["object"]):
        return kernel.text(region["object"]["name"])
    if region["object"]:
        return "shared memory"
    if region_is(region, "STACK"):
        return "the stack"
    return "the heap" if region_is(region, "HEAP") else "anonymous memory"


def describe_region(region: gdb.Value) -> str:
    protection = int(region["protection"])
    access = "writable" if protection & PROT_WRITE else "read-only" if protection else "no access"
    if own := region["allotment"]:
        access += (f", with its own policy {kernel.text(own['policy']['name'])} in "
                   f"{count(int(own['limit']), 'frame')}")
    return (f"{region_name(region)}, 0x{int(region['start']):08x}-0x{int(region['end']):08x}, "
            f"{access}{', in 4 MiB pages' * region_is(region, 'LARGE')}")


def region_index(region: gdb.Value, address: int) -> int:
    return int(region["offset"]) + (address - int(region["start"])) // PAGE_SIZE


def directory_entry(space: gdb.Value, address: int) -> int:
    return int(space["directory"][address // PAGE_SIZE // TABLE_ENTRIES])


def table_entry(space: gdb.Value, address: int) -> int:
    """A 4 MiB page has no table, so its directory entry stands in."""
    pde = directory_entry(space, address)
    if pde & large.PDE_LARGE:
        return pde
    table = page_down(pde)
    index = address // PAGE_SIZE % TABLE_ENTRIES
    return kernel.read_word(KERNEL_BASE + table + index * WORD) if table else 0


def entries(space: gdb.Value) -> dict[int, int]:
    """Every PTE that isn't empty, by its page's address."""
    found = {}
    for table in kernel.members(space["tables"], "page_table", "link"):
        base, words = int(table["base"]), kernel.read(int(table["entry"].address), PAGE_SIZE)
        for index in range(TABLE_ENTRIES):
            if pte := int.from_bytes(words[index * WORD:(index + 1) * WORD], "little"):
                found[base + index * PAGE_SIZE] = pte
    return found


def entries_per_leaf() -> int:
    """A leaf is one page of an object's entries."""
    return PAGE_SIZE // kernel.struct("object_page").sizeof


def object_slots(source: gdb.Value) -> dict[int, int]:
    """The swap slot of each of the object's pages that has one, by the page's index."""
    found, size, per_leaf = {}, int(source["pages"]), entries_per_leaf()
    for number, leaf in enumerate(kernel.array(source["leaves"], -(-size // per_leaf))):
        first = number * per_leaf
        entries = kernel.array(leaf, min(per_leaf, size - first)) if leaf else []
        for index, entry in enumerate(entries, first):
            if slot := int(entry["frame"]["slot"] if entry["frame"] else entry["slot"]):
                found[index] = slot
    return found


def object_entry(source: gdb.Value, index: int) -> gdb.Value | None:
    per_leaf = entries_per_leaf()
    if not source["leaves"] or not source["leaves"][index // per_leaf]:
        return None
    return source["leaves"][index // per_leaf][index % per_leaf]


class Place(enum.Enum):
    NOWHERE = enum.auto()
    FRAME = enum.auto()
    LARGE_FRAME = enum.auto()
    SWAP = enum.auto()
    FILE = enum.auto()
    ZEROS = enum.auto()


class Page:
    """One page of an address space, and its place: a frame, slot or page of a file, by number."""

    def __init__(self, space: gdb.Value, address: int) -> None:
        self.address = page_down(address)
        self.region = region_at(space, address)
        self.pte = table_entry(space, address)
        self.present = has(self.pte, "PRESENT")
        self.place, self.number = self.locate(space)

    def locate(self, space: gdb.Value) -> tuple[Place, int]:
        if has(self.pte, "RESIDENT"):
            return Place.FRAME, frame_of(self.pte)
        if has(self.pte, "SWAPPED"):
            return Place.SWAP, self.pte // PAGE_SIZE
        if self.region is None:
            return Place.NOWHERE, 0
        if region_is(self.region, "LARGE"):
            frame = large.frame_at(space, self.address)
            return (Place.ZEROS, 0) if frame is None else (Place.LARGE_FRAME, frame)
        source, index = self.region["object"], region_index(self.region, self.address)
        if not source:
            return Place.ZEROS, 0
        if index >= int(source["pages"]):
            return Place.NOWHERE, 0
        home = object_entry(source, index)
        if home is not None and home["frame"]:
            return Place.FRAME, frame_number(home["frame"])
        if home is not None and home["slot"]:
            return Place.SWAP, int(home["slot"])
        return (Place.FILE, index) if bytes_on_ramdisk(source, index) else (Place.ZEROS, 0)

    def whereabouts(self) -> str:
        """Completes "The page is ..."."""
        if self.place == Place.SWAP:
            copy = kernel.variable("swap_area")["slots"][self.number]["frame"]
            also = f", which frame {frame_number(copy)} is attached to" if copy else ""
            return f"in swap slot {self.number}{also}"
        if self.region is None:
            return "in no region"
        if self.place in (Place.FRAME, Place.LARGE_FRAME):
            state = ("" if self.present else ", but hidden from the MMU" if self.pte
                     else ", but not yet mapped by this process")
            return f"in {'large ' * (self.place == Place.LARGE_FRAME)}frame {self.number}{state}"
        if self.place == Place.FILE:
            return f"in the file {region_name(self.region)}, at page {self.number}"
        if self.place == Place.ZEROS:
            return "stored nowhere: a fault will make it from zeros"
        return f"beyond the end of {region_name(self.region)}"
