"""What the tests of `faultline debug` share."""
import re
import subprocess

import pytest

from harness import ROOT

SOURCE = ROOT / "tests/debug/subject.c"
STEPS = ["trap", "validate", "frame", "fill", "map", "restart"]


class Transcript:
    """A batch's output, by command."""

    def __init__(self, run, commands):
        self.status, self.text = run.returncode, run.stdout
        assert "Python Exception" not in self.text and "Traceback" not in self.text, self.text
        self.greeting, *outputs = self.text.split("@@@\n")
        self.outputs = list(zip(commands, outputs))

    def all(self, command):
        return [output for typed, output in self.outputs if typed == command]

    def __getitem__(self, command):
        return self.all(command)[0]

    def steps(self):
        return re.findall(r"^Step \d of 6: (\w+)", self.text, re.MULTILINE)


def find(pattern, text):
    found = re.search(pattern, text, re.MULTILINE)
    assert found, f"no {pattern!r} in:\n{text}"
    return found[1] if found.re.groups == 1 else found.groups()


@pytest.fixture(scope="session")
def subject(tmp_path_factory):
    program = tmp_path_factory.mktemp("debug") / "subject"
    subprocess.run(["i686-linux-gnu-gcc", "-static", "-g", SOURCE, "-o", program], check=True)
    return program


def batch(commands, *arguments, program=ROOT / "tools/faultline", **keywords):
    """`commands` are separated by semicolons."""
    commands = [command.strip() for command in commands.split(";")]
    words = [word for command in commands for word in ("--ex", "echo @@@\\n", "--ex", command)]
    keywords.setdefault("input", "")
    return Transcript(subprocess.run(
        [program, "debug", "--batch", "--timeout", "100", *words, *arguments], text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **keywords), commands)
