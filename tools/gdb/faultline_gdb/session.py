"""Set gdb up, connect it, and run the machine up to the program's first instruction."""
import contextlib
from collections.abc import Callable
from pathlib import Path

import gdb

from . import absent, breakpoints, commands, crashes, kernel, printers, programs, reverse, step
from . import stops, terminal, unwind
from .probes import Listeners

SETTINGS = (
    "confirm off", "pagination off", "osabi none", "architecture i386", "debuginfod enabled off",
    "print inferior-events off", "print thread-events off", "remotetimeout 30",
    "trust-readonly-sections on",  # so code can be listed before its page is loaded
)


def start(socket: str, root: str, build: str, kernel_file: str, added: dict[str, str],
          replay: bool, at_boot: bool) -> None:
    for setting in SETTINGS:
        gdb.execute(f"set {setting}", to_string=True)
    gdb.execute(f"directory {programs.quoted(Path(root))}", to_string=True)
    terminal.quietly(f"file {programs.quoted(Path(kernel_file))}")
    terminal.quietly("skip file vectors.asm")  # `step` passes over a fault; `stepi` goes in
    programs.find(Path(build), added)
    unwind.install()
    printers.install()
    commands.install()
    breakpoints.install()
    absent.Print()
    gdb.events.stop.connect(crashes.on_stop)
    gdb.events.stop.connect(stops.on_stop)

    with stops.unreported():
        terminal.quietly(f"target remote {socket}")
        crashes.watch(replay)
        arrived = run_to_kernel() if at_boot else run_to_program()
    crashes.booting = False
    if not kernel.is_running():
        gdb.execute("quit 1")
    if not arrived:
        tell_early_stop()
        return
    stops.settle()
    if replay:
        allow_reverse()
    greet(at_boot)
    if not at_boot:
        with contextlib.suppress(gdb.error):  # The program may have no debug information.
            terminal.quietly("list main,main")  # so that `break 8` means a line of that file


def run_to(address: int) -> bool:
    """False if the machine stopped somewhere else, or for good."""
    goal = Listeners()
    goal.add(address, lambda: True)
    with contextlib.suppress(KeyboardInterrupt):
        terminal.quietly("continue")
    goal.delete()
    return kernel.is_running() and kernel.register("eip") == address


def run_to_kernel() -> bool:
    """Uses the remote protocol's own packets. Editors fail if gdb tells them, in the middle of
    their set-up commands, that the machine is running."""
    place = f"{kernel.function('kernel_main'):x},1"
    terminal.send_packet(f"Z0,{place}")
    if not terminal.send_packet("c").startswith(b"T"):  # The machine has stopped for good.
        gdb.execute("quit 1")
    terminal.send_packet(f"z0,{place}")
    terminal.quietly("maintenance flush register-cache")
    return kernel.register("eip") == kernel.function("kernel_main")


def run_to_program() -> bool:
    """A new process leaves the kernel by trap_leave and an IRET, as if from a trap."""
    if not (run_to(kernel.function("trap_leave")) and run_to(step.iret())):
        return False
    terminal.quietly("stepi")
    return True


def tell_early_stop() -> None:
    """The cause is a crash or Ctrl-C."""
    crashed = bool(stops.pending)
    terminal.tell_proxy("newline")
    terminal.say("The machine stopped before the program's first instruction. "
                 "`faultline debug --boot` stops earlier, so that you can set breakpoints.")
    stops.settle()
    terminal.show("frame")
    if crashed:
        terminal.tell_proxy("failed")
        refuse_first_continue()


def refuse_first_continue() -> None:
    """`--ex continue` is meant to run up to a crash, and must not run past this one."""
    refusals = ["The kernel has failed already, and is stopped at that place. `bt` shows it, and "
                "another `continue` goes on."]

    def refuse() -> None:
        if refusals:
            raise gdb.GdbError(refusals.pop())
    before("continue", refuse)


def allow_reverse() -> None:
    before("reverse-continue", reverse.Reverser(commands.catcher).prepare)


def before(command: str, action: Callable[[], None]) -> None:
    """Do `action` whenever the user gives one of gdb's own commands."""
    def hook(_argument: str) -> None:
        """For the extension's own use."""
        action()
    commands.Subcommand(f"faultline-before-{command}", hook)
    gdb.execute(f"define hook-{command}\nfaultline-before-{command}\nend")


def greet(at_boot: bool) -> None:
    if at_boot:
        terminal.say("The kernel is stopped at the start of kernel_main. Try `help vm`.")
    else:
        terminal.say(f"{kernel.who(kernel.current_pid())} is stopped before its first instruction, "
                     f"at 0x{kernel.register('eip'):08x}. Try `help vm`.")
    if programs.added and programs.loaded not in programs.added:
        programs.load(programs.added[0])
        terminal.say(f"The symbols are those of {programs.loaded}, which has yet to start.")
