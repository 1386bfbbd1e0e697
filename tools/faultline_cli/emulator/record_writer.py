"""Write a recording, the text that `faultline sim` reads.

QEMU's plugin sends finished lines. The kernel, when it single-steps, sends encoded references.
"""
import json
import re
import time
import zlib
from collections.abc import Callable

from ..errors import complain
from ..machine import Machine, Result

ENTRIES = 64
WRITE = 0x40
NEW_BLOCK = re.compile(rb"([\x80-\xff]...)", re.DOTALL)
BLOCK_SIZE = 64
LINE_SIZE = len("08048000 R\n")
PROGRESS_SECONDS = 5
GZIP = 16 + zlib.MAX_WBITS


class RecordWriter:
    def __init__(self, write: Callable[[bytes], None], machine: Machine, gzip: bool) -> None:
        self.write = write
        self.compressor = zlib.compressobj(1, wbits=GZIP) if gzip else None
        self.count = 0
        self.last_progress = 0.0
        # The line that each byte without a new block stands for.
        self.lines = [b""] * (2 * ENTRIES)
        for entry in range(ENTRIES):
            self.set_entry(entry, 0)
        self.header = (f"# faultline references 1\n# command: {json.dumps(list(machine.command))}\n"
                       f"# options: {json.dumps(list(machine.options))}\n").encode()

    def set_entry(self, entry: int, tag: int) -> None:
        address = (tag * ENTRIES + entry) * BLOCK_SIZE
        self.lines[entry] = b"%08x R\n" % address
        self.lines[entry | WRITE] = b"%08x W\n" % address

    def on_references(self, payload: bytes) -> None:
        """Python runs once for each change of the table; `map` does the references between."""
        line_for = self.lines.__getitem__
        pieces = NEW_BLOCK.split(payload)
        lines = list(map(line_for, pieces[0]))
        for change, repeats in zip(pieces[1::2], pieces[2::2]):
            self.set_entry(change[0] % ENTRIES, int.from_bytes(change[1:], "little"))
            lines.append(line_for(change[0] & 0x7F))
            lines += map(line_for, repeats)
        self.on_lines(b"".join(lines))

    def on_lines(self, lines: bytes) -> None:
        if not self.count:  # The time spent building and booting doesn't make a run long.
            self.last_progress = time.monotonic()
        self.count += len(lines) // LINE_SIZE
        self.emit(lines)
        # Whole lines, since the command may be writing to the same terminal.
        if time.monotonic() - self.last_progress >= PROGRESS_SECONDS:
            self.last_progress = time.monotonic()
            complain(f"recorded {self.count / 1e6:,.1f} million references so far")

    def finish(self, result: Result) -> None:
        cut_short = "" if result.ending == "exit" else f", cut short ({result.ending})"
        self.emit(f"# end: {self.count} references, status {result.status}{cut_short}\n".encode())
        if self.compressor:
            self.write(self.compressor.flush())

    def emit(self, text: bytes) -> None:
        text, self.header = self.header + text, b""
        self.write(self.compressor.compress(text) if self.compressor else text)
