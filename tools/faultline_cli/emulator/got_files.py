"""The files that `--get` copies out of the guest after the run."""
import contextlib
import errno
import os

from ..errors import FAILED
from ..machine import Machine, Result
from ..output_file import OutputFile
from . import link


class GotFiles:
    """The kernel sends the files in the order in which we named them, each followed by an errno."""

    def __init__(self, machine: Machine, stack: contextlib.ExitStack) -> None:
        self.waiting = [(name, path, stack.enter_context(OutputFile("--get", path)))
                        for name, path in machine.get]
        self.problems: list[str] = []
        self.receivers = {link.FILE_DATA: self.on_data, link.FILE_END: self.on_end}

    def on_data(self, payload: bytes) -> None:
        self.waiting[0][2].write(payload)

    def on_end(self, payload: bytes) -> None:
        name, path, file = self.waiting.pop(0)
        if payload[0]:
            why = "not an ordinary file" if payload[0] == errno.EINVAL else os.strerror(payload[0])
            self.problems.append(f"{path} was not written: in the guest, {name}: {why}")
        else:
            file.keep()

    def finish(self, result: Result) -> None:
        """A run that lacks one of its files has failed, even if the command has not."""
        self.problems += [f"{path} was not written: the run ended before {name} was sent"
                          for name, path, _ in self.waiting]
        if self.problems:
            result.problem = "\n".join(filter(None, [result.problem, *self.problems]))
            result.status = result.status or FAILED
