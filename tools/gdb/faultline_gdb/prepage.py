"""Prepaging: mm/prepage/prepage.h says how a run of pages shares one request."""
from collections.abc import Sequence

import gdb

from . import kernel
from .probes import Event
from .terminal import count


def is_unused(frame: gdb.Value) -> bool:
    """Was the frame's page prepaged, and has no process asked for it yet?"""
    return bool(int(frame["flags"]) & kernel.constant("FRAME_UNTOUCHED"))


def without_neighbours(events: Sequence[Event]) -> list[Event]:
    """A neighbour's write is the event just before its `clean`."""
    return [event for event, after in zip(events, [*events[1:], None])
            if not (after and after.kind == "clean")]


def sentences(events: Sequence[Event], write: bool) -> list[str]:
    others = [count(event.values[0] - 1, "neighbouring page") for event in events
              if event.kind == "run" and bool(event.values[1]) == write]
    return [f"The same request wrote {each}, which will stay in memory." if write
            else f"The same request prepaged {each}." for each in others]
