"""Run the programs of tests/linux on Linux itself, to confirm what they expect of Faultline."""
from ..errors import Failure, printable
from ..tree import IS_CHECKOUT, ROOT, built, make
from .jobs import Job
from .linux import Linux

DATA_FILE = "head -c 262144 /dev/zero >data"  # see tests/cases/cases.h
# The cases make their files in tmpfs, which pages them as Faultline does. Linux's / here does not.
ENTER_TMPFS = "mkdir -p /dev/shm && mount -t tmpfs tmpfs /dev/shm && cd /dev/shm"


def run_on_linux() -> int:
    """Prints each case's verdict. Returns the exit status."""
    if not IS_CHECKOUT:
        raise Failure("--linux-tests needs a checkout, since the tests are not installed")
    names = [f"tests/linux/{source.stem}" for source in sorted(ROOT.glob("tests/linux/*.c"))
             if "\nCASES(" in source.read_text()]
    make(*names)
    programs = built(*names)
    linux = Linux(programs)
    lines = [f"{ENTER_TMPFS} && {DATA_FILE} && /{program.name}" for program in programs]
    passed = failed = 0
    for (status, output), program in zip(linux.run_lines(lines, Job(""), None), programs):
        said = output.splitlines()
        failures = sum(line.startswith("FAIL ") for line in said)
        if status and not failures:
            said.append(f"FAIL (status {status})")
        for line in said:
            print(f"{program.name}: {printable(line)}", flush=True)
        passed += sum(line.startswith("ok ") for line in said)
        failed += failures or bool(status)
    print(f"On Linux {linux.version}: {passed} passed, {failed} failed")
    return 1 if failed else 0
