"""What the tests of `faultline exercise` share: working trees, wrong answers and their grades."""
import json
from dataclasses import dataclass

from harness import ROOT
from faultline_cli.exercise import catalogue, edits

EXERCISES = catalogue.every_exercise()
WRONG_ANSWERS = sorted(ROOT.glob("exercises/*/wrong/*.edit"))
PATIENCE = 900  # for a whole command; `check` has time limits of its own


def name_of(answer):
    return f"{answer.parts[-3]}/{answer.stem}"


@dataclass
class Graded:
    status: int
    text: str
    results: dict

    def output_of(self, check):
        """What the student is told about a check, which must have failed."""
        exercise = catalogue.named(self.results["extra_data"]["exercise"])
        test = self.results["tests"][[each.name for each in exercise.checks].index(check)]
        assert test["status"] == "failed", self.text
        return " ".join(test["output"].split())


def start(faultline, name, folder, *flags, **keywords):
    faultline("exercise", "start", name, folder, *flags, timeout=PATIENCE, **keywords).ok()
    return folder


def check(faultline, folder, *flags, **keywords):
    file = folder.with_name("results.json")
    run = faultline("exercise", "check", folder, "--json", file, *flags, timeout=PATIENCE,
                    **keywords)
    assert run.status in (0, 1) and not run.stderr, run.stderr
    results = json.loads(file.read_text())
    assert results["score"] == sum(test["score"] for test in results["tests"])
    assert (run.status == 0) == (results["score"] == 100), run.stdout
    return Graded(run.status, run.stdout, results)


def assert_fails_with_its_hint(faultline, answer, folder):
    edits.apply(answer, start(faultline, answer.parts[-3], folder, "--solved"))
    graded = check(faultline, folder)
    expected, = (edit for edit in edits.read(answer) if edit.action == "expect")
    hint = graded.output_of(expected.words[0]).partition("Hint: ")[2]
    assert " ".join(expected.text.split()) in hint, graded.text
