"""Compile the C and C++ sources that `--add` names into a static i386 program."""
import codecs
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..errors import Failure, UsageError, complain
from ..tree import ROOT, run_tool
from . import own_library

LINUX_COMPILER = "i686-linux-gnu-gcc"
CXX_SUFFIXES = (".cc", ".cpp", ".cxx", ".c++")


def is_source(path: Path) -> bool:
    return path.suffix in (".c", *CXX_SUFFIXES) and not path.is_dir()


def compile_program(sources: Sequence[Path], program: Path, flags: Sequence[str] = ()) -> Path:
    for source in sources:
        check_encoding(source)
    program.parent.mkdir(exist_ok=True)
    is_cxx = any(source.suffix in CXX_SUFFIXES for source in sources)
    compiler = cxx_compiler() if is_cxx else c_compiler()
    words = ["-g", *(word for source in sources for word in source_words(source, is_cxx)), *flags]
    output = None
    if is_cxx or shutil.which(compiler[0]):
        output = run_tool([*compiler, "-static", *words, "-o", str(program), "-lm"])
    if output is None or (output.returncode and not is_cxx and not has_glibc(compiler, program)):
        complain(f"this machine has no glibc for i386, so {sources[0]} is built with Faultline's "
                 "own small C library; docs/command.md lists what that offers")
        output = own_library.build(compiler, words, program)
    sys.stderr.write(output.stdout)
    if output.returncode or not program.is_file():
        message = f"{','.join(map(str, sources))} does not compile"
        if re.search(r"undefined reference to .main\b", output.stdout):
            message += ", because there is no function main"
        if "undefined reference" in output.stdout and len(sources) == 1:
            message += ("; if the program has several source files, join their names with "
                        "commas, as in: --add main.c,list.c")
        raise UsageError(message)
    return program


def has_glibc(compiler: list[str], program: Path) -> bool:
    with tempfile.TemporaryDirectory(dir=program.parent) as folder:
        source = Path(folder, "probe.c")
        source.write_text('#include <stdio.h>\nint main(void) { return puts(""); }\n')
        return not run_tool([*compiler, "-static", str(source), "-o", f"{folder}/probe"]).returncode


def source_words(source: Path, is_cxx: bool) -> list[str]:
    # gcc would take a name that starts with - or @ for an option, and g++ would take C for C++.
    name = f"./{source}" if str(source)[0] in "-@" else str(source)
    return ["-x", "c", name, "-x", "none"] if is_cxx and source.suffix == ".c" else [name]


def check_encoding(source: Path) -> None:
    """Windows PowerShell's > writes UTF-16, and gcc answers that with hundreds of errors."""
    with source.open("rb") as file:
        start = file.read(4)
    little = start.startswith(codecs.BOM_UTF16_LE) or (start[1::2] == b"\0\0" and all(start[::2]))
    big = start.startswith(codecs.BOM_UTF16_BE) or (start[::2] == b"\0\0" and all(start[1::2]))
    if little or big:
        copy = source.with_stem(f"{source.stem}-utf8")
        raise UsageError(f"{source} is UTF-16 text, which the compiler cannot read. Save it as "
                         f"UTF-8 in your editor, or convert it:\n  iconv -f UTF-16{'LB'[big]}E "
                         f"-t UTF-8 < {shlex.quote(str(source))} > {shlex.quote(str(copy))}")


def binary_tool(name: str) -> str | None:
    """One of binutils' programs, such as nm, that understands i386 ELF files."""
    prefixes = (os.environ.get("CROSS"), "i686-linux-gnu-", "i686-elf-", "", "llvm-")
    return next(filter(None, (shutil.which(p + name) for p in prefixes if p is not None)), None)


def c_compiler() -> list[str]:
    return shlex.split(os.environ.get("LINUX_CC", "")) or [LINUX_COMPILER]


def cxx_compiler() -> list[str]:
    """The g++ that belongs to the C compiler. It is large, so it is installed on first use."""
    if chosen := shlex.split(os.environ.get("LINUX_CXX", "")):
        return chosen
    name, *flags = c_compiler()
    compiler = "g++".join(name.rsplit("gcc", 1))
    if name == LINUX_COMPILER and not shutil.which(compiler):
        subprocess.run([ROOT / "tools/setup", "cxx"], stdin=subprocess.DEVNULL, stdout=2)
    if compiler == name or not shutil.which(compiler):
        raise Failure("there is no C++ compiler for i386 Linux; install one, or name yours in "
                      "LINUX_CXX, as in: export LINUX_CXX='g++ -m32'")
    return [compiler, *flags]
