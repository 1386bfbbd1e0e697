"""A grade, as text for the student and as Gradescope's results.json."""
import re
import textwrap
from typing import Any

from ..errors import printable
from .edits import NOT_WRITTEN
from .grading import Grade, Outcome
from .working_tree import check_words

LOOPING = "looping"  # in diagnosis/hang.py
WIDTH = 100
MOST_LINES = 24
MEASUREMENT = re.compile(r"^Measured: (\d+(?:\.\d+)?)", re.MULTILINE)
STATES = {(True, True): "passed", (True, False): "FAILED", (False, False): "not run"}


def as_text(grade: Grade) -> str:
    parts = [heading(grade), ""]
    if grade.refusal:
        parts += [shortened(grade.refusal), ""]
    for index, outcome in enumerate(grade.outcomes):
        points = f"{points_of(outcome)}/{outcome.check.points}"
        parts.append(f"{STATES[outcome.was_run, outcome.passed]:8}{points:>5}  "
                     f"{index + 1}. {outcome.check.title}")
        if number := earlier_like(grade, index):
            parts.append(f"{'':8}It fails in the same way as check {number}.\n")
        elif outcome.was_run and (text := details(grade, index)):
            parts.append(textwrap.indent(text, " " * 8) + "\n" * (not outcome.passed))
    parts += ["", *map(wrapped, notes(grade)), f"Score: {grade.score}/{grade.exercise.points}"]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(parts))


def earlier_like(grade: Grade, index: int) -> int:
    """The number of the first check that failed with the same output and hint, or 0."""
    def story(outcome: Outcome) -> tuple[str, str, str]:
        return outcome.said, outcome.log, hint(grade, outcome)

    this = grade.outcomes[index]
    return next((number for number, other in enumerate(grade.outcomes[:index], 1)
                 if this.log and not this.passed and story(other) == story(this)), 0)


def as_gradescope(grade: Grade) -> dict[str, Any]:
    tests = [{"number": str(index + 1), "name": outcome.check.title, "score": points_of(outcome),
              "max_score": outcome.check.points, "status": "passed" if outcome.passed else "failed",
              "output": details(grade, index), "visibility": "visible"}
             for index, outcome in enumerate(grade.outcomes)]
    leaderboard = [{"name": outcome.check.name, "value": float(found[1]),
                    "order": outcome.check.leaderboard} for outcome in grade.outcomes
                   if outcome.check.leaderboard and (found := MEASUREMENT.search(outcome.said))]
    summary = [heading(grade), shortened(grade.refusal), *notes(grade)]
    return {"score": grade.score, "execution_time": round(grade.seconds),
            "output": "\n".join(filter(None, summary)),
            "output_format": "text", "test_output_format": "text", "test_name_format": "text",
            "tests": tests, "leaderboard": leaderboard,
            "extra_data": {"exercise": grade.exercise.name, "seed": grade.seed}}


def heading(grade: Grade) -> str:
    exercise = grade.exercise
    return f"{exercise.name}: {exercise.title}" + f" (seed {grade.seed})" * (
        exercise.kind == "beat" or grade.seed != 1)


def notes(grade: Grade) -> list[str]:
    stopped = grade.outcomes[0].was_run and not grade.outcomes[0].passed
    timed_out = any(outcome.timed_out for outcome in grade.outcomes)
    return [*["The other checks are run when the first one passes."] * stopped,
            *["If this machine is slow or busy, allow more time with --timeout."] * timed_out,
            *map(printable, grade.notes)]


def points_of(outcome: Outcome) -> int:
    return outcome.check.points if outcome.passed else 0


def details(grade: Grade, index: int) -> str:
    outcome = grade.outcomes[index]
    if not outcome.was_run:
        return shortened(grade.refusal) or "Not run, because the first check failed."
    parts = [wrapped(line) for line in shortened(outcome.said).splitlines()]
    if not outcome.passed:
        words = " ".join(check_words(grade.exercise, index, grade.seed))
        parts += [shortened(outcome.log), wrapped(f"Hint: {hint(grade, outcome)}"),
                  f"To repeat it in gdb: tools/faultline debug {words}"]
    return "\n".join(filter(None, parts))


def hint(grade: Grade, outcome: Outcome) -> str:
    clues = {NOT_WRITTEN: "Write that function. README.md says what it must do.",
             LOOPING: "A loop in the kernel never ends. Look for it in the calls above.",
             **grade.exercise.clues}
    output = f"{outcome.said}\n{outcome.log}"
    return next((text for words, text in clues.items() if words in output), outcome.check.hint)


def wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH - 8, break_on_hyphens=False)


def shortened(text: str) -> str:
    """The start and the end of what the student's code printed, safe for a terminal."""
    lines = [printable(line.expandtabs()[:300]) for line in text.splitlines()]
    if len(lines) > MOST_LINES:
        lines[4:4 - MOST_LINES] = ["..."]
    return "\n".join(lines)
