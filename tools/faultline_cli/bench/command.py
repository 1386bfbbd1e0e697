"""faultline bench: what paging costs, on Faultline and on Linux in the same machine."""
import argparse
import json
import os
import platform
import re
import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path

from ..arguments import Parser, whole_number
from ..emulator import qemu
from ..errors import Failure, UsageError
from ..tree import built, run_tool, version
from . import fetch, load, recording, rows, sweep, tables, tests
from .jobs import Faultline, compile_program
from .linux import Linux
from .measure import Bench, Figures, progress

GROUPS = rows.GROUPS | {"readahead": sweep.ROWS, "record": recording.ROWS, "load": load.ROWS}
REPORT_VERSION = 1
HOW_TO_FETCH = "`faultline bench --fetch-linux` fetches Debian's Linux through apt, without root"

ROW_LIST = "".join(textwrap.fill(" ".join(names), 100, initial_indent=f"  {group:12}",
                                 subsequent_indent=" " * 14, break_on_hyphens=False) + "\n"
                   for group, names in GROUPS.items())
EPILOG = f"""A ROW is a table or one of its rows. Without any, all are measured.
{ROW_LIST}
KEY=VALUE words are options for Faultline's kernel. For example:
  faultline bench swap --instructions --no-linux policy=aging"""


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser("bench", epilog=EPILOG, description=(
        "Run one program on Faultline and, once it has been fetched, on Linux in the same QEMU.\n"
        "Print the guest instructions and the host time that each operation takes."))
    parser.add_argument("words", nargs="*", metavar="ROW|KEY=VALUE", help="see below")
    timing = parser.add_mutually_exclusive_group().add_argument
    timing("--instructions", action="store_true", help="leave out host time, which is quicker")
    timing("--repeats", type=whole_number(1, 100), metavar="N",
           help="boot each kernel N times for host time (default 3)")
    linux = parser.add_mutually_exclusive_group().add_argument
    linux("--fetch-linux", action="store_true",
          help="first fetch Debian's Linux through apt, into ~/.cache/faultline")
    linux("--no-linux", action="store_true", help="measure Faultline alone")
    output = parser.add_mutually_exclusive_group().add_argument
    output("--json", action="store_true", help="print one JSON object")
    output("--markdown", action="store_true", help="print the tables in Markdown")
    output("--linux-tests", action="store_true",
           help="measure nothing, but run the programs of tests/linux on Linux")
    arguments = parser.parse_intermixed_args(argv)
    if arguments.linux_tests and (arguments.words or arguments.no_linux or arguments.instructions
                                  or arguments.repeats):
        raise UsageError("--linux-tests goes with nothing but --fetch-linux")
    return arguments


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    names = choose_rows([word for word in arguments.words if "=" not in word])
    if arguments.fetch_linux:
        progress(f"fetching Linux into {fetch.cache_folder()}\n")
        fetch.fetch()
    if arguments.linux_tests:
        if not fetch.is_cached():
            raise Failure(f"--linux-tests needs Linux; {HOW_TO_FETCH}")
        return tests.run_on_linux()
    report = measure(names, [word for word in arguments.words if "=" in word],
                     0 if arguments.instructions else arguments.repeats or 3,
                     fetch.is_cached() and not arguments.no_linux)
    print(json.dumps(report, indent=2) if arguments.json else render(report, arguments.markdown),
          flush=True)
    if not report["linux"] and not arguments.no_linux:
        progress(f"\nFor the comparison, {HOW_TO_FETCH}.\n")
    return 0


def render(report: Figures, markdown: bool) -> str:
    draw = tables.as_markdown if markdown else tables.as_text
    return "\n\n".join([tables.render(report, markdown),
                        *map(draw, sweep.tables(report["sweep"])),
                        *map(draw, recording.tables(report["record"])),
                        *map(draw, load.tables(report["load"]))])


def choose_rows(words: Sequence[str]) -> list[str]:
    known = [name for names in GROUPS.values() for name in names]
    for word in words:
        if word not in known and word not in GROUPS:
            raise UsageError(f"unknown row '{word}'; choose from\n{ROW_LIST.rstrip()}")
    return [name for word in words for name in GROUPS.get(word, [word])] or known


def measure(names: Sequence[str], options: list[str], repeats: int, with_linux: bool) -> Figures:
    host = describe_host()
    with tempfile.TemporaryDirectory("", "faultline-") as folder:
        program = compile_program("tools/bench", Path(folder, "bench"))
        linux = Linux([program, compile_program("tools/bench/linux", Path(folder, "limit")),
                       *built("user/thrash")]) if with_linux else None
        bench = Bench(Faultline(program, options), linux, repeats)
        figures = bench.measure(names) | {"sweep": sweep.measure(names, bench.kernels)}
    # Recording has no measure but host time, so --instructions leaves it out.
    figures["record"] = recording.measure(names if repeats else [], options, repeats)
    figures["load"] = load.measure(names, options)
    return {"version": REPORT_VERSION, "faultline": version(), "options": options,
            "linux": linux.version if linux else None, "host": host, "repeats": repeats, **figures}


def describe_host() -> Figures:
    """The load is taken before we add to it."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    release = re.search(r"version (\S+)", run_tool([qemu.PROGRAM, "--version"]).stdout)
    return {"cpu": model[1] if model else platform.machine(), "cores": os.cpu_count(),
            "load": os.getloadavg()[0], "qemu": release[1] if release else "unknown"}
