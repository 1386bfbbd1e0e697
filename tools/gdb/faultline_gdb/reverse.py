"""Under --reverse, `reverse-continue` from a fault goes back to the eviction that caused it."""
from dataclasses import dataclass

import gdb

from . import fault as faults, kernel, pages, programs, stops, terminal
from .catch import Catcher, Wish
from .probes import Listeners


@dataclass
class Cause(Wish):
    """The page may have been evicted from an ancestor, before the fork."""

    lineage: tuple[int, ...] = ()

    def wants_task(self, task: gdb.Value | None) -> bool:
        born = next((pid for pid in self.lineage if kernel.task_with(pid) is not None), 0)
        return super().wants_task(task) and task is not None and int(task["pid"]) == born


def lineage() -> tuple[int, ...]:
    pids = []
    process = kernel.struct_at(
        "process", int(kernel.current().address) - kernel.offset_of("process", "task")).address
    while process:
        pids.append(int(process["task"]["pid"]))
        process = process["parent"]
    return tuple(pids)


def cause() -> Cause | None:
    fault = faults.find()
    if fault and int(fault.registers()["error"]) & kernel.constant("FAULT_PRESENT"):
        terminal.say("This fault's page was present, so no eviction caused it.")
        return None
    address = int(fault.registers()["cr2"]) if fault and fault.state else stops.restarted
    if address is None:
        return None
    page = pages.page_down(address)
    terminal.say(f"Going back to when {kernel.who(kernel.current_pid())} last lost page "
                 f"0x{page:08x}.")
    return Cause("evict", page, program=programs.running(), lineage=lineage())


def position() -> tuple[int, int]:
    return kernel.current_pid(), kernel.register("eip")


class Reverser:
    """QEMU replays from the start for each breakpoint that it passes, so few may be set."""

    def __init__(self, catcher: Catcher) -> None:
        self.catcher = catcher
        self.start = position()
        self.barrier = Listeners()
        self.forward: Wish | None = None
        gdb.events.stop.connect(self.on_stop)

    def prepare(self) -> None:
        self.on_stop(None)
        if position() == self.start:
            raise gdb.GdbError("This is the start of the program already.")
        self.forward = self.catcher.wish
        wish = self.forward if self.forward and self.forward.evicts else cause()
        self.catcher.aim(wish, backward=True)
        self.barrier.add(self.start[1], lambda: self.on_start(bool(wish)))

    def on_start(self, sought_eviction: bool) -> bool:
        sentence = "There was no such eviction. " * sought_eviction + "This is the program's start."
        return position() == self.start and stops.report(lambda: terminal.say(sentence))

    def on_stop(self, _event: object) -> None:
        if self.catcher.backward:
            self.barrier.delete()
            self.catcher.aim(self.forward)
