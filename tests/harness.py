"""What the fixtures in conftest.py are made of."""
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pexpect

ROOT = Path(__file__).resolve().parents[1]
FAULTLINE = ROOT / "tools/faultline"
TIMEOUT = 120

sys.path.insert(0, str(ROOT / "tools"))


@dataclass
class Run:
    status: int
    stdout_bytes: bytes = field(repr=False)
    stderr: str
    stats: dict = field(default_factory=dict, repr=False)

    @property
    def stdout(self):
        return self.stdout_bytes.decode(errors="replace")

    def ok(self):
        """Assert that the status is 0, showing the output if it isn't."""
        assert self.status == 0, f"status {self.status}\n{self.stdout[-4000:]}\n{self.stderr}"
        return self


class Shell(pexpect.spawn):
    """`faultline run` on a terminal, waiting at the shell's prompt."""

    PROMPT = r"(?:^|[\r\n])[^\r\n ]*[$#>] (?:\x1b\[[0-9;]*[A-Za-z])*$"

    def __init__(self, *arguments):
        super().__init__(str(FAULTLINE), ["run", "--timeout", str(TIMEOUT), *map(str, arguments)],
                         encoding="utf-8", codec_errors="replace", timeout=TIMEOUT)
        self.delaybeforesend = None
        self.greeting = self.until_prompt()

    def until_prompt(self):
        """What is printed before the next prompt, without escape sequences or returns."""
        self.expect(self.PROMPT)
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]|\r", "", self.before)

    def run(self, line):
        """Type a line and return its output."""
        self.send(line + "\r")
        self.expect_exact("\n")
        return self.until_prompt()

    def until_exit(self):
        """Wait for the machine to stop, and return the exit status."""
        self.expect(pexpect.EOF)
        self.close()
        return self.exitstatus


def make(*arguments, cwd=ROOT):
    """Run make as a user would: with none of the settings of the make that runs the tests."""
    inherited = ("MAKEFLAGS", "MAKELEVEL", "BUILD", "FAULTLINE_BUILD", "PREFIX", "DESTDIR")
    environment = {name: value for name, value in os.environ.items() if name not in inherited}
    done = subprocess.run(["make", *arguments], cwd=cwd, env=environment, capture_output=True)
    return Run(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
