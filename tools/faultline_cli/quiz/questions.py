"""The kinds of question, each of which shows its answer and checks a typed one."""
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, ClassVar

TOLERANCE = 0.005  # enough for any answer that is right to three significant digits


@dataclass(frozen=True)
class Question:
    """The answer is a whole number. Subclasses have other kinds of answer."""
    key: str  # the answer's name in --json
    text: str
    answer: Any
    form: ClassVar[str] = "a whole number"

    def shown(self) -> str:
        return str(self.answer)

    def check(self, typed: str) -> bool:
        """Raises ValueError if what was typed doesn't have the answer's form."""
        return self.matches(unicodedata.normalize("NFKC", typed).lower().strip().rstrip(".。"))

    def matches(self, typed: str) -> bool:
        number, = whole_numbers(typed)
        return bool(number == self.answer)


class Numbers(Question):
    form = "whole numbers, with spaces between them"

    def shown(self) -> str:
        return " ".join(map(str, self.answer))

    def matches(self, typed: str) -> bool:
        return bool(whole_numbers(typed) == self.answer)


class PageSet(Numbers):
    """The order doesn't matter."""

    def matches(self, typed: str) -> bool:
        return set(whole_numbers(typed)) == set(self.answer)


class Quantity(Question):
    """A number that may be rounded. The question names the unit."""
    form = "a number without a unit, such as 12.5"

    def shown(self) -> str:
        return decimal(self.answer)

    def matches(self, typed: str) -> bool:
        if not re.fullmatch(r"[0-9]*[0-9., ]*[0-9](e[-+]?[0-9]{1,2})?", typed):
            raise ValueError(typed)
        # A comma groups thousands in some countries, and is the decimal point in others.
        typed = typed.replace(" ", "")
        readings = [typed.replace(",", "")]
        if typed.count(",") == 1:
            readings.append(typed.replace(".", "").replace(",", "."))
        return any(abs(float(each) - self.answer) <= TOLERANCE * self.answer for each in readings)


class Hexadecimal(Question):
    form = "a hexadecimal number, such as 0x1a3"

    def shown(self) -> str:
        return hex(self.answer)

    def matches(self, typed: str) -> bool:
        return bool(int(typed.removesuffix("h").replace(" ", ""), 16) == self.answer)


class AddressOrFault(Hexadecimal):
    """An answer of None is a page fault."""
    form = "a hexadecimal address, or the word fault"

    def shown(self) -> str:
        return "page fault" if self.answer is None else f"{self.answer:#010x}"

    def matches(self, typed: str) -> bool:
        if re.fullmatch(r"(a )?(page )?fault", typed):
            return self.answer is None
        return super().matches(typed)


def whole_numbers(typed: str) -> list[int]:
    """Takes "3 4 5", "3, 4 and 5", "{3,4,5}", "page 3" and "9 faults"."""
    words = re.sub(r"\b(and|pages?|frames?|faults?|hits?)\b|->|[][(){},;、→]", " ", typed).split()
    if not words:
        raise ValueError(typed)
    return [int(word) for word in words]


def decimal(number: float) -> str:
    """Up to six significant digits, and no exponent."""
    rounded = float(f"{number:.6g}")
    return f"{rounded:,.12f}".rstrip("0").rstrip(".") if rounded < 1 else f"{rounded:,.12g}"
