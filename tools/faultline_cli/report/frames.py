"""Work out from the events what every frame holds at every moment.

The MMU sets A and D without telling the kernel, so a trace knows them only in part. A fault sets
A, and D for a write; the hand clears A, and a write-back clears D. When the kernel later finds a
bit set that we took for clear, it was set at some unknown moment in between, and the states in
between are marked "later".
"""
import collections
from dataclasses import dataclass, field

from .table import NONE, Table

STATUSES = ("free", "taken", "reading", "mapped", "evicted", "unmapped", "pooled", "prepaged")
FREE, TAKEN, READING, MAPPED, EVICTED, UNMAPPED, POOLED, PREPAGED = range(len(STATUSES))

FLAGS = ("referenced", "referencedLater", "dirty", "dirtyLater", "shared", "writing")
REFERENCED, REFERENCED_LATER, DIRTY, DIRTY_LATER, SHARED, WRITING = (
    1 << bit for bit in range(len(FLAGS)))

Page = tuple[int, int]  # a process, and a page of its address space
NO_PAGE = (NONE, NONE)


@dataclass(slots=True)
class Frame:
    number: int
    status: int = FREE
    flags: int = 0
    page: Page = NO_PAGE
    claim: int = NONE  # the fault that is filling it
    # Oldest first, each with the fault that made it. As in the kernel, the first is the owner.
    mappings: dict[Page, int] = field(default_factory=dict)
    # The rows of `changes` since each bit was last known to be set.
    unreferenced: list[int] = field(default_factory=list)
    clean: list[int] = field(default_factory=list)


class Frames:
    """Each method is told what happened at event `now`, and adds to `changes`."""

    def __init__(self, faults: Table) -> None:
        self.faults = faults
        self.changes = Table("event", "frame", "status", "flags", "process", "page", "fault")
        self.now = 0
        self.frames: dict[int, Frame] = {}
        self.spaces: dict[int, dict[int, Frame]] = collections.defaultdict(dict)
        self.evictions: dict[Page, int] = {}  # the event that last took each page away

    def __getitem__(self, number: int) -> Frame:
        return self.frames.get(number) or self.frames.setdefault(number, Frame(number))

    def record(self, frame: Frame, status: int) -> None:
        frame.status = status
        if frame.mappings:
            frame.page = next(iter(frame.mappings))
        claim = frame.claim if status in (TAKEN, READING) else NONE
        row = self.changes.add(self.now, frame.number, status,
                               frame.flags | (SHARED if len(frame.mappings) > 1 else 0),
                               *frame.page, frame.mappings.get(frame.page, claim))
        if status == MAPPED and not frame.flags & REFERENCED:
            frame.unreferenced.append(row)
        if status == MAPPED and not frame.flags & DIRTY:
            frame.clean.append(row)

    def found_set(self, rows: list[int], later: int) -> None:
        for row in rows:
            self.changes.set(row, "flags", self.changes.get(row, "flags") | later)
        rows.clear()

    def drop_mapping(self, frame: Frame, page: Page) -> None:
        fault = frame.mappings.pop(page)
        del self.spaces[page[0]][page[1]]
        if fault != NONE:
            self.faults.set(fault, "until", self.now)

    def reset(self, frame: Frame, status: int, page: Page = NO_PAGE, flags: int = 0) -> None:
        for mapping in list(frame.mappings):
            self.drop_mapping(frame, mapping)
        frame.unreferenced.clear()
        frame.clean.clear()
        frame.page, frame.flags = page, flags
        self.record(frame, status)

    def fill(self, frame: Frame, status: int, fault: int) -> None:
        """A frame is also filled outside faults, for no page of anyone's."""
        frame.claim = fault
        self.reset(frame, status, NO_PAGE if fault == NONE else
                   (self.faults.get(fault, "process"), self.faults.get(fault, "page")))

    def prepage(self, frame: Frame, page: Page) -> None:
        frame.claim = NONE
        self.reset(frame, TAKEN, page)

    def end_read(self, frame: Frame) -> None:
        """A faulting page stays as it is, because it is mapped next."""
        if frame.status == READING and frame.claim == NONE:
            self.record(frame, UNMAPPED if frame.page == NO_PAGE else PREPAGED)

    def map(self, frame: Frame, page: Page, fault: int, written: bool) -> None:
        space = self.spaces[page[0]]
        old = space.get(page[1])
        if old is not frame:
            if old:
                self.unmap(old, page)
            frame.mappings[page] = fault
            space[page[1]] = frame
        frame.flags |= REFERENCED | (DIRTY if written else 0)
        frame.unreferenced.clear()
        if written:
            frame.clean.clear()
        self.record(frame, MAPPED)

    def unmap(self, frame: Frame, page: Page) -> None:
        if page in frame.mappings:
            self.drop_mapping(frame, page)
            frame.page = NO_PAGE
            self.record(frame, MAPPED if frame.mappings else UNMAPPED)

    def fork(self, parent: int, child: int) -> None:
        self.spaces[child] = dict(self.spaces[parent])
        for page, frame in self.spaces[child].items():
            frame.mappings[child, page] = NONE
            if len(frame.mappings) == 2:
                self.record(frame, MAPPED)

    def move(self, source: Frame, target: Frame) -> None:
        """The page's stay in memory goes on, with its mappings and what is known of its bits."""
        for mapping in list(target.mappings):  # only in a trace that has lost events
            self.drop_mapping(target, mapping)
        target.page, target.flags = NO_PAGE, source.flags
        target.mappings, source.mappings = source.mappings, {}
        target.unreferenced, source.unreferenced = source.unreferenced, []
        target.clean, source.clean = source.clean, []
        for process, page in target.mappings:
            self.spaces[process][page] = target
        self.record(target, MAPPED if target.mappings else UNMAPPED)
        source.claim = NONE
        self.reset(source, TAKEN)

    def spare(self, frame: Frame) -> None:
        self.found_set(frame.unreferenced, REFERENCED_LATER)
        frame.flags &= ~REFERENCED
        self.record(frame, frame.status)

    def evict(self, frame: Frame, page: Page, dirty: bool) -> None:
        if dirty:
            self.found_set(frame.clean, DIRTY_LATER)
        self.evictions.update(dict.fromkeys(frame.mappings, self.now))
        self.reset(frame, EVICTED, page, DIRTY if dirty else 0)

    def start_write(self, frame: Frame) -> None:
        self.found_set(frame.clean, DIRTY_LATER)
        frame.flags = frame.flags & ~DIRTY | WRITING
        self.record(frame, frame.status)

    def end_write(self, frame: Frame) -> None:
        if frame.flags & WRITING:
            frame.flags &= ~WRITING
            self.record(frame, frame.status)

    def fail_write(self, frame: Frame) -> None:
        frame.flags = frame.flags & ~WRITING | DIRTY
        frame.clean.clear()
        self.record(frame, MAPPED if frame.mappings else UNMAPPED)
