"""What to boot, and what came of it."""
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Machine:
    command: Sequence[str] = ()  # empty for the interactive shell
    options: Sequence[str] = ()  # the kernel's KEY=VALUE words
    add: Sequence[Path] = ()  # files and folders for the guest's /; x.c is compiled to /x
    memory_mib: int = 128
    grub: bool = False
    vga: bool = False
    debug: bool = False  # the kernel calls gdb's probe points
    swap_disk: Path | None = None
    shift: int | None = 0  # 2^shift ns an instruction, or None for the host's clock
    icount: str = "sleep=off"  # the rest of QEMU's -icount
    qemu_arguments: Sequence[str] = ()  # relative paths are in the run's scratch folder
    timeout: float | None = None  # in the host's seconds
    stats: Path | None = None
    trace: Path | None = None
    record: Path | None = None
    checked: bool = False  # boot the kernel that is built for debugging, with more assertions
    cflags: Sequence[str] = ()  # for the compiler of the added sources
    get: Sequence[tuple[str, Path]] = ()  # a file in the guest, and where to copy it after the run


# exit: the command or the shell ended.        refused: the kernel didn't start the command.
# crash: a panic, a triple fault, QEMU's end.  timeout, interrupted: the host cut the run short.
Ending = Literal["exit", "refused", "crash", "timeout", "interrupted"]


@dataclass
class Result:
    status: int  # as `faultline run` exits
    ending: Ending
    problem: str = ""  # what went wrong, where the kernel couldn't say it
    stats: dict[str, int] = field(default_factory=dict)
    stdout: bytes = b""  # these two are filled by `launch.capture`
    stderr: bytes = b""
