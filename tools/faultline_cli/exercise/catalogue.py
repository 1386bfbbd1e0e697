"""The exercises. Each is a folder of exercises/, which exercises/README.md describes."""
import configparser
import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import Failure, UsageError
from ..tree import ROOT

FOLDER = "exercises"
DESCRIPTION = "exercise.ini"
KINDS = ("write", "find", "beat")


@dataclass(frozen=True)
class Check:
    """One boot, which runs one case of the exercise's check.c."""
    name: str  # of the case
    title: str
    points: int
    options: tuple[str, ...]  # the kernel's
    hint: str
    leaderboard: str  # "asc" if a lower measurement is better, "desc" if a higher; or empty


@dataclass(frozen=True)
class Exercise:
    name: str
    title: str
    kind: str
    order: int
    time: str
    files: tuple[str, ...]  # those that the student hands in
    checks: tuple[Check, ...]  # the others are run only if the first passes
    clues: dict[str, str]  # words in a boot's output, and the hint that then replaces a check's

    @property
    def folder(self) -> Path:
        return ROOT / FOLDER / self.name

    @property
    def points(self) -> int:
        return sum(check.points for check in self.checks)


def every_exercise() -> list[Exercise]:
    found = [read(path) for path in (ROOT / FOLDER).glob(f"*/{DESCRIPTION}")]
    return sorted(found, key=lambda exercise: (exercise.order, exercise.name))


def named(name: str) -> Exercise:
    exercises = {exercise.name: exercise for exercise in every_exercise()}
    if name not in exercises:
        raise UsageError(f"there is no exercise '{name}'; choose from {', '.join(exercises)}")
    return exercises[name]


def read(path: Path) -> Exercise:
    parser = configparser.ConfigParser(interpolation=None)
    try:
        parser.read_string(path.read_text(encoding="utf-8-sig"), path.name)
        about = parser["exercise"]
        checks = tuple(
            Check(name, part["title"], int(part["points"]),
                  (*about.get("options", "").split(), *part.get("options", "").split()),
                  " ".join(part["hint"].split()), part.get("leaderboard", ""))
            for name, part in parser.items() if name not in ("exercise", "DEFAULT"))
        if about["kind"] not in KINDS or not checks:
            raise ValueError(f"it needs a check, and a kind that is one of {', '.join(KINDS)}")
        lines = re.split(r"^\* ", about.get("clues", ""), flags=re.MULTILINE)[1:]
        clues = dict(" ".join(line.split()).split(" => ") for line in lines)
        return Exercise(path.parent.name, about["title"], about["kind"], int(about["order"]),
                        about["time"], tuple(about["files"].split()), checks, clues)
    except KeyError as error:
        raise Failure(f"{path}: {error} is missing") from None
    except (configparser.Error, ValueError) as error:
        raise Failure(f"{path}: {error}") from None
