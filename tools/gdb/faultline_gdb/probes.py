"""Stopping at the kernel's events. mm/observe/probe.h explains the probe points."""
from collections.abc import Callable
from dataclasses import dataclass

import gdb

from . import kernel


def point(table: str, key: int, row: int | None = None) -> int:
    points = kernel.variable("probe_points")[table]
    if row is not None:
        points = points[row]
    return int(points.address) + key % points.type.sizeof


def point_for(kind: str) -> int:
    return point("event_of_kind", kernel.constant(f"EVENT_{kind.upper()}"))


def is_point(address: int) -> bool:
    points = kernel.variable("probe_points")
    return 0 <= address - int(points.address) < points.type.sizeof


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
    """A hidden breakpoint. The machine stops if `heard` returns true.

    The place is an address, or the name of a function whose arguments `heard` can then read.
    """

    def __init__(self, place: int | str, heard: Callable[[], bool]) -> None:
        super().__init__(place if isinstance(place, str) else f"*{place:#x}", internal=True)
        self.silent = True
        self.heard = heard

    def stop(self) -> bool:
        return self.heard()


class Listeners:
    """A set that `heard` may change. gdb can't delete a breakpoint while it handles a hit."""

    def __init__(self) -> None:
        self.at: dict[int | str, Listener] = {}

    def add(self, place: int | str, heard: Callable[[], bool]) -> None:
        if place not in self.at:
            self.at[place] = Listener(place, heard)
        self.at[place].heard = heard
        self.at[place].enabled = True

    def mute(self) -> None:
        for listener in self.at.values():
            if listener.enabled:
                listener.enabled = False

    def delete(self) -> None:
        while self.at:
            self.at.popitem()[1].delete()
