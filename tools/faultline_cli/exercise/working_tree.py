"""A student's working tree: making one, and reading what `start` noted in it."""
import hashlib
import json
import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from ..errors import Failure, UsageError
from ..tree import ROOT, run_tool
from . import source
from .catalogue import FOLDER, Exercise

MOST_SEED = 2**32 - 1
LARGEST_FILE = 1 << 20


class Started(NamedTuple):
    exercise: str
    seed: int
    digests: dict[str, str]  # of the source files that are not handed in


def start(exercise: Exercise, folder: Path, seed: int, solved: bool) -> None:
    """The folder appears only when the tree is complete."""
    check_place(folder)
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        tree = Path(scratch)
        source.copy_with_hole(exercise, tree)
        if solved:
            source.solve(exercise, tree)
        (tree / "README.md").write_text(task_page(exercise, seed), encoding="utf-8")
        digests = {name: digest(tree / name) for name in source_files(tree)
                   if name not in exercise.files}
        note = Started(exercise.name, seed, digests)._asdict()
        (tree / source.STARTED).write_text(json.dumps(note, indent=1) + "\n")
        now = time.time()
        for path in tree.rglob("*"):  # Otherwise the newest file would be the one with the bug.
            os.utime(path, (now, now))
        commit(tree, f"Start the exercise {exercise.name}")
        folder.mkdir(parents=True, exist_ok=True)
        for path in tree.iterdir():
            shutil.move(path, folder / path.name)


def check_place(folder: Path) -> None:
    if source.IS_WORKING_TREE:
        raise UsageError(f"{ROOT} is a working tree, which has a hole already; start an exercise "
                         "with the faultline command of a checkout or an installation")
    if os.path.lexists(folder) and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} exists already; name a new folder or an empty one")
    for name in (*source.BUILT, *source.AROUND, FOLDER):
        if folder.resolve().is_relative_to(ROOT / name):
            raise UsageError(f"{folder} is inside Faultline's own {name}/; choose another place")


def task_page(exercise: Exercise, seed: int) -> str:
    checks = "\n".join(f"| {number} | {check.title} | {check.points} |"
                       for number, check in enumerate(exercise.checks, 1))
    page = (ROOT / FOLDER / "page.md").read_text(encoding="utf-8")
    for key, value in {
            "TASK": (exercise.folder / "task.md").read_text(encoding="utf-8").strip(),
            "TITLE": exercise.title, "TIME": exercise.time, "CHECKS": checks, "SEED": str(seed),
            "FILES": "\n".join(f"- [`{name}`]({name})" for name in exercise.files),
            "FIRST_CHECK": " ".join(check_words(exercise, 0, seed))}.items():
        page = page.replace(f"@{key}@", value)
    return page


def check_words(exercise: Exercise, index: int, seed: int) -> list[str]:
    """What follows `faultline run` or `faultline debug`, to boot one of the checks."""
    check = exercise.checks[index]
    return [*check.options, "--", source.PROGRAM, *["--seed", str(seed)] * (seed != 1), check.name]


def commit(tree: Path, subject: str) -> None:
    for words in (["init"], ["add", "--all"], ["commit", "--message", subject]):
        git(tree, *words)


def git(tree: Path, *words: str) -> str:
    """The user's own settings, such as hooks and signing, have no part in it."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    environment |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    done = run_tool(["git", "-c", "user.name=Faultline", "-c", "user.email=faultline@localhost",
                     "-c", "init.defaultBranch=main", "-c", f"core.excludesFile={os.devnull}",
                     *words], tree, environment)
    if done.returncode:
        raise Failure(f"git {words[0]} failed: {done.stdout.strip()}")
    return done.stdout


def copy_clean(exercise: Exercise, tree: Path) -> None:
    """A working tree's own command has no other source, so it undoes the changes in its copy."""
    source.copy_with_hole(exercise, tree)
    if not source.IS_WORKING_TREE:
        return
    started = read_started(ROOT)
    if not started:
        raise Failure(f"{ROOT / source.STARTED} is damaged; put it back with git")
    for name in set(source_files(tree)) - {*started.digests, *exercise.files}:
        (tree / name).unlink()
    for name, first in started.digests.items():
        if digest(tree / name) == first:
            continue
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_text(first_version(name), encoding="utf-8")
        if digest(tree / name) != first:
            raise UsageError(f"{name} has changed, but is not handed in. git does not have it as "
                             "it began, so undo your changes to it")


def first_version(name: str) -> str:
    """Empty if the working tree has lost its history."""
    try:
        commits = git(ROOT, "log", "--format=%H", "--", name).split()
        return git(ROOT, "show", f"{commits[-1]}:./{name}") if commits else ""
    except Failure:
        return ""


def source_files(tree: Path) -> list[str]:
    return sorted(str(path.relative_to(tree)) for name in source.BUILT
                  for path in (tree / name, *(tree / name).rglob("*")) if path.is_file())


def digest(path: Path) -> str:
    """Empty if it can't be read. Git on Windows changes the ends of lines, which is no change."""
    try:
        if path.is_file() and path.stat().st_size <= LARGEST_FILE:
            return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:12]
    except OSError:
        pass
    return ""


def read_started(folder: Path) -> Started | None:
    """The student can change this note, so a grader names the exercise and the seed instead."""
    path = folder / source.STARTED
    if not digest(path):
        return None
    try:
        started = Started(**json.loads(path.read_bytes()))
    except (ValueError, TypeError, RecursionError):
        return None
    is_sound = (isinstance(started.exercise, str) and type(started.seed) is int
                and 0 <= started.seed <= MOST_SEED and isinstance(started.digests, dict))
    return started if is_sound else None


def changed_elsewhere(exercise: Exercise, folder: Path) -> list[str]:
    """The source files that the student has changed, but does not hand in."""
    started = read_started(folder)
    return [name for name in source_files(folder) if name not in exercise.files
            and started.digests.get(name) not in (None, digest(folder / name))] if started else []
