"""The kernel's variables, types and constants, all found through its debug information.

Names are looked up in the kernel's file alone, since a program may have a `current` of its own.
"""
import functools
from collections.abc import Iterator

import gdb

FILE = "kernel.elf"

# What the i386 and the ABI fix.
PAGE_SIZE = 4096
TABLE_ENTRIES = 1024
KERNEL_BASE = 0xC0000000
WORD = 4


@functools.cache
def symbol(name: str, domain: int = gdb.SYMBOL_VAR_DOMAIN) -> gdb.Symbol:
    for objfile in gdb.objfiles():
        if (objfile.filename or "").endswith("/" + FILE):
            found = (objfile.lookup_global_symbol(name, domain)
                     or objfile.lookup_static_symbol(name, domain))  # type: ignore[attr-defined]
            if found:
                return found
    raise gdb.GdbError(f"The kernel's debug information has no `{name}`.")


def variable(name: str) -> gdb.Value:
    return symbol(name).value()


@functools.cache
def constant(name: str) -> int:
    return int(variable(name))


@functools.cache
def function(name: str) -> int:
    return int(variable(name).address)


def struct(name: str) -> gdb.Type:
    found = symbol(name, gdb.SYMBOL_STRUCT_DOMAIN).type
    assert found
    return found


def offset_of(structure: str, field: str) -> int:
    return int(struct_at(structure, 0)[field].address)


def struct_at(structure: str, address: int) -> gdb.Value:
    return gdb.Value(address).cast(struct(structure).pointer()).dereference()


def word_pointer(address: int) -> gdb.Value:
    return gdb.Value(address).cast(gdb.lookup_type("unsigned int").pointer())


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def read_word(address: int) -> int:
    return int.from_bytes(read(address, WORD), "little")


def value_of(data: bytes, kind: gdb.Type) -> gdb.Value:
    return gdb.Value(data, kind)  # type: ignore[call-arg, arg-type]


def array(first: gdb.Value, count: int) -> list[gdb.Value]:
    """The elements at a pointer, fetched together: a read for each field would be slow."""
    if not count:
        return []
    element = first.type.target()
    data, size = read(int(first), count * element.sizeof), element.sizeof
    return [value_of(data[i * size:(i + 1) * size], element) for i in range(count)]


def links(head: gdb.Value) -> Iterator[int]:
    """The addresses of a list's links. It may be caught half changed, so none is seen twice."""
    seen, link = {int(head.address), 0}, head["next"]
    while int(link) not in seen:
        seen.add(int(link))
        yield int(link)
        link = link["next"]


def members(head: gdb.Value, structure: str, field: str) -> list[gdb.Value]:
    return [struct_at(structure, link - offset_of(structure, field)) for link in links(head)]


def enum_word(value: gdb.Value) -> str:
    """VM_PAGING is "paging"."""
    return value.format_string(raw=True).partition("_")[2].lower()


def printable(name: str) -> str:
    """A program chose the name, so control characters are spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def text(value: gdb.Value) -> str:
    return printable(value.string("utf-8", "replace"))


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name)) & 0xFFFFFFFF


def is_running() -> bool:
    return gdb.selected_inferior().pid != 0


def current() -> gdb.Value:
    return variable("current").dereference()


def current_pid() -> int:
    return int(current()["pid"])


def tasks() -> list[gdb.Value]:
    return members(variable("all_tasks"), "task", "all")


def task_with(pid: int) -> gdb.Value | None:
    return next((task for task in tasks() if int(task["pid"]) == pid), None)


def who(pid: int) -> str:
    task = task_with(pid)
    return f"pid {pid}" if task is None else f"pid {pid} ({text(task['name'])})"
