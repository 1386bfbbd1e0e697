"""`vm walk`, `vm frames`, `vm ps`, `vm map` and `vm swap`. They only read."""
import itertools
from collections import defaultdict
from collections.abc import Iterator

import gdb

from . import addresses, kernel, large, numa, pages, prepage, terminal
from .kernel import KERNEL_BASE, PAGE_SIZE, TABLE_ENTRIES, WORD, constant
from .pages import Page, Place, frame_number
from .terminal import count

NO_LIMIT = 0xFFFFFFFF
PAGES_A_ROW = 64
MEANINGS = {"PRESENT": "present", "WRITABLE": "writable", "USER": "user", "ACCESSED": "accessed",
            "DIRTY": "dirty", "RESIDENT": "resident", "SWAPPED": "swapped", "LOCKED": "locked"}


def space_of(task: gdb.Value) -> gdb.Value:
    if not task["space"]:
        raise gdb.GdbError(f"{kernel.who(int(task['pid']))} has no address space. "
                           "Add `pid N` for one of those in `vm ps`.")
    return task["space"]


def decoded(entry: int) -> str:
    absent = [] if pages.has(entry, "PRESENT") else ["not present"]
    return ", ".join(absent + [f"{pages.PTE_LETTERS[bit]} {meaning}"
                               for bit, meaning in MEANINGS.items() if pages.has(entry, bit)])


def walk(task: gdb.Value, address: int) -> None:
    space = space_of(task)
    upper, lower = divmod(address // PAGE_SIZE, TABLE_ENTRIES)
    cr3, pde = int(space["directory"]) - KERNEL_BASE, pages.directory_entry(space, address)
    page = Page(space, address) if address < KERNEL_BASE else None
    rows = [("address", f"{addresses.named(address)} in {kernel.who(int(task['pid']))}"),
            ("", f"directory index {upper}, table index {lower}, offset {address % PAGE_SIZE:#x}"),
            ("CR3", f"0x{cr3:08x}"),
            ("PDE", f"0x{pde:08x} at 0x{cr3 + upper * WORD:08x}: {decoded(pde)}")]
    gdb.set_convenience_variable("pte", None)
    if pde & large.PDE_LARGE and page:
        rows.append(("PTE", "none: PS is set, so the PDE maps a 4 MiB page, at offset "
                            f"{address % large.SIZE:#x}"))
    elif pde & large.PDE_LARGE:
        rows.append(("page", "one of the kernel's 4 MiB pages, with no table: physical address "
                             f"0x{pde - pde % large.SIZE + address % large.SIZE:08x}"))
    elif pde:
        pte, place = pages.table_entry(space, address), pages.page_down(pde) + lower * WORD
        rows.append(("PTE", f"0x{pte:08x} at 0x{place:08x}: {decoded(pte)}"))
        gdb.set_convenience_variable("pte", kernel.word_pointer(KERNEL_BASE + place))
    else:
        rows.append(("PTE", "none: these 4 MiB have no page table"))
    if page:
        rows += page_rows(page, address)
    gdb.write("".join(f"{label:8} {value}\n" for label, value in rows))


def page_rows(page: Page, address: int) -> list[tuple[str, str]]:
    rows = [("page", page.whereabouts())]
    if page.place == Place.FRAME:
        rows.append(("physical", f"0x{pages.frame_address(page.number) + address % PAGE_SIZE:08x}"))
        if len(sharers := pages.mappings(page.number)) > 1:
            rows.append(("shared", ", ".join(kernel.who(each.pid) for each in sharers)))
    elif page.place == Place.LARGE_FRAME:
        rows.append(("physical", f"0x{large.physical(page.number, address):08x}"))
    if page.place in (Place.FRAME, Place.LARGE_FRAME) and numa.node_count() > 1:
        rows.append(("node", str(numa.node_of(page.number, page.place == Place.LARGE_FRAME))))
    if page.region is not None:
        rows.append(("region", pages.describe_region(page.region)))
    return rows


def hands() -> set[int]:
    """gdb can't call a policy in a replay, so this knows only the hand of mm/policy/queue.h."""
    found = set()
    for allotment in kernel.members(kernel.variable("allotments"), "allotment", "link"):
        if allotment.address == kernel.variable("unswappable").address:
            continue
        block = gdb.block_for_pc(int(allotment["policy"]["hand"]))
        while block and block.superblock and not block.superblock.is_static:
            block = block.superblock
        if block and block.function and block.function.name == "queue_hand":
            queue = kernel.struct_at("queue", int(allotment["run"]["state"]))
            front = next(kernel.links(queue["pages"]), None)
            if front is not None:
                first = int(pages.frame_table()["frames"])
                found.add((front - first) // kernel.struct("frame").sizeof)
            elif allotment["newest"]:
                found.add(frame_number(allotment["newest"]))
    return found


def all_frames() -> list[gdb.Value]:
    """Some beyond the count are still in use just after it has been lowered."""
    table = pages.frame_table()
    frames = kernel.array(table["frames"], int(table["count"]))
    if sum(bool(frame["flags"]) for frame in frames) == int(table["used"]):
        return frames
    return kernel.array(table["frames"], int(table["capacity"]))


def all_mappings() -> dict[int, list[pages.Mapping]]:
    """By frame. Reading whole tables is far quicker than following each frame's list."""
    found = defaultdict(list)
    for task in kernel.tasks():
        pid = int(task["pid"])
        for address, pte in (pages.entries(task["space"]) if task["space"] else {}).items():
            if pages.has(pte, "RESIDENT"):
                found[pages.frame_of(pte)].append(pages.Mapping(pid, address, pte))
    return found


def frame_notes(number: int, frame: gdb.Value, users: list[pages.Mapping]) -> str:
    flags, source = int(frame["flags"]), frame["object"]
    notes = [f"node {numa.node_of(number)}"] if numa.node_count() > 1 else []
    if len(users) > 1:
        notes.append(f"also pid {', '.join(str(user.pid) for user in users[1:])}")
    if pages.is_file(source):
        notes.append(f"file page {int(frame['index'])}")
    if frame["slot"]:
        notes.append(f"slot {int(frame['slot'])}")
    if any(pages.has(user.pte, "LOCKED") for user in users):
        notes.append("locked")
    if prepage.is_unused(frame):
        notes.append("prepaged, not used yet")
    if flags & constant("FRAME_BUSY"):
        notes.append("in transit")
    if not frame["allotment"]:
        notes.append("pooled" if flags & constant("FRAME_POOLED") else "taken")
    return "; ".join(notes)


def frames(pid: int) -> None:
    table, mapped, under_hand = pages.frame_table(), all_mappings(), hands()
    names = {int(task["pid"]): kernel.text(task["name"]) for task in kernel.tasks()}
    rows = []
    for number, frame in enumerate(all_frames()):
        bits, users = int(frame["flags"]), mapped.get(number, [])
        if not bits or (pid and pid not in (user.pid for user in users)):
            continue
        bits &= constant("FRAME_REFERENCED") | constant("FRAME_DIRTY")
        for user in users:
            bits |= user.pte
        owner = ((users[0].pid, names[users[0].pid], f"0x{users[0].address:08x}") if users
                 else ("-",) * 3)
        rows.append(("->" * (number in under_hand), number, *owner,
                     "A" if pages.has(bits, "ACCESSED") else "-",
                     "D" if pages.has(bits, "DIRTY") else "-",
                     frame_notes(number, frame, users)))
    terminal.table("HAND> FRAME> PID> PROGRAM PAGE A D NOTES", rows)
    policy = kernel.text(kernel.variable("global_allotment")["policy"]["name"])
    terminal.say(f"{int(table['used'])} of {int(table['count'])} frames in use; policy {policy}.")


def ps() -> None:
    rows = []
    for task in kernel.tasks():
        space, usage = task["space"], task["usage"]
        memory: list[object] = ["-"] * 5
        if space:
            size = sum(int(region["end"] - region["start"]) for region in pages.regions(space))
            limit = int(space["allotment"]["limit"])
            memory = [size // PAGE_SIZE, int(space["resident"]), int(space["swapped"]),
                      int(task["job"]["working_set"]), "-" if limit == NO_LIMIT else limit]
        rows.append(("*" * (int(task["pid"]) == kernel.current_pid()), int(task["pid"]),
                     kernel.text(task["name"]), kernel.enum_word(task["state"]), *memory,
                     *(int(usage[name]) for name in ("faults", "page_ins", "page_outs"))))
    terminal.table("> PID> NAME STATE SIZE> RES> SWAP> WSET> ALLOT> FAULTS> INS> OUTS>", rows)


def page_letter(pte: int, frame_flags: list[int]) -> str:
    """As in `pmap`."""
    if not pages.has(pte, "RESIDENT"):
        return "s" if pages.has(pte, "SWAPPED") else "."
    flags = frame_flags[pages.frame_of(pte)]
    if flags & constant("FRAME_BUSY"):
        return "*"
    letter = "d" if pages.has(pte | flags, "DIRTY") else "c"
    return letter.upper() if pages.has(pte | flags, "ACCESSED") else letter


def large_page_letter(space: gdb.Value, address: int) -> str:
    if large.frame_at(space, address) is None:
        return "."
    pde = pages.directory_entry(space, address)
    letter = "d" if pages.has(pde, "DIRTY") else "c"
    return letter.upper() if pages.has(pde, "ACCESSED") else letter


def address_space(task: gdb.Value) -> None:
    space = space_of(task)
    flags = [int(f["flags"]) for f in all_frames()]
    letters = {address: page_letter(pte, flags) for address, pte in pages.entries(space).items()}
    terminal.say(f"{kernel.who(int(task['pid']))}: {count(int(space['resident']), 'page')} "
                 f"resident, {int(space['swapped'])} on swap")
    for region in pages.regions(space):
        start, end, size = int(region["start"]), int(region["end"]), PAGE_SIZE
        if pages.region_is(region, "LARGE"):
            size = large.SIZE
            letters |= {page: large_page_letter(space, page) for page in range(start, end, size)}
        step = PAGES_A_ROW * size
        terminal.say(pages.describe_region(region))
        rows = [(row, "".join(letters.get(page, ".")
                              for page in range(row, min(row + step, end), size)))
                for row in range(start, end, step)]
        for picture, equal in itertools.groupby(rows, key=lambda row: row[1]):
            (first, _), *more = equal
            gdb.write(f"  0x{first:08x}  {picture}{f'  x{len(more) + 1}' * bool(more)}\n")
    terminal.say("c clean, d dirty, C D referenced too, * in transit, s on swap, . not loaded")


def swapped_pages(space: gdb.Value) -> Iterator[tuple[int, int]]:
    """The slot and the address of each. A page of a file or of shared memory has an empty PTE."""
    entries = pages.entries(space)
    for address, pte in entries.items():
        if pages.has(pte, "SWAPPED"):
            yield pte // PAGE_SIZE, address
    for region in pages.regions(space):
        start, end, offset = (int(region[name]) for name in ("start", "end", "offset"))
        slots = pages.object_slots(region["object"]) if region["object"] else {}
        for index, slot in slots.items():
            address = start + (index - offset) * PAGE_SIZE
            if start <= address < end and address not in entries:
                yield slot, address


def swap(pid: int) -> None:
    area = kernel.variable("swap_area")
    holders = defaultdict(list)
    for task in kernel.tasks():
        for number, address in swapped_pages(task["space"]) if task["space"] else ():
            holders[number].append((int(task["pid"]), address))
    notes = {number: f"page {index} of the file {kernel.text(file['name'])}"
             for file in kernel.members(kernel.variable("all_files"), "object", "link")
             for index, number in pages.object_slots(file).items()}
    mapped, rows = all_mappings(), []
    for number, slot in enumerate(kernel.array(area["slots"], int(area["ever_used"]) + 1)):
        if not number or not (slot["holders"] or slot["frame"]):
            continue
        frame = frame_number(slot["frame"]) if slot["frame"] else None
        users = holders[number] + [(user.pid, user.address) for user in
                                   ([] if frame is None else mapped.get(frame, []))]
        if not pid or pid in (user for user, _ in users):
            rows.append((number, ",".join(str(user) for user, _ in users) or "-",
                         f"0x{users[0][1]:08x}" if users else "-", "-" if frame is None else frame,
                         notes.get(number, "")))
    terminal.table("SLOT> PID> PAGE FRAME> NOTES", rows)
    terminal.say(f"{int(area['used'])} of {int(area['count'])} slots in use.")
