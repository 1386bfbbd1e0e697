"""Random choices that are the same on every machine and in every version of Python.

Python's `random` promises that only for `random()` itself, so the choices are made here.
"""
import hashlib
from collections.abc import Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


class Dice:
    def __init__(self, name: str) -> None:
        self.name = name
        self.throws = 0

    def between(self, low: int, high: int) -> int:
        """Both ends are included."""
        self.throws += 1
        digest = hashlib.sha256(f"{self.name} {self.throws}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    def choose(self, items: Sequence[Item]) -> Item:
        return items[self.between(0, len(items) - 1)]

    def sample(self, items: Iterable[Item], count: int) -> list[Item]:
        """So many different items, in a random order."""
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]
