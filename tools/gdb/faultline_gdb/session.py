"""Set gdb up, connect it, and run the machine up to the program's first instruction."""
from pathlib import Path

import gdb

from . import absent, commands, crashes, kernel, printers, programs, reverse, step, stops, terminal
from . import unwind

SETTINGS = (
    "confirm off", "pagination off", "osabi none", "architecture i386", "debuginfod enabled off",
    "print inferior-events off", "print thread-events off", "remotetimeout 30",
    "trust-readonly-sections on",  # so code can be listed before its page is loaded
)


def start(socket: str, root: str, build: str, added: dict[str, str], replay: bool) -> None:
    for setting in SETTINGS:
        gdb.execute(f"set {setting}", to_string=True)
    gdb.execute(f"directory {programs.quoted(Path(root))}", to_string=True)
    terminal.quietly(f"file {programs.quoted(Path(build, kernel.FILE))}")
    terminal.quietly("skip file vectors.asm")  # `step` passes over a fault; `stepi` goes in
    programs.find(Path(build), added)
    unwind.install()
    printers.install()
    commands.install()
    absent.Print()
    programs.Running()
    gdb.events.breakpoint_created.connect(programs.guard)
    gdb.events.stop.connect(stops.on_stop)

    with stops.unreported():
        terminal.quietly(f"target remote {socket}")
        started = boot()
    if not started:
        gdb.execute("quit 1")
    crashes.watch(replay)
    if replay:
        allow_reverse()
    greet()


def boot() -> bool:
    """A new process leaves the kernel by trap_leave and an IRET, as if from a trap."""
    for place in (kernel.function("trap_leave"), step.iret()):
        gdb.Breakpoint(f"*{place:#x}", internal=True, temporary=True).silent = True
        terminal.quietly("continue")
        if not kernel.is_running():
            return False
    terminal.quietly("stepi")
    stops.settle()
    return True


def allow_reverse() -> None:
    reverser = reverse.Reverser(commands.catcher)

    def prepare(_argument: str) -> None:
        """Aim reverse-continue at an eviction. That command calls this itself."""
        reverser.prepare()
    commands.Subcommand("faultline-before-reverse", prepare)
    gdb.execute("define hook-reverse-continue\nfaultline-before-reverse\nend")


def greet() -> None:
    terminal.say(f"{kernel.who(kernel.current_pid())} is stopped before its first instruction, "
                 f"at 0x{kernel.register('eip'):08x}. Try `help vm`.")
    if programs.added and programs.loaded not in programs.added:
        programs.load(programs.added[0])
        terminal.say(f"The symbols are those of {programs.loaded}, which has yet to start.")
