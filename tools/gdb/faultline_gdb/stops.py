"""What is done whenever the machine stops where the user will see it."""
import contextlib
from collections.abc import Callable, Iterator

import gdb

from . import absent, kernel, programs, terminal

# The pid and serial number of the latest fault that the user has seen refused.
refused = (0, 0)

# The address whose fault `vm step` has just finished, until the machine runs again.
restarted: int | None = None

# True while one of our commands drives the machine, and reports for itself.
driving = False

pending: list[Callable[[], None]] = []


@contextlib.contextmanager
def unreported() -> Iterator[None]:
    global driving
    driving = True
    try:
        yield
    finally:
        driving = False


def report(tell: Callable[[], None]) -> bool:
    """For a listener to return: stop, and call `tell` once the symbols are the right ones."""
    pending.append(tell)
    return True


def settle() -> None:
    terminal.tell_proxy("newline")
    with contextlib.suppress(gdb.MemoryError):  # Paging is not on yet, or the kernel is damaged.
        programs.follow()
        absent.lend_stack()
    while pending:
        pending.pop(0)()


def on_stop(_event: object) -> None:
    global restarted
    restarted = None
    if driving or not kernel.is_running():
        return
    ours, before = bool(pending), programs.loaded
    settle()
    if ours or (programs.loaded != before and kernel.register("eip") < kernel.KERNEL_BASE):
        terminal.show("frame")
