"""faultline run: boot the kernel, and run one command or the shell."""
import argparse
import shlex
from pathlib import Path

from .. import launch
from ..arguments import Parser, seconds, whole_number
from ..errors import Interrupted, UsageError, complain
from ..machine import Machine

USAGE = "%(prog)s [OPTION...] [KEY=VALUE...] [-- COMMAND [ARG...]]"
DESCRIPTION = """\
With a command: boot, run it in virtual time, and power off.
Without one: a shell, in real time. Ctrl-] quits."""
EPILOG = """\
examples:
  faultline run frames=64 policy=clock -- thrash
  faultline run --add prog.c --stats stats.json -- /prog

exit status: the command's own, or 128+N if signal N ended it; 2 wrong usage;
124 time-out; 125 panic or failed start; 126 not runnable; 127 not found"""


def main(argv: list[str]) -> int:
    parser = Parser("run", usage=USAGE, description=DESCRIPTION, epilog=EPILOG)
    add_arguments(parser)
    machine = machine_from(parse(parser, argv))
    try:
        result = launch.run(machine)
    except Interrupted as interruption:
        if interruption.doing:
            complain(f"interrupted\n{interruption.doing}")
        raise
    if result.problem:
        complain(result.problem)
    if machine.stats and not result.stats and result.ending != "refused":
        complain(f"{machine.stats} was not written: the run ended before the counters were sent")
    return result.status


def add_arguments(parser: Parser) -> None:
    add = parser.add_argument
    add("options", nargs="*", metavar="KEY=VALUE",
        help="kernel options, such as frames=64; `faultline run -- vmctl` lists them")
    add("--add", action="append", default=[], type=Path, metavar="FILE",
        help="put a file or a folder in the guest's /; x.c, x.cpp or x.c,y.c is compiled to /x; "
             "repeatable")
    add("--cflags", action="extend", default=[], type=shlex.split, metavar="FLAGS",
        help="more flags for the compiler, such as '-O2 -DSIZE=8'")
    add("--get", action="append", default=[], type=name_and_file, metavar="NAME=FILE",
        help="after the run, copy the guest's file NAME to FILE; repeatable")
    add("--checked", action="store_true",
        help="boot the slower kernel that checks itself more, to find a bug in your changes")
    add("--mem", type=whole_number(1, 65536), default=Machine.memory_mib, metavar="MIB",
        help="the guest's RAM (default %(default)s)")
    add("--grub", action="store_true", help="boot an ISO through GRUB")
    add("--vga", action="store_true", help="also show the VGA console in a window")
    add("--shift", type=whole_number(0, 10), metavar="N",
        help="virtual time, with 2^N ns an instruction (default 0 with a command)")
    add("--realtime", action="store_true", help="follow the host's clock (default in the shell)")
    add("--stats", type=Path, metavar="FILE", help="write the run's counters, as JSON")
    add("--trace", type=Path, metavar="FILE", help="write every paging event, as JSON Lines")
    add("--record", type=Path, metavar="FILE",
        help="write the command's page references, for `faultline sim`; FILE.gz is compressed")
    add("--swap-disk", type=Path, metavar="FILE", help="swap to this image, made by mkswap")
    add("--timeout", type=seconds, metavar="SECONDS", help="give up after this much host time")


def name_and_file(text: str) -> tuple[str, Path]:
    name, _, file = text.partition("=")
    if not name or not file:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=FILE, as in: /tmp/out=result.txt")
    return name, Path(file)


def parse(parser: Parser, argv: list[str]) -> argparse.Namespace:
    """Whatever follows the first -- is the command, and argparse never sees it."""
    split = argv.index("--") if "--" in argv else len(argv)
    arguments = parser.parse_intermixed_args(with_cflags_joined(argv[:split]))
    arguments.command = argv[split + 1:]
    if split < len(argv) and not arguments.command:
        raise UsageError("no command follows --")
    return arguments


def with_cflags_joined(words: list[str]) -> list[str]:
    """In `--cflags -O2`, argparse would take -O2 for an option of ours."""
    rest = iter(words)
    return [f"{word}={next(rest, '')}" if word == "--cflags" else word for word in rest]


def machine_from(arguments: argparse.Namespace) -> Machine:
    for word in arguments.options:
        if "=" not in word[1:]:
            raise UsageError(f"'{word}' is not KEY=VALUE; a command goes after --, "
                             "as in: faultline run -- echo hi")
    if arguments.realtime and arguments.shift is not None:
        raise UsageError("choose one of --shift and --realtime")
    if arguments.record and not arguments.command:
        raise UsageError("--record needs a command to record, after --")
    shift = arguments.shift
    if shift is None and arguments.command and not arguments.realtime:
        shift = 0
    return Machine(
        command=arguments.command, options=arguments.options, add=arguments.add,
        memory_mib=arguments.mem, grub=arguments.grub, vga=arguments.vga,
        swap_disk=arguments.swap_disk, timeout=arguments.timeout, shift=shift,
        icount="sleep=off" if arguments.command else "sleep=on",
        stats=arguments.stats, trace=arguments.trace, record=arguments.record,
        checked=arguments.checked, cflags=arguments.cflags, get=arguments.get)
