"""faultline doctor: say what this machine lacks, and whether the kernel boots on it."""
import os
import subprocess
import sys
from collections.abc import Iterable

from .. import launch
from ..arguments import Parser
from ..errors import Failure
from ..machine import Machine
from ..tree import IS_CHECKOUT, ROOT, run_tool

SETUP = str(ROOT / "tools/setup")

# The purposes in tools/packages.
FOR_USERS = {
    "run": "faultline run",
    "iso": "booting through GRUB",
    "add": "compiling --add x.c",
    "debug": "faultline debug",
    "plot": "plots",
    "exercise": "faultline exercise",
}
FOR_BUILDING = {"build": "building the kernel", "sim": "building the simulator"}
FOR_DEVELOPERS = {
    "test": "make test",
    "lint": "make lint",
    "browser": "make test-browser",
    "deb": "make deb",
    "bench": "comparing --record with Valgrind",
}


def main(argv: list[str]) -> int:
    parser = Parser("doctor", description="Check the tools that Faultline needs, then boot it.",
                    epilog="exit status: 0 if all is well, apart from developers' tools; else 1")
    parser.add_argument("--install", action="store_true",
                        help="first install what is missing (Debian and Ubuntu)")
    arguments = parser.parse_args(argv)
    os.environ["PYTHON"] = sys.executable
    needed = FOR_BUILDING | FOR_USERS if IS_CHECKOUT else FOR_USERS
    if arguments.install:
        subprocess.run([SETUP, *needed])
    lacking = report(needed, "MISSING")
    if IS_CHECKOUT:
        report(FOR_DEVELOPERS, "absent")
    boots = not lacking & {"run", "build"} and check_boot()
    if lacking:
        print("\nOn Debian and Ubuntu, `faultline doctor --install` installs what is missing.\n"
              f"For other systems, see {ROOT / 'docs/install.md'}")
    return 0 if boots and not lacking else 1


def report(purposes: dict[str, str], verdict: str) -> set[str]:
    """Print a line for each purpose, and return those that lack something."""
    missing = find_missing(purposes)
    for purpose, title in purposes.items():
        if purpose in missing:
            print(f"{verdict:9}{title}: needs {', '.join(missing[purpose])}")
        else:
            print(f"{'ok':9}{title}")
    return set(missing)


def find_missing(purposes: Iterable[str]) -> dict[str, list[str]]:
    output = run_tool([SETUP, "--check", *purposes])
    if output.returncode:
        raise Failure(output.stdout.strip())
    missing: dict[str, list[str]] = {}
    for line in output.stdout.splitlines():
        purpose, what, package = line.split()
        missing.setdefault(purpose, []).append(
            what if package == "-" else f"{what} (package {package})")
    return missing


def check_boot() -> bool:
    try:
        result = launch.capture(Machine(["echo", "hello"], timeout=60))
        if result.status == 0 and result.stdout == b"hello\n":
            print(f"{'ok':9}the kernel boots and runs a program")
            return True
        problem = result.problem or result.stderr.decode(errors="replace").strip()
    except Failure as failure:
        problem = str(failure)
    print(f"{'FAILED':9}booting the kernel: {problem}")
    return False
