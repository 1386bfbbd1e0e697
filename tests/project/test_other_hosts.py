"""Building and running on hosts that are not Debian on x86-64, each imitated on one that is."""
import ast
import os
import shutil
import sys

import pytest

from faultline_cli.tree import build_folder
from harness import FAULTLINE, ROOT, make


@pytest.fixture
def tool(tmp_path, monkeypatch):
    """tool(NAME, SCRIPT) puts a command first on the path."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")

    def add(name, script):
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    return add


def test_the_build_with_posix_argument_order_and_the_original_awk(tool, tmp_path, monkeypatch):
    """As on macOS, where an option after a file's name is taken for another file."""
    tool("awk", 'exec original-awk "$@"')
    monkeypatch.setenv("POSIXLY_CORRECT", "1")
    copy = tmp_path / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build*", "node_modules"))
    shutil.copytree(build_folder(), copy / "build", ignore=shutil.ignore_patterns(
        "kernel.elf", "fault.*", "programs.cpio*", "faultline[-.]*", "clang", "tests", "web"))
    run = make("-s", "all", "iso", "help", cwd=copy).ok()
    assert run.stderr == "" and "make run " in run.stdout
    archives = (folder / "programs.cpio" for folder in (copy / "build", build_folder()))
    assert len({archive.read_bytes() for archive in archives}) == 1


def test_a_compiler_whose_uint32_t_is_long(tool, tmp_path):
    """i686-elf-gcc is one. Checking the syntax is enough to get the warnings."""
    tool("elf-gcc", "exec i686-linux-gnu-gcc -fsyntax-only -U__INT32_TYPE__ -D__INT32_TYPE__=long "
                    "-U__UINT32_TYPE__ -D__UINT32_TYPE__='unsigned long' \"$@\"")
    arguments = ["-s", "TARGET_CC=elf-gcc", f"BUILD={tmp_path}", "WERROR=1",
                 f"{tmp_path}/kernel/kernel/main.c.o", f"{tmp_path}/programs/user/ps.o"]
    assert make(*arguments).ok().stderr == ""
    assert "-Werror=format" in make("INT32_IS_INT=", *arguments).stderr


def test_an_old_python_is_named_or_replaced(faultline):
    """macOS has Python 3.9. The script's syntax must suit it, and its version is pretended."""
    ast.parse(FAULTLINE.read_text(), feature_version=(3, 9))
    old = ["-c", "import runpy, sys; sys.version_info = (3, 9, 6); del sys.argv[0]; "
                 "runpy.run_path(sys.argv[0])", FAULTLINE, "--help"]
    run = faultline(*old, program=sys.executable, env=os.environ | {"PYTHON": ""})
    assert run.status == 125 and "this is Python 3.9, and 3.10 or later is needed" in run.stderr
    run = faultline(*old, program=sys.executable, env=os.environ | {"PYTHON": sys.executable})
    assert "usage: faultline" in run.ok().stdout


def test_make_run_without_grub_for_bios(tool):
    """Debian for ARM has GRUB, but not that part of it."""
    tool("uname", "echo aarch64")
    tool("grub-mkrescue", "exit 1")
    tool("apt-get", "echo apt-get was run >&2")
    run = make("-s", "run", f"BUILD={os.path.relpath(build_folder(), ROOT)}", "ARGS=-- echo hi")
    assert run.ok().stdout == "hi\n"
    assert run.stderr == "GRUB for BIOS is not installed, so QEMU's own loader boots the kernel.\n"
