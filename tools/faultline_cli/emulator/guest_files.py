"""The boot module that carries the user's files and the command into the guest."""
import os
import shlex
import sys
from pathlib import Path

from ..errors import Failure, UsageError
from ..machine import Machine
from ..tree import run_tool
from . import link

LINUX_COMPILER = "i686-linux-gnu-gcc"
CPIO_TRAILER = "TRAILER!!!"
MAX_FILE_SIZE = 1 << 30


def gather(machine: Machine, scratch: Path) -> dict[str, Path]:
    """Each added file's name in the guest and path on the host, with C sources compiled."""
    sources: dict[str, Path] = {}
    for path in machine.add:
        check_readable(path)
        name = path.stem if path.suffix == ".c" else path.name
        if name in (link.COMMAND_FILE, CPIO_TRAILER, ".", ".."):
            raise UsageError(f"--add {path}: the name {name} is reserved")
        if not sources.setdefault(name, path).samefile(path):
            raise UsageError(f"--add {sources[name]} and --add {path} would both be /{name}")
    return {name: compile_program(path, scratch / "compiled" / name) if path.suffix == ".c"
            else path for name, path in sources.items()}


def check_readable(path: Path) -> None:
    try:
        if path.is_dir():
            raise UsageError(f"--add {path}: is a folder; add its files one by one")
        if path.stat().st_size > MAX_FILE_SIZE:
            raise UsageError(f"--add {path}: is larger than the guest's memory can be")
        if not path.is_file():
            raise UsageError(f"--add {path}: is not an ordinary file")
        path.open("rb").close()
    except OSError as error:
        raise UsageError(f"--add {path}: {error.strerror}") from None


def compile_program(source: Path, program: Path) -> Path:
    program.parent.mkdir(exist_ok=True)
    # gcc would take a name that starts with - or @ for an option.
    name = f"./{source}" if str(source)[0] in "-@" else str(source)
    compiler = shlex.split(os.environ.get("LINUX_CC") or LINUX_COMPILER)
    output = run_tool([*compiler, "-static", "-g", name, "-o", str(program), "-lm"])
    sys.stderr.write(output.stdout)
    if output.returncode:
        raise UsageError(f"{source} does not compile")
    return program


def write_module(machine: Machine, files: dict[str, Path], module: Path) -> None:
    try:
        with module.open("wb") as archive:
            for name, path in files.items():
                archive.write(cpio_entry(name, path.read_bytes()))
            if machine.command:
                arguments = b"".join(os.fsencode(word) + b"\0" for word in machine.command)
                archive.write(cpio_entry(link.COMMAND_FILE, arguments))
            archive.write(cpio_entry(CPIO_TRAILER, b""))
    except OSError as error:
        raise Failure(f"cannot pack the guest's files in {module}: {error.strerror}") from None


def cpio_entry(name: str, content: bytes) -> bytes:
    """One file in the newc format."""
    encoded = os.fsencode(name) + b"\0"
    inode, mode, user, group, links, time = 0, 0o100755, 0, 0, 1, 0
    fields = (inode, mode, user, group, links, time, len(content), 0, 0, 0, 0, len(encoded), 0)
    header = b"070701" + b"".join(b"%08x" % value for value in fields) + encoded
    return b"".join(part + bytes(-len(part) % 4) for part in (header, content))
