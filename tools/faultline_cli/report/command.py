"""Turn a trace from `faultline run --trace` into one HTML file that replays it, offline."""
import argparse
import contextlib
import os
import sys
from pathlib import Path

from ..arguments import Parser
from ..emulator.outputs import same_place
from ..errors import UsageError, complain
from ..output_file import OutputFile, is_stream
from . import page, perfetto
from .model import Replay
from .trace_reader import Trace

EXAMPLE = """example:
  faultline run --trace run.jsonl frames=48 -- thrash -n 2 -s 128K
  faultline report run.jsonl -o run.html"""

STANDARD_INPUT = Path("/dev/stdin")


def parser() -> Parser:
    result = Parser("report", description=__doc__, epilog=EXAMPLE)
    result.add_argument("trace", metavar="TRACE",
                        help="the trace, which may be gzip-compressed; - is standard input")
    result.add_argument("-o", "--output", metavar="PAGE.html",
                        help="where the page goes; - is standard output. With neither this nor "
                             "--perfetto, beside TRACE and ending in .html")
    result.add_argument("--perfetto", metavar="FILE.json",
                        help="write Chrome's trace-event JSON, which Perfetto opens")
    return result


def main(argv: list[str]) -> int:
    arguments = parser().parse_args(argv)
    source = STANDARD_INPUT if arguments.trace == "-" else Path(arguments.trace)
    with contextlib.ExitStack() as stack:
        try:
            file = sys.stdin.buffer if arguments.trace == "-" else stack.enter_context(
                source.open("rb"))
        except OSError as error:
            raise UsageError(f"{source}: {error.strerror}") from None
        trace = Trace("standard input" if arguments.trace == "-" else str(source), file)
        paths = output_paths(arguments, source)
        outputs = {flag: stack.enter_context(OutputFile(flag, path))
                   for flag, path in paths.items()}
        write(Replay(trace), outputs)
    for notice in trace.notices:
        complain(f"{trace.name}: {notice}")
    if arguments.output is None and "--output" in paths:
        complain(f"wrote {paths['--output']}")
    return 0


def write(replay: Replay, outputs: dict[str, OutputFile]) -> None:
    if "--output" in outputs:
        outputs["--output"].write(page.page(replay))
    if "--perfetto" in outputs:
        for part in perfetto.export(replay):
            outputs["--perfetto"].write(part)
    for output in outputs.values():
        output.keep()


def output_paths(arguments: argparse.Namespace, source: Path) -> dict[str, Path]:
    given = {"--output": arguments.output, "--perfetto": arguments.perfetto}
    paths = {flag: Path("/dev/stdout" if name == "-" else name)
             for flag, name in given.items() if name is not None}
    paths = paths or {"--output": default_page(source)}
    for flag, path in paths.items():
        if path.is_file() and os.path.samefile(path, source):
            raise UsageError(f"{flag} {path} would overwrite the trace")
    if len(paths) == 2 and same_place(*paths.values()):
        raise UsageError(f"--output and --perfetto both name {paths['--output']}")
    return paths


def default_page(source: Path) -> Path:
    """The user didn't choose this name, so it may replace only an earlier page."""
    if is_stream(source):
        raise UsageError("name the page with -o PAGE.html")
    path = (source.with_suffix("") if source.suffix == ".gz" else source).with_suffix(".html")
    if path.is_file():
        with path.open("rb") as file:
            if page.SIGNATURE not in file.read(1024):
                raise UsageError(f"{path} exists and is not a replay page; name the page with -o")
    return path
