"""Find the chain of calls on a stack.

Following saved frame pointers is not enough: glibc and the kernel's leaf functions don't save one,
and the missing caller would be the very line that the student needs. The compiler's call-frame
tables say, for each instruction, where the return address and the saved EBP are. Both are given
relative to the CFA, which is the value that ESP had before the call.
"""
import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .symbols import Place, Symbols

ReadWord = Callable[[int], int | None]  # None for memory that we can't see

MOST_FRAMES = 200
MOST_LINES = 16


class Registers(NamedTuple):
    eip: int
    esp: int
    ebp: int


class Rule(NamedTuple):
    base: str  # the CFA is `offset` plus "esp", "ebp" or "*esp", which is the word at ESP
    offset: int
    saved_ebp: int | None  # how far below the CFA; None if EBP has not been changed


FRAME_POINTER = Rule("ebp", 8, 8)
JUST_CALLED = Rule("esp", 4, None)
FRAME_POINTER_IS_PUSHED = Rule("*esp", 8, 8)  # see syscall6() in user/lib/syscall.c


def rule_at(symbols: Symbols, address: int) -> Rule:
    """Assembly has no table, and some rules are too complex for us. Then we trust EBP."""
    for table in re.finditer(r" pc=(\w+)\.\.(\w+)\n((?:.+\n)*)", symbols.frame_tables):
        if not int(table[1], 16) <= address < int(table[2], 16):
            continue
        if not table[3]:
            return JUST_CALLED
        heading, *rows = (re.sub(r" \(\w+\)", "", line).split() for line in table[3].splitlines())
        row = dict(zip(heading, [row for row in rows if int(row[0], 16) <= address][-1]))
        if row["CFA"] == "exp" and symbols.places(address)[0].function == "syscall6":
            return FRAME_POINTER_IS_PUSHED
        cfa = re.fullmatch(r"(esp|ebp)\+(\d+)", row["CFA"])
        saved = re.fullmatch(r"c-(\d+)", row.get("ebp", ""))
        return Rule(cfa[1], int(cfa[2]), int(saved[1]) if saved else None) if cfa else FRAME_POINTER
    return FRAME_POINTER


def caller(frame: Registers, rule: Rule, read: ReadWord) -> Registers | None:
    base = read(frame.esp) if rule.base == "*esp" else getattr(frame, rule.base)
    cfa = (base or 0) + rule.offset
    eip = read(cfa - 4)
    ebp = frame.ebp if rule.saved_ebp is None else read(cfa - rule.saved_ebp)
    if eip is None or ebp is None or cfa <= frame.esp:
        return None
    return Registers(eip - 1, cfa, ebp)  # The call ends just before the return address.


def frames(symbols: Symbols, start: Registers, read: ReadWord) -> Iterator[Registers]:
    """From `start` outwards, for as long as the addresses are in known functions."""
    frame: Registers | None = start
    if not symbols.places(start.eip):  # perhaps a call through a bad function pointer
        frame = caller(start, JUST_CALLED, read)
    rules: dict[int, Rule] = {}
    for _ in range(MOST_FRAMES):
        if not frame or not symbols.places(frame.eip):
            return
        yield frame
        if frame.eip not in rules:
            rules[frame.eip] = rule_at(symbols, frame.eip)
        frame = caller(frame, rules[frame.eip], read)


def calls(symbols: Symbols, start: Registers, read: ReadWord) -> list[Place]:
    """The innermost function first. What comes before main or a trap is left out."""
    places = [] if symbols.places(start.eip) else [Place(f"no function, at {start.eip:#010x}")]
    for frame in frames(symbols, start, read):
        places += symbols.places(frame.eip)
        if places[-1].function in (("trap", "task_entry") if symbols.is_kernel else ("main",)):
            break
    # Of the calls inside the C library, only the one that the program made is of interest.
    first_line = next((index for index, place in enumerate(places) if place.file), 0)
    return places[max(first_line - 1, 0):]


def lines(places: list[Place]) -> list[str]:
    """A call that is repeated, as in a recursion, is shown once."""
    text = []
    for place, same in itertools.groupby(places[1:]):
        count = len(list(same))
        text.append(f"  called from {place}" + f", {count} times or more" * (count > 1))
    text = [f"  in {place}" for place in places[:1]] + text
    return text if len(text) <= MOST_LINES else [*text[:MOST_LINES - 1], "  ..."]
