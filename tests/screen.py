"""The guest's terminal, as a person would see it."""
import time

import pexpect
import pyte

from harness import TIMEOUT


class Screen:
    """Shows from now on what a Shell prints, starting at its prompt."""

    def __init__(self, shell):
        self.shell = shell
        self.terminal = pyte.Screen(80, 25)
        self.stream = pyte.Stream(self.terminal)
        self.stream.feed("$ ")

    @property
    def lines(self):
        return [line.rstrip() for line in self.terminal.display]

    @property
    def text(self):
        return "\n".join(self.lines).rstrip()

    def type(self, keys, until):
        """Send keys, and wait for the screen to contain a text or to satisfy a function."""
        self.shell.send(keys)
        deadline = time.monotonic() + TIMEOUT / 4
        while not (until(self) if callable(until) else until in self.text):
            assert time.monotonic() < deadline, f"after {keys!r}:\n{self.text}"
            try:
                self.stream.feed(self.shell.read_nonblocking(65536, 1))
            except pexpect.TIMEOUT:
                pass
