"""faultline exercise: list the exercises, start one, or check one."""
import argparse
import contextlib
import json
import shlex
from pathlib import Path

from ..arguments import Parser, seconds, whole_number
from ..errors import UsageError, printable
from ..output_file import OutputFile
from . import catalogue, grading, results, source, working_tree

USAGE = """\
%(prog)s list [--json]
       %(prog)s start NAME FOLDER [--solved] [--seed N]
       %(prog)s check FOLDER [--json FILE] [--exercise NAME] [--seed N]
                                [--timeout SECONDS]"""
DESCRIPTION = """\
list   shows the exercises.
start  makes a working tree with a hole in the kernel. Its README.md is the task.
check  builds the student's files into a clean tree, boots it and gives a score."""
EPILOG = """\
Each of the three takes --help. The exit status of check is 0 if every check passes,
1 if not, 2 for wrong usage, and 125 if this machine cannot run the checks."""

SEED = whole_number(0, working_tree.MOST_SEED)
TIMEOUT = 25


def main(argv: list[str]) -> int:
    actions = {"list": list_exercises, "start": start, "check": check}
    parser = Parser("exercise", usage=USAGE, description=DESCRIPTION, epilog=EPILOG)
    parser.add_argument("action", choices=actions, help=argparse.SUPPRESS)
    if not argv:
        raise UsageError("say what to do: list, start NAME FOLDER, or check FOLDER")
    return actions[parser.parse_args(argv[:1]).action](argv[1:])


def list_exercises(argv: list[str]) -> int:
    parser = Parser("exercise list")
    parser.add_argument("--json", action="store_true", help="print a list of objects")
    as_json = parser.parse_args(argv).json
    exercises = catalogue.every_exercise()
    if as_json:
        print(json.dumps([{"name": each.name, "title": each.title, "kind": each.kind,
                           "time": each.time, "files": each.files, "points": each.points}
                          for each in exercises], indent=2))
        return 0
    for each in exercises:
        print(f"{each.name:16}{each.kind + ' it':10}{each.time:14}{each.title}")
    print("\nTo begin one: faultline exercise start NAME FOLDER")
    return 0


def start(argv: list[str]) -> int:
    parser = Parser("exercise start")
    add = parser.add_argument
    add("name", metavar="NAME", help="one of those that `faultline exercise list` shows")
    add("folder", type=Path, metavar="FOLDER", help="a new folder, or an empty one")
    add("--solved", action="store_true", help="with the solution in place of the hole")
    add("--seed", type=SEED, default=1, metavar="N", help="for the workloads (default 1)")
    arguments = parser.parse_args(argv)
    exercise = catalogue.named(arguments.name)
    working_tree.start(exercise, arguments.folder, arguments.seed, arguments.solved)
    print(printable(f"{exercise.title}: the task is in {arguments.folder / 'README.md'}\n"
                    f"To check your work:\n    cd {shlex.quote(str(arguments.folder))}\n"
                    "    tools/faultline exercise check ."))
    return 0


def check(argv: list[str]) -> int:
    parser = Parser("exercise check")
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a working tree, or the files handed in")
    add("--json", type=Path, metavar="FILE", help="also write Gradescope's results.json")
    add("--exercise", metavar="NAME", help="grade it as this exercise, whatever the folder says")
    add("--seed", type=SEED, metavar="N", help="for the workloads, whatever the folder says")
    add("--timeout", type=seconds, default=TIMEOUT, metavar="SECONDS",
        help="for each boot (default %(default)s)")
    arguments = parser.parse_args(argv)
    exercise, seed = what_to_check(arguments)
    with contextlib.ExitStack() as stack:
        file = arguments.json and stack.enter_context(OutputFile("--json", arguments.json))
        grade = grading.grade(exercise, arguments.folder, seed, arguments.timeout)
        if file:
            file.write(json.dumps(results.as_gradescope(grade), indent=2).encode() + b"\n")
            file.keep()
    print(results.as_text(grade))
    return 0 if grade.passed else 1


def what_to_check(arguments: argparse.Namespace) -> tuple[catalogue.Exercise, int]:
    folder = arguments.folder
    if not folder.is_dir():
        raise UsageError(f"{folder} is not a folder")
    started = working_tree.read_started(folder)
    if arguments.exercise:
        exercise, seed = catalogue.named(arguments.exercise), 1
    elif started:
        exercise, seed = catalogue.named(started.exercise), started.seed
    else:
        raise UsageError(f"{folder} is not the top of a working tree: its {source.STARTED} is "
                         "missing or damaged; name the exercise with --exercise NAME")
    if arguments.json and arguments.json.resolve() in [(folder / name).resolve()
                                                       for name in exercise.files]:
        raise UsageError(f"--json {arguments.json} would replace a file that is handed in")
    return exercise, seed if arguments.seed is None else arguments.seed
