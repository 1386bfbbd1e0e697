"""What an experiment hands back: rows of figures, and how to draw them."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Row = dict[str, Any]


@dataclass(frozen=True)
class Axis:
    column: str
    label: str
    log: bool = False


@dataclass(frozen=True)
class Panel:
    """`y` against `x`, with a line for each value of `series`. An `x` of words gives bars."""
    x: Axis
    y: Axis
    series: str | None = None
    theory: str | None = None  # a column to draw as the line, with `y` as points on it


@dataclass(frozen=True)
class Findings:
    title: str
    setting: str  # the machine and the workload
    rows: list[Row]  # all with the same columns; a panel leaves out those whose x or y is None
    grid: Sequence[Sequence[Panel]]
