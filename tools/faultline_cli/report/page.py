"""Make the replay page: tools/replay's files and the trace, in one HTML file."""
import base64
import json
import re
import shlex
import sys
import zlib
from array import array
from pathlib import Path

from ..errors import printable
from ..tree import ROOT
from . import frames
from .model import Replay
from .trace_reader import BOOL_FIELDS, EVENT_FIELDS, PID_FIELDS, TEXT_FIELDS

SOURCES = ROOT / "tools/replay"
SIGNATURE = b'<meta name="generator" content="faultline report">'
INCLUSION = re.compile(r'<script src="([^"]+)"></script>|<link rel="stylesheet" href="([^"]+)">')


def page(replay: Replay) -> bytes:
    return single_file(SOURCES / "page.html", describe(replay))


def single_file(html: Path, data: object, libraries: Path | None = None) -> bytes:
    """The page with its scripts and styles inside it, and `data` in place of "data.json".

    A file that is not found from the page's own folder is taken from `libraries`.
    """
    def source(name: str) -> str:
        path = html.parent / name
        return (libraries / name if libraries and not path.exists() else path).read_text("utf-8")

    def inline(match: re.Match[str]) -> str:
        script, style = match.groups()
        if style:
            return f"<style>\n{source(style)}</style>"
        if script == "data.json":
            # Without a "<", no text of the user's can close the element or open a comment.
            text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
            return f'<script id="data" type="application/json">{text}</script>'
        return f"<script>\n{source(script)}</script>"

    return INCLUSION.sub(inline, source(html.name)).encode()


def describe(replay: Replay) -> dict[str, object]:
    """What tools/replay/trace.js reads."""
    tables = {"events": replay.events, "faults": replay.faults, "changes": replay.frames.changes}
    return {
        "command": command_line(replay),
        "notices": [shown(notice) for notice in replay.trace.notices],
        "processes": [{"pid": each.pid, "name": shown(each.name)} for each in replay.processes],
        "texts": [shown(text) for text in replay.texts],
        "kinds": list(EVENT_FIELDS.items()),
        "fieldTypes": {**dict.fromkeys(TEXT_FIELDS, "text"), **dict.fromkeys(BOOL_FIELDS, "bool"),
                       **dict.fromkeys(PID_FIELDS, "process")},
        "statuses": frames.STATUSES,
        "flags": frames.FLAGS,
        "times": pack(replay.times),
        "tables": {name: {column: pack(table.column(column)) for column in table.names}
                   for name, table in tables.items()},
    }


def command_line(replay: Replay) -> str:
    options, command = (words if isinstance(words, list) else []
                        for words in map(replay.trace.header.get, ("options", "command")))
    words = [*options, "--", *command] if options and command else options + command
    return shown(shlex.join(map(str, words))) or "the shell"


def shown(text: str) -> str:
    """Control characters, and bytes that were not UTF-8, are spelled out."""
    text = re.sub("[\udc80-\udcff]", lambda match: f"\\x{ord(match[0]) & 0xFF:02x}", text)
    return printable(text).replace("\n", "\\n")


def pack(numbers: "array[int] | array[float]") -> str:
    """Little-endian, and all the first bytes before all the second: that deflates far better."""
    raw, size = numbers.tobytes(), numbers.itemsize
    order = range(size) if sys.byteorder == "little" else reversed(range(size))
    return base64.b64encode(zlib.compress(b"".join(raw[i::size] for i in order), 3)).decode()
