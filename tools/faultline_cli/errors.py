"""The ways in which a command ends early, and how it says so."""
import sys

TIMED_OUT = 124
FAILED = 125
BROKEN_PIPE = 141


class Failure(Exception):
    """Ends the command with this message and `status`."""
    status = FAILED


class UsageError(Failure):
    status = 2


class Interrupted(KeyboardInterrupt):
    """A signal asked the command to end."""

    def __init__(self, signal_number: int) -> None:
        super().__init__()
        self.status = 128 + signal_number
        self.doing = ""  # after Ctrl-C: what the machine was doing, if one was running


def printable(text: str) -> str:
    """Spell out control characters, so that a file's name can't drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def complain(message: str) -> None:
    print(f"faultline: {printable(message)}", file=sys.stderr)
