"""The `vm` commands. Each function's docstring is its help."""
import inspect
import re
from collections.abc import Callable

import gdb

from . import addresses, catch, kernel, programs, step, terminal, views

Action = Callable[[str], None]

catcher = catch.Catcher()


class Vm(gdb.Command):
    """Look at virtual memory, and follow a page fault through its six steps.

For example: vm catch &x, continue, bt, and then vm step five times.
An ADDRESS is any expression, such as &x, &big[5000], buf + 8192 or $esp."""

    def __init__(self) -> None:
        super().__init__("vm", gdb.COMMAND_USER, prefix=True)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument:
            raise gdb.GdbError(f"There is no `vm {argument.split()[0]}`. Try `help vm`.")
        terminal.show("help vm")


class Subcommand(gdb.Command):
    def __init__(self, name: str, action: Action) -> None:
        self.__doc__ = inspect.getdoc(action)
        super().__init__(name, gdb.COMMAND_USER, gdb.COMPLETE_EXPRESSION)
        self.action = action

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not kernel.is_running():
            raise gdb.GdbError("The machine has stopped for good.")
        with terminal.plain_errors():
            self.action(argument.strip())


class Run(gdb.Command):
    """The machine is started already: use `continue`."""

    def __init__(self, name: str) -> None:
        super().__init__(name, gdb.COMMAND_RUNNING)

    def invoke(self, argument: str, from_tty: bool) -> None:
        raise gdb.GdbError("The machine is started already, so use `continue`. To start again, "
                           "quit and repeat the command.")


def split_pid(argument: str) -> tuple[str, int]:
    found = re.search(r"(?:^|\s)(?:pid|process)\s+(\d+)$", argument)
    if found and kernel.task_with(int(found[1])) is None:
        raise gdb.GdbError(f"There is no pid {found[1]}. `vm ps` lists them.")
    return (argument[:found.start()], int(found[1])) if found else (argument, 0)


def only_pid(argument: str) -> int:
    rest, pid = split_pid(f"pid {argument}" if argument.isdecimal() else argument)
    if rest:
        raise gdb.GdbError(f"Expected `pid N` or nothing, not `{argument}`.")
    return pid


def task_or_current(pid: int) -> gdb.Value:
    task = kernel.task_with(pid)
    return kernel.current() if task is None else task


def no_argument(argument: str) -> None:
    if argument:
        raise gdb.GdbError(f"This command takes no argument, but got `{argument}`.")


def vm_catch(argument: str) -> None:
    """Make `continue` stop at page faults: all, or those that match.
    Usage: vm catch [ADDRESS] [KIND] [process PID|PROGRAM]
           vm catch off

    ADDRESS picks its page, in every process that runs the same program. A KIND is one of:
      zero      a new page, to be filled with zeros
      file-in   a page that must be read from its file
      swap-in   a page that must be read from swap
      cow       a write to a page that is shared, or was
      soft      a page that is in memory already, but not mapped
      refused   an access that isn't allowed
      evict     not a fault, but an eviction: of that page, from that process
    Each catch replaces the one before."""
    wish = None if argument == "off" else catch.parse(argument)
    catcher.aim(wish)
    terminal.say(f"Catching {wish or 'nothing'}.")
    if wish:
        catch.advise(wish)


def vm_step(argument: str) -> None:
    """Run this fault's next step, and say what happened.
    The steps are trap, validate, frame, fill, map and restart. Other processes may run and fault
    meanwhile. The last step ends at the instruction that faulted, about to run again."""
    no_argument(argument)
    step.step()


def vm_walk(argument: str) -> None:
    """Translate an address as the MMU does: CR3, PDE, PTE, and the frame or swap slot.
    Usage: vm walk ADDRESS [pid N]"""
    expression, pid = split_pid(argument)
    if not expression:
        raise gdb.GdbError("Which address? For example: vm walk &x")
    views.walk(task_or_current(pid), addresses.evaluate(expression))


def vm_frames(argument: str) -> None:
    """List the frames in use, with their owners, their A and D bits, and the policy's hand.
    Usage: vm frames [pid N]"""
    views.frames(only_pid(argument))


def vm_ps(argument: str) -> None:
    """List the processes, with their sizes in pages and their faults, page-ins and page-outs."""
    no_argument(argument)
    views.ps()


def vm_map(argument: str) -> None:
    """Draw an address space: its regions, with a letter for each page.
    Usage: vm map [pid N]"""
    views.address_space(task_or_current(only_pid(argument)))


def vm_swap(argument: str) -> None:
    """List the swap slots in use, with whose page each holds, and any frame that holds it too.
    Usage: vm swap [pid N]"""
    views.swap(only_pid(argument))


def vm_program(argument: str) -> None:
    """Show whose symbols are loaded, or load another program's.
    Usage: vm program [NAME]

    They follow the running process by themselves, unless you have a breakpoint in a program."""
    if argument:
        programs.load(programs.named(argument))
    terminal.say(f"The symbols are those of {programs.loaded}.")


def install() -> None:
    for name in ("run", "start", "starti"):  # gdb's own would kill the machine, and then fail
        Run(name)
    Vm()
    for action in (vm_catch, vm_step, vm_walk, vm_frames, vm_ps, vm_map, vm_swap, vm_program):
        Subcommand(action.__name__.replace("_", " "), action)
