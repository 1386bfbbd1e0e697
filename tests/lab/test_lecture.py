"""The commands in docs/lecture.md. The other tests in this folder run the labs among them."""
import re
import shlex

import pytest

from harness import ROOT
from faultline_cli.lab.command import EXPERIMENTS

COMMANDS = re.findall(r"\| `faultline (.+)` \|$", (ROOT / "docs/lecture.md").read_text(), re.M)

# What the output must show, for a command that has these words.
SHOWN = {"explain true": "6 restart", "explain sh": "which others share",
         "explain thrash": "is written to swap slot", "pmap": "[stack]"}


def test_every_lab_has_a_topic():
    assert sorted(each for each in COMMANDS if each.startswith("lab ")) == sorted(
        f"lab {name}" for name in EXPERIMENTS)


@pytest.mark.parametrize("command", [each for each in COMMANDS if not each.startswith("lab ")])
def test_the_other_commands_work(faultline, command):
    run = faultline(*shlex.split(command)).ok()
    said = run.stdout + run.stderr
    assert said and all(text in said for words, text in SHOWN.items() if words in command)
