"""What a problem is made of, whatever its topic and however it is shown."""
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .questions import Question


@dataclass(frozen=True)
class Table:
    """The first row is the heading."""
    rows: Sequence[Sequence[object]]
    to_fill_in: bool = False  # an empty table for the student, which only paper has


@dataclass(frozen=True)
class Verbatim:
    text: str


Block = str | Table | Verbatim  # a string is a paragraph


@dataclass(frozen=True)
class Problem:
    title: str
    given: dict[str, Any]  # the statement's data, for --json
    statement: list[Block]
    questions: list[Question]
    working: list[Block]


def spaced(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def listed(items: Iterable[object]) -> str:
    """As in "3, 4 and 5"."""
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last
