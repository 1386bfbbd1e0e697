"""Build a student's files into a clean tree, and boot that kernel once for each check."""
import filecmp
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from ..errors import TIMED_OUT, Failure
from ..tree import ROOT, run_tool
from . import source, submission
from .catalogue import Check, Exercise
from .submission import Refused
from .working_tree import changed_elsewhere, check_words, copy_clean

# A macro can make the compiler run for ever. These limits hold for each of its processes.
LIMITED = 'ulimit -t 15; ulimit -f 400000; ulimit -v 2000000 2>/dev/null; exec "$@"'
KERNEL, PROGRAMS = "build/checked/kernel.elf", "build/programs.cpio"
REUSED = ("build/checked/kernel", "build/programs")
RECEIPT = "passed"  # in exercises/main.c
MOST_BYTES = 1 << 16  # of each output, from its end


@dataclass
class Outcome:
    check: Check
    was_run: bool = False
    passed: bool = False
    timed_out: bool = False
    said: str = ""  # by the check
    log: str = ""  # by the kernel, and by the host's diagnosis


@dataclass
class Grade:
    exercise: Exercise
    seed: int
    outcomes: list[Outcome]
    refusal: str = ""  # why nothing was run
    notes: list[str] = field(default_factory=list)
    seconds: float = 0

    @property
    def score(self) -> int:
        return sum(outcome.check.points for outcome in self.outcomes if outcome.passed)

    @property
    def passed(self) -> bool:
        return all(outcome.passed for outcome in self.outcomes)


def grade(exercise: Exercise, folder: Path, seed: int, timeout: float) -> Grade:
    began = time.monotonic()
    result = Grade(exercise, seed, [Outcome(check) for check in exercise.checks])
    if changed := changed_elsewhere(exercise, folder):
        result.notes.append("You have changed files that are not handed in, so your changes to "
                            f"them will not be graded: {', '.join(changed)}")
    if absent := run_tool([str(ROOT / "tools/setup"), "--check", "build", "run"]).stdout.split():
        raise Failure(f"cannot check without {absent[1]}; to install what is missing, run: "
                      f"{ROOT / 'tools/setup'} build run")
    if source.IS_WORKING_TREE:  # Its objects are kept, so the next check compiles little.
        make(ROOT, KERNEL, f"build/user/{source.PROGRAM}")
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        tree = Path(scratch).resolve()
        copy_clean(exercise, tree)
        try:
            if missing := submission.take(exercise, folder, tree):
                result.notes.append(f"Not handed in, so taken as they began: {', '.join(missing)}")
            receipt = add_receipt(tree)
            reuse_objects(exercise, tree)
            build(tree)
            run_checks(result, range(1), tree, receipt, timeout)
            if result.outcomes[0].passed:
                run_checks(result, range(1, len(exercise.checks)), tree, receipt, timeout)
        except Refused as refusal:
            result.refusal = str(refusal)
    result.seconds = time.monotonic() - began
    return result


def add_receipt(tree: Path) -> str:
    """The line that a check prints last is new each time, so a kernel can't just print it."""
    receipt = f"{RECEIPT} {secrets.token_hex(8)}"
    main = tree / source.PROGRAM_FOLDER / "main.c"
    main.write_text(main.read_text().replace(f'"{RECEIPT}"', f'"{receipt}"'))
    return receipt


def make(tree: Path, *words: str) -> "subprocess.CompletedProcess[str]":
    inherited = ("MAKEFLAGS", "MAKELEVEL", "WERROR")
    environment = {key: value for key, value in os.environ.items() if key not in inherited}
    return run_tool(["/bin/sh", "-c", LIMITED, "sh", "make", "-s", f"-j{os.cpu_count() or 1}",
                     "BUILD=build", *words], tree, environment | {"LC_ALL": "C"})


def build(tree: Path) -> None:
    done = make(tree, f"USER_PROGRAMS={source.PROGRAM}", KERNEL, PROGRAMS)
    if done.returncode:
        lines = [line for line in done.stdout.replace(f"{tree}/", "").splitlines()
                 if not line.startswith("make")]
        first = next((i for i, line in enumerate(lines) if "error" in line), 0)
        raise Refused("\n".join(["The kernel does not compile:", *lines[max(first - 1, 0):][:20]]))


def reuse_objects(exercise: Exercise, tree: Path) -> None:
    """Our own, never the student's. make rebuilds those whose sources or flags differ."""
    def copy(old: str, new: str) -> None:
        if os.stat(old).st_mtime < began:  # A later one would seem newer than the student's files.
            shutil.copy2(old, new)

    began = (tree / "Makefile").stat().st_ctime - 1
    for name in exercise.files:  # A header that is the same as ours need not rebuild the kernel.
        if (ROOT / name).is_file() and filecmp.cmp(ROOT / name, tree / name, shallow=False):
            shutil.copystat(ROOT / name, tree / name)
    try:
        for name in REUSED:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, tree / name, copy_function=copy,
                                ignore=shutil.ignore_patterns("tests", source.PROGRAM))
        for built in tree.glob("build/**/*.c.o"):
            if not built.with_suffix(".d").exists():  # make would not know its headers
                built.unlink()
    except OSError:
        shutil.rmtree(tree / "build", ignore_errors=True)


def run_checks(result: Grade, indexes: range, tree: Path, receipt: str, timeout: float) -> None:
    """They run at the same time, so that any number of hangs take one time-out."""
    with ExitStack() as stack:
        boots = [stack.enter_context(booted(check_words(result.exercise, index, result.seed),
                                            tree, timeout)) for index in indexes]
        for index, (process, stdout, stderr) in zip(indexes, boots):
            status = process.wait()
            outcome, lines = result.outcomes[index], end_of(stdout).splitlines()
            outcome.was_run = True
            outcome.passed = status == 0 and receipt in lines  # 0 also needs a clean audit
            outcome.timed_out = status == TIMED_OUT
            outcome.said = "\n".join(line for line in lines if line != receipt)
            outcome.log = tidied(end_of(stderr), tree)
            if not outcome.passed and status == 0:
                outcome.log += "\nThe machine stopped before the check had finished."


@contextmanager
def booted(words: list[str], tree: Path, timeout: float
           ) -> Iterator[tuple["subprocess.Popen[bytes]", IO[bytes], IO[bytes]]]:
    command = [sys.executable, str(ROOT / "tools/faultline"), "run", "--checked",
               "--timeout", str(timeout), *words]
    with (tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr,
          subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
                           env=os.environ | {"FAULTLINE_BUILD": str(tree / "build")}) as process):
        try:
            yield process, stdout, stderr
        finally:
            process.terminate()


def end_of(file: IO[bytes]) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - MOST_BYTES, 0))
    return file.read().decode(errors="replace")


def tidied(log: str, tree: Path) -> str:
    """Without registers, and without what refers to the clean tree, which is about to go."""
    log = re.sub(r"^(eax|esi|eip) [0-9a-f]{8} .*\n", "", log, flags=re.MULTILINE)
    log = re.sub(r"^To stop there in gdb.*\n.*\n", "", log, flags=re.MULTILINE)
    return re.sub(r"^faultline: ", "", log.replace(f"{tree}/", ""), flags=re.MULTILINE).strip()
