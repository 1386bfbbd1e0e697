"""Build a program with user/libc, on a machine that has no glibc for i386."""
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..errors import Failure
from ..tree import ROOT, run_tool

SHARED_SOURCES = ("lib/string.c", "user/lib/malloc.c")
FLAGS = ("-march=i686", "-fno-pie", "-fno-stack-protector", "-fno-builtin", "-nostdinc",
         "-fno-asynchronous-unwind-tables", "-nostdlib", "-static", "-Wl,--build-id=none")
LIBRARY_FLAGS = ("-std=c11", "-Os", "-g", "-ffreestanding", "-ffunction-sections", "-r")


def build(linux_compiler: list[str], words: list[str],
          program: Path) -> "subprocess.CompletedProcess[str]":
    """`words` are the program's sources and flags."""
    compiler = choose_compiler(linux_compiler)
    compilers_headers = run_tool([*compiler, "-print-file-name=include"]).stdout.strip()
    command = [*compiler, *FLAGS, "-isystem", str(ROOT / "user/libc/include"),
               "-isystem", compilers_headers]
    sources = [*sorted(ROOT.glob("user/libc/src/*.c")), *(ROOT / name for name in SHARED_SOURCES)]
    with tempfile.TemporaryDirectory(dir=program.parent) as folder:
        library = f"{folder}/libc.o"
        output = run_tool([*command, *LIBRARY_FLAGS, f"-I{ROOT}", *map(str, sources),
                           "-o", library])
        if output.returncode:
            return output
        # A program may define a function that the library has too. The first definition is used.
        return run_tool([*command, *(word for word in words if word != "-lm"), library,
                         "-T", str(ROOT / "user/program.ld"), "-Wl,--gc-sections,-z,muldefs",
                         os.environ.get("LIBGCC") or "-lgcc", "-o", str(program)])


def choose_compiler(linux_compiler: list[str]) -> list[str]:
    """The kernel's compiler will do, if the one for Linux programs is missing."""
    cross = os.environ.get("CROSS")
    candidates = (linux_compiler, shlex.split(os.environ.get("TARGET_CC", "")),
                  [f"{cross}gcc"] if cross else [], ["i686-elf-gcc"], ["i686-linux-gnu-gcc"])
    for compiler in candidates:
        if compiler and shutil.which(compiler[0]):
            return compiler
    raise Failure(f"{linux_compiler[0]} is not installed; see `faultline doctor`")
