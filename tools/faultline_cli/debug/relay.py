"""Share one terminal between gdb and the guest: the guest has it only while the machine runs."""
import contextlib
import os
import re
import select
import subprocess
import termios
import time
import tty

from ..emulator.relay import READ_SIZE, Relay, Stop
from ..emulator.terminal import QUIT_KEY, TerminalRelay
from ..errors import FAILED
from ..machine import Result
from .proxy import Proxy

POLL_SECONDS = 0.1

# `vm step` runs the machine in short bursts, and what is typed during those is meant for gdb.
KEYBOARD_DELAY = 0.3

# What the TUI's command window can't show, and what may turn out to be the start of that.
CONTROLS = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]|\r(?=\n)|\0")
UNFINISHED_CONTROL = re.compile(rb"(?:\x1b(?:\[[0-9;?]*)?|\r)\Z")


class LineRelay(Relay):
    """Can end a line that the guest left unfinished, so that gdb starts on a fresh one."""

    unfinished_line: int | None = None  # the descriptor that has one

    def write(self, descriptor: int, data: bytes) -> None:
        if data:
            self.unfinished_line = None if data.endswith(b"\n") else descriptor
        super().write(descriptor, data)

    def end_line(self) -> None:
        if self.unfinished_line is not None:
            self.write(self.unfinished_line, b"\n")


class DebugRelay(LineRelay):
    proxy: Proxy
    gdb: "subprocess.Popen[bytes] | None"
    held_back = b""

    def serve(self, proxy: Proxy, gdb: "subprocess.Popen[bytes] | None") -> Result:
        """Returns when the machine stops, or gdb has done with it."""
        self.proxy, self.gdb = proxy, gdb
        proxy.on_stop, proxy.on_newline = self.on_stop, self.end_line
        try:
            result = Relay.run(self)
        finally:
            self.give_back_terminal()
        if not self.sources:
            self.end_line()
            proxy.report_exit(FAILED if result.problem else result.status)
        return result

    def step(self) -> None:
        gdb_ended = self.gdb and self.gdb.poll() is not None and not self.proxy.detached
        if gdb_ended or self.proxy.abandoned():
            status = FAILED if self.proxy.kernel_failed else 0
            raise Stop(self.result or Result(status, "interrupted"))
        super().step()

    def wait(self, sources: list[int], sinks: list[int]) -> tuple[list[int], list[int]]:
        """Serves gdb meanwhile, except in the middle of a write, which waits for no source."""
        if not sources:
            return super().wait(sources, sinks)
        if self.deadline is not None and self.deadline <= time.monotonic():
            return super().wait([], [])
        packets = self.proxy.sources()
        readable, writable, _ = select.select([*sources, *packets], sinks, [], POLL_SECONDS)
        for descriptor in readable:
            if descriptor in packets:
                packets[descriptor]()
                return [], []  # That may have drained the others.
        return readable, writable

    def on_stop(self) -> None:
        """What the guest wrote before it stopped comes before what gdb says about the stop."""
        while ready := select.select(list(self.sources), [], [], 0)[0]:
            self.sources[ready[0]]()
        if self.in_tui():
            self.end_line()
        self.give_back_terminal()

    def on_exit(self, payload: bytes) -> None:
        super().on_exit(payload)
        self.proxy.power_off()

    def in_tui(self) -> bool:
        """gdb's TUI uses curses, which turns off the terminal's translation of newlines."""
        return (self.gdb is not None and self.proxy.running_since is not None
                and not self.proxy.detached and os.isatty(self.streams.stdout)
                and not termios.tcgetattr(self.streams.stdout)[tty.OFLAG] & termios.ONLCR)

    def write(self, descriptor: int, data: bytes) -> None:
        """Writing past the TUI would spoil its windows, so gdb prints for us, as plain text."""
        if not data or not (os.isatty(descriptor) and self.in_tui()):
            return super().write(descriptor, data)
        self.unfinished_line = None if data.endswith(b"\n") else descriptor
        text = self.held_back + data
        unfinished = UNFINISHED_CONTROL.search(text)
        self.held_back = unfinished[0] if unfinished else b""
        self.proxy.print_in_gdb(CONTROLS.sub(b"", text.removesuffix(self.held_back)))

    def give_back_terminal(self) -> None:
        """A command reads whole lines, as gdb leaves the terminal, so there is nothing to undo."""

    def guest_has_turn(self) -> bool:
        since = self.proxy.running_since
        return since is not None and (not os.isatty(self.streams.stdin)
                                      or time.monotonic() > since + KEYBOARD_DELAY)

    def wants_input(self) -> bool:
        return self.guest_has_turn() and super().wants_input()

    def read_link(self) -> None:
        """A replay's output was shown when it was recorded, and going back would repeat it."""
        if not self.proxy.is_replay:
            super().read_link()
        elif not os.read(self.qemu.link, READ_SIZE):
            del self.sources[self.qemu.link]
            if not self.qemu.process.wait():
                self.result = Result(0, "interrupted")

    def on_serial(self, data: bytes) -> None:
        if not self.proxy.is_replay:
            super().on_serial(data)


class DebugTerminalRelay(DebugRelay, TerminalRelay):
    """For the shell. Ctrl-C stays gdb's, and Ctrl-] stands in for it in the guest."""

    saved_mode: list[int | list[bytes | int]] | None = None

    def step(self) -> None:
        if self.keyboard and self.saved_mode is None and self.guest_has_turn():
            self.take_terminal()
        super().step()

    def take_terminal(self) -> None:
        self.saved_mode = termios.tcgetattr(self.streams.stdin)
        tty.setcbreak(self.streams.stdin, termios.TCSANOW)

    def give_back_terminal(self) -> None:
        if self.saved_mode is None:
            return
        with contextlib.suppress(termios.error):  # The terminal may have hung up.
            termios.tcsetattr(self.streams.stdin, termios.TCSANOW, self.saved_mode)
        self.saved_mode = None

    def end_line(self) -> None:
        if self.full_screen and self.unfinished_line is not None:
            self.tidy_screen()
            self.unfinished_line = None
        super().end_line()

    def read_stdin(self, size: int) -> bytes:
        data = super().read_stdin(size)
        return data.replace(QUIT_KEY, b"\x03") if self.keyboard else data
