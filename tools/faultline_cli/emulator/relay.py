"""Carry bytes between the host's streams and a running machine, until the machine stops."""
import json
import os
import re
import select
import time
from collections.abc import Callable
from typing import NamedTuple

from ..errors import BROKEN_PIPE, FAILED, TIMED_OUT, Failure
from ..machine import Ending, Result
from . import link
from .qemu import Qemu

Receivers = dict[str, Callable[[bytes], None]]

READ_SIZE = 1 << 16
POWER_OFF_SECONDS = 2


class Streams(NamedTuple):
    stdin: int = 0
    stdout: int = 1
    stderr: int = 2


class Stop(Exception):
    """Ends the relay before the machine has stopped."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Relay:
    """Serves one command. Standard input is read only when the guest asks, and no further."""

    def __init__(self, qemu: Qemu, streams: Streams, receivers: Receivers) -> None:
        self.qemu = qemu
        self.streams = streams
        self.packets = link.Packets()
        self.receivers: Receivers = {
            link.STDOUT: lambda data: self.write(streams.stdout, data),
            link.STDERR: lambda data: self.write(streams.stderr, data),
            link.MESSAGE: self.on_message,
            link.READY: self.on_ready,
            link.WANT_INPUT: self.on_want_input,
            link.STATS: self.on_stats,
            link.EXIT: self.on_exit,
            **receivers,
        }
        timeout = qemu.machine.timeout
        self.deadline = None if timeout is None else time.monotonic() + timeout
        self.sources = {qemu.link: self.read_link, qemu.serial.fileno(): self.read_serial}
        self.for_guest = bytearray()
        self.ready = False
        self.wanted = 0
        self.stats: dict[str, int] = {}
        self.result: Result | None = None
        qemu.serial.setblocking(False)

    def run(self) -> Result:
        try:
            while self.sources:
                self.step()
        except Stop as stop:
            return stop.result
        return self.result or Result(FAILED, "crash", self.qemu.obituary())

    def step(self) -> None:
        sources = dict(self.sources)
        if self.wants_input():
            sources[self.streams.stdin] = self.read_input
        sinks = [self.qemu.serial.fileno()] if self.for_guest and self.ready else []
        readable, writable = self.wait(list(sources), sinks)
        for descriptor in readable:
            sources[descriptor]()
        if writable:
            try:
                del self.for_guest[:self.qemu.serial.send(self.for_guest)]
            except ConnectionError:
                self.for_guest.clear()

    def wait(self, sources: list[int], sinks: list[int]) -> tuple[list[int], list[int]]:
        left = None if self.deadline is None else self.deadline - time.monotonic()
        if left is not None and left <= 0:
            problem = f"timed out after {self.qemu.machine.timeout:g} seconds"
            raise Stop(self.result or Result(TIMED_OUT, "timeout", problem))
        return select.select(sources, sinks, [], left)[:2]

    def write(self, descriptor: int, data: bytes) -> None:
        """Write in pieces that can't block, so that a stalled reader doesn't stop the clock."""
        try:
            while data:
                if self.wait([], [descriptor])[1]:
                    data = data[os.write(descriptor, data[:select.PIPE_BUF]):]
        except BrokenPipeError:
            raise Stop(Result(BROKEN_PIPE, "interrupted")) from None
        except OSError as error:
            raise Failure(f"cannot write the command's output: {error.strerror}") from None

    def read_link(self) -> None:
        data = os.read(self.qemu.link, READ_SIZE)
        if not data:
            del self.sources[self.qemu.link]
        for channel, payload in self.packets.feed(data):
            if channel not in self.receivers:
                raise Stop(Result(FAILED, "crash", f"the kernel sent a bad packet ({channel!r})"))
            self.receivers[channel](payload)
        if 0 < len(data) < READ_SIZE // 2:
            time.sleep(0.001)  # Waking us for each byte would slow QEMU several times over.

    def read_serial(self) -> None:
        try:
            data = self.qemu.serial.recv(READ_SIZE)
        except ConnectionResetError:  # QEMU left input unread.
            data = b""
        if data:
            self.on_serial(data)
        else:
            del self.sources[self.qemu.serial.fileno()]

    def wants_input(self) -> bool:
        return self.wanted > 0

    def read_input(self) -> None:
        data = self.read_stdin(self.wanted)
        self.for_guest += len(data).to_bytes(2, "little") + data
        self.wanted = 0

    def read_stdin(self, size: int) -> bytes:
        try:
            return os.read(self.streams.stdin, size)
        except OSError:  # An unreadable input, as nohup leaves it, is an empty one.
            return b""

    def on_serial(self, data: bytes) -> None:
        self.on_message(data.replace(b"\r", b""))

    def on_message(self, text: bytes) -> None:
        """The kernel's messages quote names that the user or a program chose."""
        self.write(self.streams.stderr, re.sub(rb"[\0-\x08\x0b-\x1f\x7f]", b"?", text))

    def on_ready(self, _payload: bytes) -> None:
        self.ready = True

    def on_want_input(self, payload: bytes) -> None:
        self.ready = True
        self.wanted = int.from_bytes(payload, "little")

    def on_stats(self, payload: bytes) -> None:
        self.stats = json.loads(payload)

    def on_exit(self, payload: bytes) -> None:
        """Only a run that started and ended in good order has counters."""
        status = payload[0]
        ending: Ending = "exit" if self.stats else "crash" if status == FAILED else "refused"
        self.result = Result(status, ending, stats=self.stats)
        if self.qemu.machine.command:
            self.deadline = time.monotonic() + POWER_OFF_SECONDS
