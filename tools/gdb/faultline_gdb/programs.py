"""Whose symbols are loaded.

All programs are linked at the same addresses, so gdb can hold one at a time. That is the one
that is running, unless the user has breakpoints in another: they would be lost.
"""
import re
from pathlib import Path

import gdb

from . import kernel, terminal

GUARD = "$_running"

files: dict[str, Path] = {}
added: list[str] = []
loaded = ""


def process_name(path: str) -> str:
    longest = kernel.struct_at("task", 0)["name"].type.sizeof - 1
    name = path.rpartition("/")[2].encode(errors="surrogateescape")
    return kernel.printable(name[:longest].decode(errors="replace"))


def find(build: Path, added_files: dict[str, str]) -> None:
    """Each is known by the name that its processes get."""
    files.update((path.name, path) for path in sorted((build / "user").glob("*")))
    for name, path in added_files.items():
        with open(path, "rb") as file:
            if file.read(4) == b"\x7fELF":
                added.append(process_name(name))
                files[added[-1]] = Path(path)


def named(word: str) -> str:
    name = process_name(word)
    if name not in files:
        raise gdb.GdbError(f"There is no program `{word}`. There are: {', '.join(files)}.")
    return name


def running() -> str:
    return kernel.text(kernel.current()["name"])


def symbols_fit() -> bool:
    return running() == loaded


def quoted(path: Path) -> str:
    return re.sub(r"([\s\\\"'])", r"\\\1", str(path))


def load(name: str) -> None:
    global loaded
    if name == loaded or name not in files:
        return
    with gdb.with_parameter("confirm", False):
        if loaded:
            terminal.quietly(f"remove-symbol-file {quoted(files[loaded])}")
        loaded = name
        terminal.quietly(f"add-symbol-file {quoted(files[name])}")


def is_pinned() -> bool:
    return any(GUARD in (point.condition or "") for point in gdb.breakpoints())


def follow() -> None:
    if symbols_fit() or not kernel.current()["space"]:
        return
    if not is_pinned():
        load(running())
    if not symbols_fit():
        terminal.say(f"This is {kernel.who(kernel.current_pid())}, but the symbols are still "
                     f"those of {loaded}, for your breakpoints. `vm program` changes them.")
