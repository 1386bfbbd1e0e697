"""From what the user types to an address, and from an address to what they call it."""
import contextlib
import itertools
import re

import gdb

from . import absent, kernel, programs, unwind
from .kernel import KERNEL_BASE

FRAMES_SEARCHED = 200
HAVE_ADDRESSES = (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_FUNC, gdb.TYPE_CODE_STRUCT,
                  gdb.TYPE_CODE_UNION)


def evaluate_here(expression: str) -> int:
    def evaluate() -> int:
        value = gdb.parse_and_eval(expression)
        code = value.type.strip_typedefs().code
        if code in HAVE_ADDRESSES and value.address is not None:
            return int(value.address)
        if code not in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_INT):
            raise gdb.GdbError(f"`{expression}` is not an address; perhaps you mean its address, "
                               "with &.")
        return int(value) & 0xFFFFFFFF
    return absent.reading_absent_pages(evaluate, lambda page: None)


def in_program_frames(expression: str) -> int | None:
    selected = gdb.selected_frame()
    try:
        for frame in itertools.islice(unwind.frames(), FRAMES_SEARCHED):
            if not unwind.in_kernel(frame):
                frame.select()
                with contextlib.suppress(gdb.error):
                    return evaluate_here(expression)
    finally:
        selected.select()
    return None


def in_added_programs(expression: str) -> int | None:
    """Leaves the symbols of the one that has the answer loaded."""
    before = programs.loaded
    for name in [] if programs.is_pinned() else programs.added:
        programs.load(name)
        with contextlib.suppress(gdb.error):
            return evaluate_here(expression)
    programs.load(before)
    return None


def evaluate(expression: str) -> int:
    """A name that isn't in the selected frame, or is the kernel's there, may be the program's."""
    try:
        address = evaluate_here(expression)
    except gdb.error:
        found = in_program_frames(expression)
        if found is None:
            found = in_added_programs(expression)
        if found is None:
            raise
        return found
    if address >= KERNEL_BASE and "$" not in expression:
        return in_program_frames(expression) or address
    return address


def named(address: int) -> str:
    """0x080f1004 <x>, if a symbol really holds the address."""
    said = gdb.execute(f"info symbol {address:#x}", to_string=True) or ""
    found = re.match(r"(\S+)(?: \+ (\d+))? in section", said)
    if not found or not (address >= KERNEL_BASE or programs.symbols_fit()):
        return f"0x{address:08x}"
    return f"0x{address:08x} <{found[1]}{f'+{found[2]}' if found[2] else ''}>"


def instruction(pc: int) -> str:
    line = gdb.find_pc_line(pc)
    if not line.symtab or not (pc >= KERNEL_BASE or programs.symbols_fit()):
        return named(pc)
    return f"{named(pc)} ({kernel.printable(line.symtab.filename)}:{line.line})"
