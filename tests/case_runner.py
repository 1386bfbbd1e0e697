"""Running the programs that are built on tests/cases."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import ROOT

PAGE = 4096
DATA_PAGES = 64
BUFFERING = "pool=4 cleaner=on"
LINUX_PROGRAMS = sorted(path.stem for path in (ROOT / "tests/linux").glob("*.c")
                        if "\nCASES(" in path.read_text())


def make_data_file(folder):
    path = Path(folder, "data")
    path.write_bytes(bytes(DATA_PAGES * PAGE))
    return path


def make_swap_disk(folder, mebibytes=16):
    path = Path(folder, "swap.img")
    path.write_bytes(bytes(mebibytes << 20))
    mkswap = shutil.which("mkswap", path=os.environ["PATH"] + ":/usr/sbin:/sbin")
    subprocess.run([mkswap, path], check=True, capture_output=True)
    return path


def report_of(program, names=()):
    """What the program prints when these cases, or all in its source, pass."""
    source = ROOT / "tests" / program.parent.name / f"{program.name}.c"
    names = names or re.findall(r"\bCASE\((\w+)\)", source.read_text())
    return [f"ok {name}" for name in names]


def run_cases(guest, program, *names, seed=1, ata=False, **machine):
    """Boot once, and check that each case passes and that the kernel's final audit is clean."""
    with tempfile.TemporaryDirectory() as folder:
        if ata:
            machine["swap_disk"] = make_swap_disk(folder)
        run = guest(program.name, "--seed", seed, *names, add=[program, make_data_file(folder)],
                    **machine).ok()
    assert run.stdout.splitlines() == report_of(program, names)
    return run
