"""Gather a trace's events into processes, faults and the history of each frame.

A process is known here by its place in `processes`, because pids are used again.
"""
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field

from . import frames
from .table import NONE, Table
from .trace_reader import EVENT_FIELDS, PID_FIELDS, TEXT_FIELDS, Record, Trace

KINDS = {kind: number for number, kind in enumerate(EVENT_FIELDS)}
VALUES = ("a", "b", "c", "d")
# What a process does between its `fault` and one of FAULT_ENDS is part of that fault.
FAULT_PARTS = frozenset({"fault", "refuse", "take", "spare", "evict", "swap_out", "file_out",
                         "zero", "copy", "swap_in", "file_in", "share", "reuse", "reclaim", "map",
                         "io_error", "large_zero", "large_copy", "large_map", "place", "fall_back",
                         "hint", "move", "prepage", "run"})
FAULT_ENDS = ("map", "large_map", "refuse", "exit")


@dataclass(slots=True)
class Process:
    number: int
    pid: int
    name: str = ""
    fault: int = NONE  # the one that it is in
    writes: bool = False  # whether that fault is a write
    reads: bool = False  # whether that fault has begun to read its page
    guess: frames.Frame | None = None  # the frame that it is about to prepage
    transfer: frames.Frame | None = None  # what it waits for the device to read or write
    neighbours: list[frames.Frame] = field(default_factory=list)  # the rest of that request
    written: list[frames.Frame] = field(default_factory=list)  # since it last waited


class Replay:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.processes: list[Process] = []
        self.by_pid: dict[int, Process] = {}
        self.texts: dict[str, int] = {}
        self.times = array("d")
        # A value is a field, in the order of EVENT_FIELDS: a number, a process or one of `texts`.
        self.events = Table("kind", "process", "fault", *VALUES)
        # `first` and `last` are its own events. The page was last taken away by the event
        # `evicted`, and this mapping of it is ended by the event `until`.
        self.faults = Table("process", "page", "first", "last", "evicted", "until")
        self.frames = frames.Frames(self.faults)
        self.handlers: dict[str, Callable[[Process, Record], None]] = {
            kind: getattr(self, f"on_{kind}") for kind in KINDS if hasattr(self, f"on_{kind}")}
        self.encoders = {kind: [(name, self.encoder(name)) for name in fields]
                         for kind, fields in EVENT_FIELDS.items()}
        for event in trace.events():
            self.add(event)

    def encoder(self, name: str) -> Callable[..., int]:
        if name in PID_FIELDS:
            return lambda pid: self.process(pid).number if pid else NONE
        if name in TEXT_FIELDS:
            return lambda text: self.texts.setdefault(text, len(self.texts))
        return int

    def process(self, pid: int) -> Process:
        return self.by_pid.get(pid) or self.start_process(pid)

    def start_process(self, pid: int, name: str = "") -> Process:
        self.processes.append(Process(len(self.processes), pid, name))
        self.by_pid[pid] = self.processes[-1]
        return self.processes[-1]

    def add(self, event: Record) -> None:
        kind, process = event["event"], self.process(event["pid"])
        now = self.frames.now = len(self.times)
        if kind in self.handlers:
            self.handlers[kind](process, event)
        fault = process.fault if kind in FAULT_PARTS else NONE
        if fault != NONE:
            self.faults.set(fault, "last", now)
        if kind in FAULT_ENDS:
            process.fault, process.writes, process.reads = NONE, False, False
        values = [encode(event[name]) for name, encode in self.encoders[kind]] + [0, 0, 0]
        self.times.append(event["t"])
        self.events.add(KINDS[kind], process.number, fault, *values[:len(VALUES)])

    def on_fault(self, process: Process, event: Record) -> None:
        page, now = (process.number, event["address"] >> 12), self.frames.now
        evicted = self.frames.evictions.pop(page, NONE)
        process.fault = self.faults.add(*page, now, now, evicted, now)
        process.writes, process.reads = event["write"], False

    def on_take(self, process: Process, event: Record) -> None:
        """A frame that a fault takes after its own read has begun is for prepaging."""
        self.frames.fill(self.frames[event["frame"]], frames.TAKEN,
                         NONE if process.reads else process.fault)

    on_zero = on_copy = on_take

    def on_swap_in(self, process: Process, event: Record) -> None:
        frame = self.frames[event["frame"]]
        if frame is process.guess:
            process.guess = None
            process.neighbours.append(frame)
            self.frames.record(frame, frames.READING)
        else:
            process.transfer, process.reads = frame, process.fault != NONE
            self.frames.fill(frame, frames.READING, process.fault)

    on_file_in = on_swap_in

    def on_prepage(self, process: Process, event: Record) -> None:
        process.guess = self.frames[event["frame"]]
        self.frames.prepage(process.guess, (process.number, event["page"]))

    def on_run(self, process: Process, event: Record) -> None:
        """Only now do we learn that the latest writes are all under way together."""
        if event["write"]:
            for frame in process.written[-event["pages"]:]:
                process.neighbours.append(frame)
                self.frames.start_write(frame)

    def on_map(self, process: Process, event: Record) -> None:
        self.end_neighbours(process)  # a device with no latency is not waited for
        frame, page = self.frames[event["frame"]], (process.number, event["page"])
        if process.fault != NONE and page not in frame.mappings:
            self.faults.set(process.fault, "until", NONE)
        self.frames.map(frame, page, process.fault, process.writes and event["writable"])

    def on_unmap(self, _process: Process, event: Record) -> None:
        page = self.process(event["process"]).number, event["page"]
        self.frames.unmap(self.frames[event["frame"]], page)

    def on_move(self, _process: Process, event: Record) -> None:
        self.frames.move(self.frames[event["source"]], self.frames[event["frame"]])

    def on_spare(self, _process: Process, event: Record) -> None:
        self.frames.spare(self.frames[event["frame"]])

    def on_evict(self, _process: Process, event: Record) -> None:
        owner = event["owner"]
        page = (self.process(owner).number, event["page"]) if owner else frames.NO_PAGE
        self.frames.evict(self.frames[event["frame"]], page, event["dirty"])

    def on_swap_out(self, process: Process, event: Record) -> None:
        self.end_transfer(process)
        process.transfer = self.frames[event["frame"]]
        process.written.append(process.transfer)
        self.frames.start_write(process.transfer)

    on_file_out = on_swap_out

    def on_clean(self, process: Process, _event: Record) -> None:
        self.end_transfer(process)

    def on_io_error(self, _process: Process, event: Record) -> None:
        if event["write"]:
            self.frames.fail_write(self.frames[event["frame"]])

    def on_pool(self, _process: Process, event: Record) -> None:
        frame = self.frames[event["frame"]]
        self.frames.reset(frame, frames.POOLED, frame.page)

    def on_free(self, _process: Process, event: Record) -> None:
        self.frames.reset(self.frames[event["frame"]], frames.FREE)

    def on_fork(self, _process: Process, event: Record) -> None:
        parent = self.process(event["parent"])
        self.frames.fork(parent.number, self.start_process(event["process"], parent.name).number)

    def on_name(self, process: Process, event: Record) -> None:
        process.name = event["name"]

    def on_state(self, _process: Process, event: Record) -> None:
        process = self.process(event["process"])
        if event["state"] == "running":
            self.end_transfer(process)
            self.end_neighbours(process)

    def end_neighbours(self, process: Process) -> None:
        for frame in process.neighbours:
            self.frames.end_read(frame)
            self.frames.end_write(frame)
        process.neighbours.clear()
        process.written.clear()

    def end_transfer(self, process: Process) -> None:
        """A transfer's end has no event, but whoever waited for it runs again."""
        frame, process.transfer = process.transfer, None
        if frame:
            self.frames.end_read(frame)
            self.frames.end_write(frame)
