"""Hearing of the kernel's events. mm/observe/probe.h explains the bells."""
from collections.abc import Callable
from dataclasses import dataclass

import gdb

from . import kernel


def bell(table: str, key: int, row: int | None = None) -> int:
    bells = kernel.variable("probe_bells")[table]
    if row is not None:
        bells = bells[row]
    return int(bells.address) + key % bells.type.sizeof


def bell_for(kind: str) -> int:
    return bell("event_of_kind", kernel.constant(f"EVENT_{kind.upper()}"))


def is_bell(address: int) -> bool:
    bells = kernel.variable("probe_bells")
    return 0 <= address - int(bells.address) < bells.type.sizeof


@dataclass(frozen=True)
class Event:
    kind: str  # as lib/abi/events.h names it, with its values in the same order
    values: tuple[int, ...]
    spared: int
    need: str

    @staticmethod
    def latest() -> "Event":
        latest = kernel.variable("probe_latest")
        latest.fetch_lazy()
        values = latest["values"]
        return Event(kernel.enum_word(latest["kind"]),
                     tuple(int(values[i]) for i in range(values.type.range()[1] + 1)),
                     int(latest["spared"]), kernel.enum_word(latest["need"]))


class Listener(gdb.Breakpoint):
    """A hidden breakpoint. The machine stops if `heard` returns true."""

    def __init__(self, address: int, heard: Callable[[], bool]) -> None:
        super().__init__(f"*{address:#x}", internal=True)
        self.silent = True
        self.heard = heard

    def stop(self) -> bool:
        return self.heard()


class Listeners:
    """A set that `heard` may change. gdb can't delete a breakpoint while it handles a hit."""

    def __init__(self) -> None:
        self.at: dict[int, Listener] = {}

    def add(self, address: int, heard: Callable[[], bool]) -> None:
        if address not in self.at:
            self.at[address] = Listener(address, heard)
        self.at[address].heard = heard
        self.at[address].enabled = True

    def mute(self) -> None:
        for listener in self.at.values():
            if listener.enabled:
                listener.enabled = False

    def delete(self) -> None:
        while self.at:
            self.at.popitem()[1].delete()
