"""Millions of rows of numbers, in four bytes each."""
from array import array
from collections.abc import Iterator

NONE = 0xFFFFFFFF


class Table:
    def __init__(self, *names: str) -> None:
        self.names = names
        self.width = len(names)
        self.offsets = {name: offset for offset, name in enumerate(names)}
        self.cells = array("I")

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return zip(*[iter(self.cells)] * self.width)

    def add(self, *row: int) -> int:
        """Returns the new row's number."""
        self.cells.extend(row)
        return len(self.cells) // self.width - 1

    def get(self, row: int, name: str) -> int:
        return self.cells[row * self.width + self.offsets[name]]

    def set(self, row: int, name: str, value: int) -> None:
        self.cells[row * self.width + self.offsets[name]] = value

    def column(self, name: str) -> "array[int]":
        return self.cells[self.offsets[name]::self.width]
