"""Pretty-printers for the kernel's types. `print -raw-values -- X` bypasses them."""
from collections.abc import Callable

import gdb

from . import kernel, pages
from .kernel import constant


def hexadecimal(value: gdb.Value) -> str:
    return f"0x{int(value):08x}"


def frame(value: gdb.Value) -> str:
    bits = int(value["flags"])
    flags = [name.lower() for name in ("TAKEN", "BUSY", "POOLED", "REFERENCED", "DIRTY")
             if bits & constant(f"FRAME_{name}")]
    slot = [f"slot {int(value['slot'])}"] * bool(value["slot"])
    number = pages.frame_number(value.address)
    if not 0 <= number < int(pages.frame_table()["capacity"]):
        return "not a frame"
    users = [f"page 0x{user.address:08x} of pid {user.pid}" for user in pages.mappings(number)]
    notes = (users or ["unmapped"]) + flags + slot if bits else ["free"]
    return f"frame {number} ({', '.join(notes)})"


def region(value: gdb.Value) -> str:
    return f"region ({pages.describe_region(value)})"


def task(value: gdb.Value) -> str:
    state = kernel.enum_word(value["state"])
    return f"pid {int(value['pid'])} ({kernel.text(value['name'])}), {state}"


def pte(value: gdb.Value) -> str:
    return f"PTE {pages.describe_pte(int(value['bits']))}"


Summary = Callable[[gdb.Value], str]

VALUES: dict[str, Summary] = {"vaddr_t": hexadecimal, "paddr_t": hexadecimal, "pte_t": pte}

# A pointer is shown with a summary of its target, and `print *pointer` gives every field.
TARGETS: dict[str, Summary] = {"pte_t": pte, "frame": frame, "region": region, "task": task}


class Printer:
    def __init__(self, text: str) -> None:
        self.text = text

    def to_string(self) -> str:
        return self.text


def look_up(value: gdb.Value) -> Printer | None:
    is_pointer = value.type.code == gdb.TYPE_CODE_PTR
    kind = (value.type.target() if is_pointer else value.type).unqualified()
    summary = (TARGETS if is_pointer else VALUES).get(kind.name or "")
    if not summary or not kind.objfile or not (kind.objfile.filename or "").endswith(kernel.FILE):
        return None
    try:
        if not is_pointer:
            return Printer(summary(value))
        if int(value) >= kernel.KERNEL_BASE:
            return Printer(f"{int(value):#x} <{summary(value.dereference())}>")
    except gdb.error:  # It is optimised out, or not yet set.
        pass
    return None


def install() -> None:
    gdb.pretty_printers.append(look_up)
