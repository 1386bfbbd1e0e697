"""Makes a breakpoint in a program stop once for each run of its instruction, in that program.

QEMU stops whenever EIP has the breakpoint's address. That happens in every program that has code
there, before the fault that loads the code's page, and again each time the instruction is
restarted after a fault of its own. So each such breakpoint gets a condition.
"""
import re
from dataclasses import dataclass

import gdb

from . import kernel, pages, programs, terminal, unwind
from .programs import GUARD


@dataclass
class Arrival:
    """A process has come to a breakpoint's address."""

    registers: list[int]
    faults: int  # how many the process has had
    stop: bytes  # the number of this stop of the machine
    hit: bytes | None = None  # the stop that counts as the hit, for this run of the instruction

    def is_restart_of(self, earlier: "Arrival") -> bool:
        """The instruction has faulted since, and so has had no effect yet."""
        faulted_at = kernel.variable("probe_faulted_at")
        latest = faulted_at[kernel.current_pid() % (faulted_at.type.range()[1] + 1)]
        return (self.registers == earlier.registers and self.faults > earlier.faults
                and int(latest) == kernel.register("eip"))


class Running(gdb.Function):
    """$_running("NAME") is true if the current process runs that program, and is about to run
the instruction for the first time, not again after a page fault. A breakpoint in a program gets
it as a condition."""

    def __init__(self) -> None:
        super().__init__(GUARD.lstrip("$"))
        self.latest: dict[int, Arrival] = {}  # by pid

    def invoke(self, *arguments: gdb.Value) -> bool:
        pc, task = kernel.register("eip"), kernel.current()
        if pc >= kernel.KERNEL_BASE or programs.running() != arguments[0].string("utf-8"):
            return False
        now = Arrival([kernel.register(name) for name in (*unwind.GENERAL, "esp", "eip")],
                      int(task["usage"]["faults"]), terminal.tell_proxy("stops"))
        earlier = self.latest.get(kernel.current_pid())
        if earlier and (now.stop == earlier.stop or now.is_restart_of(earlier)):
            now.hit = earlier.hit
        if now.hit is None and pages.has(pages.table_entry(task["space"], pc), "PRESENT"):
            now.hit = now.stop
        self.latest[kernel.current_pid()] = now
        return now.hit == now.stop


def guard(point: gdb.Breakpoint) -> None:
    if not point.visible or point.type != gdb.BP_BREAKPOINT or point.pending:
        return
    listing = gdb.execute(f"info breakpoints {point.number}", to_string=True) or ""
    addresses = re.findall(r"^\d.*? [yn] +(0x[0-9a-f]+)", listing, re.MULTILINE)
    if any(int(address, 16) < kernel.KERNEL_BASE for address in addresses):
        name = "".join(chr(b) if chr(b).isalnum() and b < 128 else f"\\{b:03o}"
                       for b in programs.loaded.encode())
        own = f" && ({point.condition})" if point.condition else ""
        point.condition = f'{GUARD}("{name}"){own}'


def install() -> None:
    Running()
    gdb.events.breakpoint_created.connect(guard)
