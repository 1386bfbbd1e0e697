"""The relay for the interactive shell: the guest's serial port is the user's terminal."""
import contextlib
import os
import termios
import tty
from collections.abc import Iterator

from ..diagnosis import hang
from ..machine import Result
from . import link
from .monitor import is_readable
from .qemu import Qemu
from .relay import READ_SIZE, Receivers, Relay, Stop, Streams, as_text

QUIT_KEY = b"\x1d"
INTERRUPT_KEY = b"\x03"
END_OF_INPUT = b"\x04"
GREETING = b"faultline: press Ctrl-] to quit at any time\n"

# A full-screen program hides the cursor. If we cut it short, we must put the cursor back.
HIDE_CURSOR = b"\x1b[?25l"
SHOW_CURSOR = b"\x1b[?25h"
LAST_ROW = b"\x1b[999H"
PLAIN_TEXT = b"\x1b[m"


class TerminalRelay(Relay):
    def __init__(self, qemu: Qemu, streams: Streams, receivers: Receivers) -> None:
        super().__init__(qemu, streams, receivers)
        self.keyboard = os.isatty(streams.stdin)
        self.screen = os.isatty(streams.stdout)
        self.input_open = True
        self.last_typed = b"\n"
        self.last_shown = b"\n"
        self.full_screen = False
        self.reports: list[bytes] = []  # of crashes, each waiting for its mark on the serial port

    def run(self) -> Result:
        if not self.keyboard:
            return super().run()
        with raw_mode(self.streams.stdin):
            self.write(self.streams.stderr, GREETING)
            try:
                return super().run()
            finally:
                self.tidy_screen()

    def wants_input(self) -> bool:
        """The keyboard is always read, for the quit key; a pipe only as fast as the guest reads."""
        return self.input_open and (self.keyboard or not self.for_guest)

    def read_input(self) -> None:
        data = self.read_stdin(READ_SIZE)
        if self.keyboard and QUIT_KEY in data:
            raise Stop(Result(0, "interrupted", "\n".join(self.doing(only_if_stuck=True))))
        if self.keyboard and INTERRUPT_KEY in data and self.started:
            # A broken kernel may never see the Ctrl-C, so we look at the machine first.
            self.stop_if(lambda guest: hang.examine(guest, only_if_stuck=True))
        if not data:
            self.input_open = False
            data = END_OF_INPUT if self.last_typed == b"\n" else b"\n" + END_OF_INPUT
        self.for_guest += data
        self.last_typed = data[-1:]

    def on_crash(self, payload: bytes) -> None:
        self.reports.append(as_text(self.crashes.report(payload)))

    def on_serial(self, data: bytes) -> None:
        """The kernel sends a crash's packet before its mark, so that packet has arrived by now."""
        while (data.count(link.CRASH_MARK) > len(self.reports) and self.qemu.link in self.sources
               and is_readable(self.qemu.link)):
            self.read_link()
        while self.reports and link.CRASH_MARK in data:
            data = data.replace(link.CRASH_MARK, self.reports.pop(0), 1)
        recent = self.last_shown + data
        if HIDE_CURSOR in recent or SHOW_CURSOR in recent:
            self.full_screen = recent.rfind(HIDE_CURSOR) > recent.rfind(SHOW_CURSOR)
        self.last_shown = recent[-len(HIDE_CURSOR):]
        self.write(self.streams.stdout, data if self.screen else data.replace(b"\r", b""))

    def tidy_screen(self) -> None:
        if self.screen and (self.full_screen or not self.last_shown.endswith(b"\n")):
            cursor = LAST_ROW + SHOW_CURSOR if self.full_screen else b""
            with contextlib.suppress(OSError):
                os.write(self.streams.stdout, cursor + PLAIN_TEXT + b"\n")


@contextlib.contextmanager
def raw_mode(terminal: int) -> Iterator[None]:
    """Every key, Ctrl-C too, goes to the guest. Output is still processed as before."""
    saved = termios.tcgetattr(terminal)
    try:
        tty.setraw(terminal, termios.TCSADRAIN)
        mode = termios.tcgetattr(terminal)
        mode[tty.OFLAG] = saved[tty.OFLAG]
        termios.tcsetattr(terminal, termios.TCSADRAIN, mode)
        yield
    finally:
        with contextlib.suppress(termios.error):  # The terminal may have hung up.
            termios.tcsetattr(terminal, termios.TCSADRAIN, saved)
