"""Names for addresses, from the debugging information in the kernel's and the programs' files."""
import functools
import os
import re
from pathlib import Path
from typing import NamedTuple

from ..emulator.compiler import binary_tool
from ..emulator.qemu import Qemu
from ..tree import ROOT, build_folder, run_tool

LONGEST_PROCESS_NAME = 15


class Place(NamedTuple):
    function: str
    file: str = ""  # empty in code without line numbers, such as the C library
    line: int = 0

    def __str__(self) -> str:
        return f"{self.function} ({self.file}:{self.line})" if self.file else self.function


class Symbols:
    """One ELF file. Nothing is read until it is needed."""

    def __init__(self, path: Path, is_kernel: bool = False) -> None:
        self.path = path.absolute()
        self.is_kernel = is_kernel
        self.known: dict[int, list[Place]] = {}

    def ask(self, tool: str, *arguments: str) -> str:
        program = binary_tool(tool)
        environment = {**os.environ, "LC_ALL": "C"}
        return run_tool([program, *arguments], environment=environment).stdout if program else ""

    def places(self, address: int) -> list[Place]:
        """The function at `address`, then those that it was inlined into. Empty if unknown."""
        if address not in self.known:
            text = self.ask("addr2line", "-fiC", "-e", str(self.path), hex(address))
            text = re.sub(r"^(\w+)\.[\w.]+$", r"\1", text, flags=re.MULTILINE)  # as in main.cold
            self.known[address] = [
                Place(function, self.shown(file), int(line)) if line.strip("?0") else
                Place(function)
                for function, file, line in re.findall(r"^(.+)\n(.*):(\d+|\?)", text, re.MULTILINE)
                if function != "??"]
        return self.known[address]

    def shown(self, file: str) -> str:
        """The kernel's files from the top of the tree, and a program's from the working folder."""
        path = Path(os.path.normpath(file))
        if self.is_kernel or self.path.is_relative_to(build_folder()):
            # The tree may have been moved or installed since it was built.
            tails = (Path(*path.parts[start:]) for start in range(1, len(path.parts)))
            return str(next((tail for tail in tails if (ROOT / tail).is_file()), path))
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)

    @functools.cached_property
    def addresses(self) -> dict[str, int]:
        rows = re.findall(r"^([0-9a-f]{8}) \w (.+)", self.ask("nm", str(self.path)), re.MULTILINE)
        return {name: int(address, 16) for address, name in rows}

    @functools.cached_property
    def frame_tables(self) -> str:
        return self.ask("readelf", "--debug-dump=frames-interp", str(self.path))


class Programs:
    """The symbols of a machine's kernel, and of each program by the name that its processes get."""

    def __init__(self, qemu: Qemu) -> None:
        self.qemu = qemu
        self.kernel = Symbols(qemu.kernel, is_kernel=True)
        self.found: dict[bytes, Symbols | None] = {}

    def named(self, process_name: bytes) -> Symbols | None:
        """None if several programs have that name, because a wrong line is worse than none."""
        if process_name not in self.found:
            files = {path.name: path for path in (build_folder() / "user").glob("*")}
            paths = [path for name, path in (files | self.qemu.files).items()
                     if os.fsencode(Path(name).name)[:LONGEST_PROCESS_NAME] == process_name
                     and is_elf(path)]
            self.found[process_name] = Symbols(paths[0]) if len(paths) == 1 else None
        return self.found[process_name]


def is_elf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"\x7fELF"
    except OSError:
        return False
