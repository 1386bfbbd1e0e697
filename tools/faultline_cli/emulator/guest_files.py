"""The boot module that carries the user's files and the command into the guest."""
import os
import stat
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import Failure, UsageError
from ..machine import Machine
from ..output_file import DRAFT_PREFIX
from . import compiler, link

CPIO_TRAILER = "TRAILER!!!"
LINUX_COMPILER = compiler.LINUX_COMPILER
MAX_NAME = 255
MAX_SIZE = 1 << 30


def gather(machine: Machine, scratch: Path) -> dict[str, Path]:
    """The name in the guest's / and the host's path of each --add, with sources compiled."""
    added: dict[str, list[Path]] = {}
    for word in machine.add:
        paths = split_sources(word)
        for path in paths:
            check_readable(path)
        name = name_in_guest(paths[0])
        earlier = added.setdefault(name, paths)
        if len(earlier) != len(paths) or not all(map(Path.samefile, earlier, paths)):
            raise UsageError(f"--add {','.join(map(str, earlier))} and --add {word} "
                             f"would both be /{name}")
    return {name: compiler.compile_program(paths, scratch / "compiled" / name, machine.cflags)
            if compiler.is_source(paths[0]) else paths[0] for name, paths in added.items()}


def split_sources(word: Path) -> list[Path]:
    """main.c,list.c is one program of two sources, unless a file has that very name."""
    parts = [Path(part) for part in str(word).split(",") if part]
    return parts if parts and compiler.is_source(parts[0]) and not os.path.lexists(word) else [word]


def name_in_guest(path: Path) -> str:
    name = path.stem if compiler.is_source(path) else Path(os.path.abspath(path)).name
    if name in (link.COMMAND_FILE, link.REQUEST_FILE, CPIO_TRAILER, "", ".", ".."):
        raise UsageError(f"--add {path}: the name /{name} is reserved")
    return name


def check_readable(path: Path) -> None:
    try:
        if path.stat().st_size > MAX_SIZE:
            raise UsageError(f"--add {path}: is larger than the guest's memory can be")
        if not path.is_file() and not path.is_dir():
            raise UsageError(f"--add {path}: is not an ordinary file or a folder")
        os.close(os.open(path, os.O_RDONLY))
    except OSError as error:
        raise UsageError(f"--add {path}: {error.strerror}") from None


def with_contents(added: dict[str, Path], scratch: Path) -> dict[str, Path]:
    """The added files and folders, each folder followed by everything inside it."""
    def walk(name: str, path: Path, parents: list[Path]) -> Iterator[tuple[str, Path]]:
        check_readable(path)
        if len(os.fsencode(name)) > MAX_NAME:
            raise UsageError(f"--add {path}: its path in the guest is longer than {MAX_NAME} bytes")
        yield name, path
        if not path.is_dir():
            return
        if any(map(path.samefile, parents)):
            raise UsageError(f"--add {path}: is a link to a folder that contains it")
        for child in sorted(path.iterdir()):
            # This run's own temporary files may lie in the folder.
            if child.name != scratch.name and not child.name.startswith(DRAFT_PREFIX):
                yield from walk(f"{name}/{child.name}", child, [*parents, path])

    entries, size = {}, 0
    for top_name, top in added.items():
        for name, path in walk(top_name, top, []):
            entries[name] = path
            size += path.stat().st_size
            if size > MAX_SIZE:
                raise UsageError(f"--add {top}: the files are larger than the guest's memory "
                                 "can be")
    return entries


def request(machine: Machine, streams: Sequence[int]) -> bytes:
    """`struct link_request` in lib/abi/link.h, or nothing if the kernel's defaults will do."""
    terminals = [number for number in (1, 2) if machine.command and os.isatty(streams[number])]
    if not terminals and not machine.get:
        return b""
    columns, rows = os.get_terminal_size(streams[terminals[0]]) if terminals else (0, 0)
    return (struct.pack("<HHH", sum(1 << number for number in terminals), rows, columns)
            + b"".join(os.fsencode(name) + b"\0" for name, _ in machine.get))


def write_module(machine: Machine, entries: dict[str, Path], streams: Sequence[int],
                 module: Path) -> None:
    try:
        with module.open("wb") as archive:
            for name, path in entries.items():
                archive.write(cpio_entry(name, b"", stat.S_IFDIR) if path.is_dir()
                              else cpio_entry(name, path.read_bytes()))
            if machine.command:
                arguments = b"".join(os.fsencode(word) + b"\0" for word in machine.command)
                archive.write(cpio_entry(link.COMMAND_FILE, arguments))
            if wishes := request(machine, streams):
                archive.write(cpio_entry(link.REQUEST_FILE, wishes))
            archive.write(cpio_entry(CPIO_TRAILER, b""))
    except OSError as error:
        raise Failure(f"cannot pack the guest's files in {module}: {error.strerror}") from None


def cpio_entry(name: str, content: bytes, kind: int = stat.S_IFREG) -> bytes:
    """One file or folder in the newc format."""
    encoded = os.fsencode(name) + b"\0"
    inode, mode, user, group, links, time = 0, kind | 0o755, 0, 0, 1, 0
    fields = (inode, mode, user, group, links, time, len(content), 0, 0, 0, 0, len(encoded), 0)
    header = b"070701" + b"".join(b"%08x" % value for value in fields) + encoded
    return b"".join(part + bytes(-len(part) % 4) for part in (header, content))
