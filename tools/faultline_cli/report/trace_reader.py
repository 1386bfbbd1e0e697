"""Read a trace, as docs/traces.md defines it, however it has been stored since.

The fields are listed here, and not taken from the kernel's table, because old traces must open
whatever the kernel has become.
"""
import gzip
import io
import json
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from ..errors import UsageError

FORMAT = "faultline-trace"
VERSION = 1
LONGEST_LINE = 1 << 24

Record = dict[str, Any]

EVENT_FIELDS = {
    "fault": ("address", "eip", "write", "syscall"),
    "refuse": ("address", "signal"),
    "take": ("frame",),
    "spare": ("frame",),
    "evict": ("frame", "owner", "page", "dirty"),
    "swap_out": ("frame", "slot"),
    "file_out": ("frame", "index"),
    "zero": ("frame",),
    "copy": ("frame", "source"),
    "swap_in": ("frame", "slot"),
    "file_in": ("frame", "index"),
    "share": ("frame",),
    "reuse": ("frame",),
    "reclaim": ("frame",),
    "map": ("frame", "page", "writable"),
    "pool": ("frame",),
    "free": ("frame",),
    "clean": ("frame",),
    "refill": ("frame",),
    "io_error": ("frame", "write"),
    "watch_trap": ("page",),
    "fork": ("process", "parent"),
    "name": ("name",),
    "exit": ("status", "signal"),
    "state": ("process", "state"),
    "oom_kill": ("process", "pages"),
    "working_set": ("process", "pages", "resident"),
    "suspend": ("process", "reason", "demand", "supply"),
    "resume": ("process", "reason", "demand", "supply"),
    "allot": ("process", "frames"),
    "resize": ("frames",),
    "unmap": ("frame", "process", "page"),
    "policy": ("name",),
    "options": ("load", "alloc", "pool", "cleaner"),
    "move": ("frame", "source"),
    "large_zero": ("large_frame",),
    "large_copy": ("large_frame", "source"),
    "large_map": ("large_frame", "page", "writable"),
    "large_free": ("large_frame",),
    "node": ("node", "first", "frames"),
    "run_on": ("process", "cpu"),
    "place": ("frame", "node", "policy"),
    "fall_back": ("frame", "node", "wanted"),
    "hint": ("frame", "node", "cpu", "action"),
    "prepage": ("frame", "page"),
    "prepage_used": ("frame", "page"),
    "run": ("pages", "write"),
    "eager_load": ("pages",),
    "own_policy": ("page", "pages", "frames"),
}
TEXT_FIELDS = ("name", "state", "reason", "load", "alloc", "policy", "action")
BOOL_FIELDS = ("write", "syscall", "dirty", "writable", "cleaner")
PID_FIELDS = ("process", "parent", "owner")
# Every other number has 32 bits. A frame's number is what a 32-bit address has above its offset.
NUMBER_BITS = {"t": 53, "frame": 20, "source": 20}


class Trace:
    """The header is read at once. `notices` says what is missing, once `events` has finished."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.name = name
        self.notices: list[str] = []
        self.end: Record = {}
        self.time = 0
        self.count = 0
        self.damaged: list[tuple[int, str]] = []
        self.last_line = 0
        self.lines = self.read_lines(file)
        self.header = self.read_header()

    def refuse(self, why: str) -> UsageError:
        return UsageError(f"{self.name}: {why}")

    def read_lines(self, file: IO[bytes]) -> Iterator[str]:
        try:
            text = decoded(file)
            for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), 1):
                if not line.isspace():
                    self.last_line = number
                    yield line
        except (EOFError, zlib.error, gzip.BadGzipFile):
            if not self.last_line:
                raise self.refuse("the gzip data is damaged or cut off") from None
            self.notices.append(f"The gzip data is damaged or cut off after line {self.last_line}.")

    def read_header(self) -> Record:
        line = next(self.lines, None)
        if line is None:
            raise self.refuse("the file is empty")
        try:
            header = parse(line)
        except ValueError:
            if FORMAT in line[:40]:
                raise self.refuse(f"line {self.last_line}, the header, is damaged") from None
            header = {}
        if header.get("format") != FORMAT:
            raise self.refuse("not a trace: it lacks the header that `faultline run --trace` "
                              "writes on the first line")
        version = header.get("version")
        if type(version) is not int or version < 1:
            raise self.refuse("the header has no valid version")
        if version > VERSION:
            raise self.refuse(f"this is a version {version} trace, and this Faultline reads up to "
                              f"version {VERSION}; use a later release")
        return header

    def events(self) -> Iterator[Record]:
        """The events of the kinds that we know, each with valid fields, in order of time."""
        for line in self.lines:
            try:
                record = parse(line)
                if self.end or (record.get("format") == FORMAT and "event" not in record):
                    self.notices.append(f"The trace is over before line {self.last_line}. "
                                        "That line and the rest are left out.")
                    break
                if self.accept(record):
                    yield record
            except ValueError as error:
                self.damaged.append((self.last_line, str(error)))
        self.note_losses()

    def accept(self, record: Record) -> bool:
        kind = record.get("event")
        if type(kind) is not str:
            raise ValueError("it names no event")
        if kind == "end":
            self.end = record
            return False
        for field, valid in CHECKS.get(kind, ()):
            if not valid(record.get(field)):
                raise ValueError(f"its '{field}' is missing or wrong")
        self.count += 1
        if kind not in CHECKS:
            return False
        if record["t"] < self.time:
            raise self.refuse(f"line {self.last_line}: time goes back, from {self.time} to "
                              f"{record['t']}; events must stay in the order they were written")
        self.time = record["t"]
        return True

    def note_losses(self) -> None:
        if not self.end:
            cut = bool(self.damaged) and self.damaged[-1][0] == self.last_line
            if cut:
                self.damaged.pop()
            self.notices.append(f"The trace is truncated: it stops {'in' if cut else 'after'} line "
                                f"{self.last_line}, with no end record. What it has is shown.")
        elif self.end.get("complete") is False:
            self.notices.append(f"The trace is truncated: the run was cut short "
                                f"({str(self.end.get('ending'))[:20]}). What it has is shown.")
        if self.damaged:
            self.notices.append(describe_damage(self.damaged))
        written, lost = (self.end.get(key) for key in ("events", "lost"))
        if type(lost) is int and lost > 0:
            self.notices.append(f"Events lost while tracing: {lost}. Frames may be shown wrongly.")
        if type(written) is int and not 0 <= written - self.count <= len(self.damaged):
            self.notices.append(f"The file has {self.count} events, but {written} were written. "
                                "Frames may be shown wrongly.")


def describe_damage(damaged: list[tuple[int, str]]) -> str:
    number, why = damaged[0]
    others = f" So are {len(damaged) - 1} more, up to line {damaged[-1][0]}."
    if len(damaged) == 2:
        others = f" So is line {damaged[-1][0]}."
    return (f"Line {number} is damaged ({why}) and left out.{others if damaged[1:] else ''} "
            "Frames may be shown wrongly from there.")


def parse(line: str) -> Record:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        raise ValueError("it is not JSON") from None
    if not isinstance(record, dict):
        raise ValueError("it is not a JSON object")
    return record


def check_for(field: str) -> Callable[[object], bool]:
    if field in TEXT_FIELDS:
        return lambda value: type(value) is str
    if field in BOOL_FIELDS:
        return lambda value: type(value) is bool
    limit = 1 << NUMBER_BITS.get(field, 32)
    return lambda value: type(value) is int and 0 <= value < limit


CHECKS = {kind: [(field, check_for(field)) for field in ("t", "pid", *fields)]
          for kind, fields in EVENT_FIELDS.items()}


class Peeked(io.RawIOBase):
    """A stream whose first bytes are known. Even a pipe's, which may come one at a time."""

    def __init__(self, file: IO[bytes] | gzip.GzipFile) -> None:
        self.start = self.unread = file.read(4)
        self.read_some = getattr(file, "read1", file.read)  # gives all that precedes any damage

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.unread or self.read_some(len(buffer))
        self.unread = b""
        buffer[:len(data)] = data
        return len(data)


def decoded(file: IO[bytes]) -> io.TextIOWrapper:
    stream = Peeked(file)
    if stream.start.startswith(b"\x1f\x8b"):
        stream = Peeked(gzip.GzipFile(fileobj=io.BufferedReader(stream)))
    encoding = json.detect_encoding(stream.start)
    return io.TextIOWrapper(io.BufferedReader(stream), encoding, errors="replace")
