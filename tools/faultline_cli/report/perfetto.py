"""Export a replay as Chrome's trace-event JSON, which Perfetto opens.

Each process gets a track of its states and a track of its faults.
"""
import itertools
import json
from collections.abc import Iterator

from .model import Replay
from .page import command_line, shown
from .table import NONE
from .trace_reader import BOOL_FIELDS, EVENT_FIELDS, PID_FIELDS, TEXT_FIELDS, Record

TRACKS = ("state", "faults")
# A fault is named for the last of these that it has.
FILLS = ("hint", "large_map", "large_zero", "large_copy", "zero", "copy", "swap_in", "file_in",
         "share", "reuse", "reclaim", "refuse")
MARKED = ("suspend", "resume", "oom_kill", "exit", "io_error", "evict", "clean", "policy",
          "options", "resize", "move", "run_on", "run", "eager_load", "own_policy")
COUNTED = {"working_set": ("pages", "resident"), "allot": ("frames",)}
BATCH = 4096


def export(replay: Replay) -> Iterator[bytes]:
    about = {"command": command_line(replay), "notices": list(map(shown, replay.trace.notices))}
    yield f'{{"displayTimeUnit":"ns","otherData":{json.dumps(about)},"traceEvents":[\n'.encode()
    lines = map(json.JSONEncoder(separators=(",", ":")).encode, Exporter(replay).records())
    separator = ""
    while batch := list(itertools.islice(lines, BATCH)):
        yield (separator + ",\n".join(batch)).encode()
        separator = ",\n"
    yield b"\n]}\n"


def is_for_neighbour(kind: str, fields: Record, steps: Record) -> bool:
    """With prepaging, a fault also writes and reads other pages than its victim and its own."""
    if "swap_in" in steps or "file_in" in steps:
        return kind not in ("map", "refuse", "io_error")
    return (kind in ("swap_out", "file_out") and "evict" in steps
            and fields["frame"] != steps["evict"]["frame"])


class Exporter:
    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self.texts = [shown(text) for text in replay.texts]
        self.states: dict[int, tuple[str, float]] = {}  # each process's, and since when
        self.faults: dict[int, Record] = {}  # what is known of those under way
        # Perfetto would merge two processes that had the same pid, so the later ones get others.
        spare = itertools.count(max((each.pid for each in replay.processes), default=0) + 1)
        first = {each.pid: each for each in reversed(replay.processes)}
        self.ids = [each.pid if first[each.pid] is each else next(spare)
                    for each in replay.processes]
        self.first_track = next(spare)

    def records(self) -> Iterator[Record]:
        yield from self.names()
        kinds = list(EVENT_FIELDS)
        for index, (number, process, fault, *values) in enumerate(self.replay.events):
            kind, time = kinds[number], self.replay.times[index]
            fields = {field: self.decode(field, value)
                      for field, value in zip(EVENT_FIELDS[kind], values)}
            if fault != NONE:
                yield from self.fault_part(fault, index, kind, fields)
                continue
            if EVENT_FIELDS[kind][0] == "process" and values[0] != NONE:
                process = values[0]
            if kind == "state":
                yield from self.end_state(process, time)
                self.states[process] = str(fields["state"]), time
            elif kind in MARKED:
                yield self.record("i", kind, process, "state", time) | {"s": "t", "args": fields}
            elif kind in COUNTED:
                counts = {field: fields[field] for field in COUNTED[kind]}
                yield self.record("C", kind, process, "state", time) | {"args": counts}
        for process in list(self.states):
            yield from self.end_state(process, self.replay.times[-1])

    def decode(self, field: str, value: int) -> object:
        if field in PID_FIELDS:
            return 0 if value == NONE else self.replay.processes[value].pid
        if field in TEXT_FIELDS:
            return self.texts[value]
        if field in ("address", "eip", "page"):
            return hex(value)
        return bool(value) if field in BOOL_FIELDS else value

    def names(self) -> Iterator[Record]:
        for each in self.replay.processes:
            name = shown(each.name)
            if self.ids[each.number] != each.pid:
                name += f" (pid {each.pid})"
            yield self.record("M", "process_name", each.number, "state") | {"args": {"name": name}}
            for track in TRACKS:
                yield self.record("M", "thread_name", each.number, track) | {
                    "args": {"name": track}}

    def end_state(self, process: int, time: float) -> Iterator[Record]:
        state, since = self.states.pop(process, ("zombie", 0))
        if state != "zombie":
            yield self.record("X", state, process, "state", since) | {"dur": (time - since) / 1000}

    def fault_part(self, fault: int, index: int, kind: str, fields: Record) -> Iterator[Record]:
        """A fault is one slice, named for how its page was filled, with its steps as arguments."""
        faults, times = self.replay.faults, self.replay.times
        steps = self.faults.setdefault(fault, {"number": fault + 1})
        if kind in ("spare", "prepage"):
            steps[kind] = steps.get(kind, 0) + 1
        elif kind == "run":
            steps["write_run" if fields["write"] else "read_run"] = fields["pages"]
        elif not is_for_neighbour(kind, fields, steps):
            steps[kind] = fields
        if index == faults.get(fault, "last"):
            name = next((fill for fill in reversed(FILLS) if fill in steps), "unfinished")
            start = times[faults.get(fault, "first")]
            yield self.record("X", name, faults.get(fault, "process"), "faults", start) | {
                "dur": (times[index] - start) / 1000, "args": self.faults.pop(fault)}

    def record(self, phase: str, name: str, process: int, track: str, time: float = 0) -> Record:
        pid = self.ids[process]
        return {"ph": phase, "name": name, "cat": track, "pid": pid, "ts": time / 1000,
                "tid": pid if track == "state" else self.first_track + process}
