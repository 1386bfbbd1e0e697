"""faultline sim: run replacement policies over a reference string.

For other commands, `results(["--frames", "3,4", "1", "2", "3"])` gives what --json would print.
"""
import argparse
import contextlib
import re
import sys
from pathlib import Path

from ..arguments import Parser, whole_number
from ..errors import UsageError
from . import engine, output, words
from .engine import Outcome, Row

MAX_SIZE = 1 << 40
MAX_COST = 1e15
EXAMPLES = """\
examples:
  faultline sim --policy fifo --frames 3,4 1 2 3 4 1 2 5 1 2 3 4 5
  faultline sim --mmu --policy clock-dirty --frames 4 1w 2 3 4w 1 2 5 1w
  faultline sim --policy ws --window 3 --warm '4 3 0' 2 2 3 1 2 4 2 4 0 3
  faultline sim --why policy=aging frames=3 'Reference string: 7, 0, 1, 2, 0, 3.'
  faultline sim --policy vmin --window 0-20 --fault-cost 10 --hold-cost 2 --file gcc.trace.gz
  faultline sim --policy lru,clock,opt --frames 1-64 --file gcc.trace.gz --plot curve.svg
  faultline sim --working-set --window 1000,10000 --file gcc.trace.gz --plot ws.svg
  faultline sim --policy lru --page-size 512-4M --memory 8M --file gcc.trace.gz"""


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    with contextlib.ExitStack() as stack:
        if arguments.plot:
            from . import plot
            from ..output_file import OutputFile
            picture = stack.enter_context(OutputFile("--plot", arguments.plot))
        outcome = simulate(arguments)
        if arguments.plot:
            picture.write(plot.draw(outcome.rows, arguments))
            picture.keep()
    sys.stdout.buffer.write(output.render(outcome, arguments).encode())
    return 0


def results(argv: list[str]) -> list[Row]:
    return simulate(parse(["--json", *argv])).rows


def simulate(arguments: argparse.Namespace) -> Outcome:
    with engine.open_trace(arguments) as trace:
        if arguments.mmu:
            from . import mmu
            return mmu.simulate(arguments, trace)
        if arguments.sweep:
            from . import page_sizes
            return page_sizes.sweep(arguments, trace)
        return engine.simulate(arguments, trace)


class SimParser(Parser):
    def format_help(self) -> str:
        self.epilog = f"{engine.policy_help()}\n\n{EXAMPLES}"
        return super().format_help()

    def valued_options(self) -> list[str]:
        return [flag for action in self._actions if action.nargs != 0
                for flag in action.option_strings]


def make_parser() -> SimParser:
    parser = SimParser("sim", usage="%(prog)s [OPTION...] (REFERENCE... | --file PATH)",
                       description="Run page-replacement policies over a reference string.\n"
                                   "An option may also be written as in `run`: frames=3.")
    add = parser.add_argument
    add("references", nargs="*", metavar="REFERENCE",
        help="a page's number or name; 3w or a:w is a write")
    add("--file", action="append", metavar="PATH",
        help="a trace in any of the usual forms; - is standard input")
    add("--format", choices=["auto", "pages", "addresses", "decimal", "characters"], default="auto",
        help="what the numbers are: pages, hexadecimal addresses or decimal addresses; with "
             "characters, each digit or letter is a page")
    add("--column", metavar="NAME",
        help="the name or number of the column that holds the references; all reads a list")
    add("--columns", metavar="A,B",
        help="what each column holds: page, address, pid, op, write, read, dinero, or - to ignore")
    add("--skip", type=whole_number(0, 1_000_000), metavar="N", help="leave out the first N lines")
    add("--encoding", metavar="NAME", help="of a file that isn't Unicode, such as CP949 or GBK")
    add("--policy", action="append", metavar="A,B", help="or all (default: fifo,lru,clock,opt)")
    add("--frames", action="append", metavar="N", help="such as 3, 3,4 or 1-64")
    add("--window", action="append", metavar="N",
        help="for ws, pff, vmin and wsclock, or a list (default: 100); the working set then "
             "holds the pages of the last N+1 references")
    add("--last", action="append", metavar="N",
        help="in place of --window: a window of exactly N references")
    add("--warm", metavar="'REFS'", help="references made before counting starts")
    add("--tick", type=whole_number(1, 2**32 - 1), metavar="N",
        help="references between the ticks of aging, nfu and nru (default: the number of frames)")
    add("--seed", type=whole_number(0, 2**32 - 1), metavar="N", help="for random (default: 1)")
    add("--page-size", type=page_sizes, metavar="BYTES",
        help="for addresses (default: 4096); a list, or a range such as 512-4M, is a sweep")
    add("--memory", type=size, metavar="BYTES",
        help="in place of --frames: as many frames as fit, at each page size")
    add("--working-set", action="store_true",
        help="give the frames held over time, by ws unless --policy is given")
    add("--fault-cost", type=cost, metavar="R", help="add a cost column: R for each fault...")
    add("--hold-cost", type=cost, metavar="U",
        help="...plus U for holding one page for one reference (default: 1)")
    add("--why", "--explain", action="store_true", help="say for each fault why that victim")
    add("--mmu", action="store_true", help="boot the kernel, and count real page faults")
    add("--plot", type=Path, metavar="FILE", help="also draw the results, as .svg or .png")
    forms = parser.add_mutually_exclusive_group()
    for form, text in (("table", "the frame-by-frame table (default for a short string)"),
                       ("summary", "a line for each run (default for a long one)"),
                       ("csv", "comma-separated values"), ("json", "a list of objects")):
        forms.add_argument(f"--{form}", dest="form", action="store_const", const=form, help=text)
    return parser


def parse(argv: list[str]) -> argparse.Namespace:
    parser = make_parser()
    arguments = parser.parse_args(words.tidy(argv, parser.valued_options()))
    if len(arguments.file or ()) > 1:
        raise UsageError("--file is given twice, but a run reads one trace; to join several, use "
                         "cat A B | faultline sim --file -")
    arguments.file = arguments.file and arguments.file[0]
    for name in ("policy", "frames", "window", "last"):
        values = getattr(arguments, name)
        setattr(arguments, name, values and ",".join(values))
    if arguments.policy is None:
        arguments.policy = "ws" if arguments.working_set else "fifo,lru,clock,opt"
    arguments.sweep = bool(arguments.memory) or len(arguments.page_size or ()) > 1
    check(arguments)
    return arguments


def check(arguments: argparse.Namespace) -> None:
    references = arguments.references
    if bool(references) == (arguments.file is not None):
        raise UsageError("give references, such as 1 2 3w, or --file PATH, but not both")
    if arguments.format == "auto":
        words.refuse_file_names(references)
    if arguments.window and arguments.last:
        raise UsageError("give --window or --last, but not both")
    if arguments.hold_cost is not None and arguments.fault_cost is None:
        raise UsageError("--hold-cost needs --fault-cost as well")
    if arguments.why and (arguments.sweep or arguments.form in ("summary", "csv")):
        raise UsageError("--why goes with the table or --json, and with one --page-size")
    if arguments.memory and arguments.frames:
        raise UsageError("give --memory or --frames, but not both")
    if arguments.sweep and (arguments.mmu or arguments.working_set or arguments.form == "table"):
        raise UsageError("--mmu, --working-set and --table take one --page-size, and no --memory")
    for bytes_ in arguments.page_size or ():
        if bytes_ & (bytes_ - 1) and arguments.format != "decimal":
            raise UsageError(f"--page-size {bytes_} is not a power of two, as it must be except "
                             "with --format decimal")
    if arguments.plot and arguments.plot.suffix.lower() not in (".svg", ".png"):
        raise UsageError(f"--plot {arguments.plot}: the name must end in .svg or .png")


def cost(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) <= MAX_COST:
            return float(text)
    raise argparse.ArgumentTypeError(f"'{text}' is not a number from 0 to {MAX_COST:g}")


def size(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,13})(?:([kmg])i?)?b?", text.strip().lower())
    value = int(match[1]) << 10 * " kmg".index(match[2] or " ") if match else 0
    if not 2 <= value <= MAX_SIZE:
        raise argparse.ArgumentTypeError(f"'{text}' is not a size from 2 to 1024G, such as 4K")
    return value


def page_sizes(text: str) -> list[int]:
    """A range doubles from its first size to its last."""
    sizes: list[int] = []
    for item in text.split(","):
        first, dash, last = item.partition("-")
        low, high = size(first or item), size(last if dash else first)
        if low > high:
            raise argparse.ArgumentTypeError(f"'{item}' runs backwards")
        sizes += (low << shift for shift in range((high // low).bit_length()))
    return sorted(set(sizes))
