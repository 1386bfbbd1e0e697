"""Where Faultline's files are.

An installation is laid out as a checkout is, without the Makefile. So ROOT / "tools/gdb" or
ROOT / "mm/fault.c" is right in both.
"""
import fcntl
import functools
import os
import subprocess
import sys
from pathlib import Path

from .errors import Failure, complain

ROOT = Path(__file__).resolve().parents[2]
IS_CHECKOUT = (ROOT / "Makefile").exists()


def version() -> str:
    return (ROOT / "VERSION").read_text().strip()


def build_folder() -> Path:
    return Path(os.environ.get("FAULTLINE_BUILD") or ROOT / "build").resolve()


@functools.cache
def built(*names: str) -> tuple[Path, ...]:
    """The paths of these files of the build folder, such as "kernel.elf", brought up to date.

    A folder named by FAULTLINE_BUILD is used as it is: we don't know how it was made.
    """
    paths = tuple(build_folder() / name for name in names)
    if IS_CHECKOUT and not os.environ.get("FAULTLINE_BUILD"):
        if sys.stderr.isatty() and not all(path.exists() for path in paths):
            complain(f"building {' and '.join(names)}...")
        make(*names)
    for path in paths:
        if not path.is_file():
            raise Failure(f"{path} is missing")
    return paths


def make(*names: str) -> None:
    """Make files of the build folder. Silent unless it fails; concurrent callers take turns."""
    folder = os.path.relpath(build_folder(), ROOT)
    # An outer make's job server is closed to us. Its variables still come in the environment.
    environment = {k: v for k, v in os.environ.items() if k not in ("MAKEFLAGS", "MAKELEVEL")}
    command = ["make", "-s", f"-j{os.cpu_count() or 1}", f"BUILD={folder}"]
    lock = os.open(ROOT, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        output = run_tool(command + [f"{folder}/{name}" for name in names], ROOT, environment)
    finally:
        os.close(lock)
    if output.returncode:
        sys.stderr.write(output.stdout)
        raise Failure("the build failed; if a tool is missing, see `faultline doctor`")


def run_tool(command: list[str], folder: Path | None = None,
             environment: dict[str, str] | None = None) -> "subprocess.CompletedProcess[str]":
    """Run a host tool to its end, with both of its outputs in the result's `stdout`."""
    try:
        return subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    except FileNotFoundError:
        raise Failure(f"{command[0]} is not installed; see `faultline doctor`") from None
