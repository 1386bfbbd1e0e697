"""Copy the source, and cut an exercise's hole in the copy."""
import shutil
from pathlib import Path

from ..errors import Failure
from ..tree import IS_CHECKOUT, ROOT
from . import edits
from .catalogue import DESCRIPTION, FOLDER, Exercise

# What the kernel and the checks are built from, and what else a student gets.
BUILT = ("boot", "drivers", "kernel", "lib", "mm", "user", "linker.ld", "exercises/check.h",
         "tests/cases/cases.h", "tests/guest/vm.h", "tests/guest/workers.h")
AROUND = ("docs", "tools", "VERSION", ".clang-format", ".gitignore", ".vscode", ".devcontainer")
NEVER_COPIED = shutil.ignore_patterns(
    ".*.sw?", ".#*", "#*", "*~", "*.orig", "*.rej", "*.bak", "__pycache__", "node_modules",
    "faultline.gdb", "lecturers.md", "ship", "web", "test.mk", "lint", "in-debian")

# In an installation it has another name, because a Makefile is how we know a checkout.
MAKEFILE = ROOT / ("Makefile" if IS_CHECKOUT else "exercises/Makefile")

# The checks are one more of the guest's programs.
PROGRAM = "check"
PROGRAM_FOLDER = f"user/{PROGRAM}"

# `start` leaves this file in a working tree. If we run from such a tree, its hole is cut already.
STARTED = f"{FOLDER}/started.json"
IS_WORKING_TREE = (ROOT / STARTED).exists()


def copy_with_hole(exercise: Exercise, tree: Path) -> None:
    """Files keep their times, so that make can tell which of our objects are still good."""
    for name in (*BUILT, *AROUND, f"{FOLDER}/{exercise.name}/{DESCRIPTION}"):
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tree / name, ignore=NEVER_COPIED)
        elif (ROOT / name).exists():
            shutil.copy2(ROOT / name, tree / name)
        elif name in BUILT:
            raise Failure(f"{ROOT / name} is missing")
    shutil.copy2(MAKEFILE, tree / "Makefile")
    for path in tree.rglob("*"):  # Our own files may be read-only.
        path.chmod(path.stat().st_mode | 0o200)
    if IS_WORKING_TREE:
        return
    (tree / PROGRAM_FOLDER).mkdir()
    for source in (exercise.folder / "check.c", ROOT / FOLDER / "main.c",
                   ROOT / "tests/cases/support.c"):
        shutil.copyfile(source, tree / PROGRAM_FOLDER / source.name)
    edits.apply(exercise.folder / "hole.edit", tree)


def solve(exercise: Exercise, tree: Path) -> None:
    """The solution is the kernel's own source, unless the exercise brings one."""
    if (exercise.folder / "solution.edit").exists():
        edits.apply(exercise.folder / "solution.edit", tree)
    else:
        for name in exercise.files:
            shutil.copyfile(ROOT / name, tree / name)
