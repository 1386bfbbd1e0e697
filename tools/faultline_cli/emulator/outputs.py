"""The files that a run writes: its counters, its trace, its references and those of --get."""
import contextlib
import json
import os
from pathlib import Path

from ..errors import UsageError
from ..machine import Machine, Result
from ..output_file import OutputFile, is_stream
from . import link
from .compiler import is_source
from .got_files import GotFiles
from .guest_files import split_sources
from .record_writer import RecordWriter
from .relay import Receivers
from .trace_writer import TraceWriter


class Outputs:
    """Entering checks that each file can be written. None is replaced before `finish`."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.receivers: Receivers = {}
        self.writers: list[tuple[TraceWriter | RecordWriter, OutputFile]] = []
        self.stats: OutputFile | None = None

    def __enter__(self) -> "Outputs":
        machine = self.machine
        check_distinct(machine)
        with contextlib.ExitStack() as stack:
            if machine.stats:
                self.stats = stack.enter_context(OutputFile("--stats", machine.stats))
            if machine.trace:
                file = stack.enter_context(OutputFile("--trace", machine.trace))
                trace = TraceWriter(file.write, machine)
                self.receivers |= {link.SCHEMA: trace.on_schema, link.EVENTS: trace.on_events}
                self.writers.append((trace, file))
            if machine.record:
                file = stack.enter_context(OutputFile("--record", machine.record))
                record = RecordWriter(file.write, machine, gzip=machine.record.suffix == ".gz")
                self.receivers |= {link.REFERENCES: record.on_references,
                                   link.LINES: record.on_lines}
                self.writers.append((record, file))
            self.got_files = GotFiles(machine, stack)
            self.receivers |= self.got_files.receivers
            self.cleanup = stack.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.cleanup.close()

    def finish(self, result: Result) -> None:
        """Keep what the run produced. If it never started, the old files stay."""
        if result.ending == "refused":
            return
        if self.stats and result.stats:
            self.stats.write(json.dumps(result.stats, indent=2).encode() + b"\n")
            self.stats.keep()
        for writer, file in self.writers:
            if writer.count or result.ending == "exit":
                writer.finish(result)
                file.keep()
        self.got_files.finish(result)


def check_distinct(machine: Machine) -> None:
    """No file may be written twice, or both read and written, except data that --get updates."""
    uses = [("--add", path) for word in machine.add for path in split_sources(word)]
    for flag, path in (("--swap-disk", machine.swap_disk), ("--stats", machine.stats),
                       ("--trace", machine.trace), ("--record", machine.record),
                       *(("--get", path) for _, path in machine.get)):
        if path is None or is_stream(path):
            continue
        for other_flag, other in uses:
            is_round_trip = (other_flag, flag) == ("--add", "--get") and not is_source(other)
            if same_place(path, other) and not is_round_trip:
                raise UsageError(f"{other_flag} and {flag} both name {path}")
        uses.append((flag, path))


def same_place(one: Path, other: Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)
