"""Carry bytes between the host's streams and a running machine, until the machine stops."""
import contextlib
import functools
import json
import os
import re
import select
import socket
import time
from collections.abc import Callable
from typing import NamedTuple

from ..diagnosis import crash, hang
from ..diagnosis.guest import Guest
from ..diagnosis.symbols import Programs
from ..errors import BROKEN_PIPE, FAILED, TIMED_OUT, Failure, printable
from ..machine import Ending, Result
from . import link
from .monitor import MonitorError, Readers, is_readable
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
        self.programs = Programs(qemu)
        self.crashes = crash.Crashes(qemu.machine, self.programs)
        self.receivers: Receivers = {
            link.STDOUT: lambda data: self.write(streams.stdout, data),
            link.STDERR: lambda data: self.write(streams.stderr, data),
            link.MESSAGE: self.on_message,
            link.READY: self.on_ready,
            link.WANT_INPUT: self.on_want_input,
            link.WANT_BULK: self.on_want_bulk,
            link.BULK: self.on_bulk,
            link.STACK_AT: self.crashes.on_stack_at,
            link.STACK: self.crashes.on_stack,
            link.CRASH: self.on_crash,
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
        self.wanted_in_bulk = False
        self.output_stalled = False
        self.stats: dict[str, int] = {}
        self.result: Result | None = None
        self.triple_fault: list[str] = []  # where it happened
        qemu.serial.setblocking(False)
        self.examines = qemu.is_monitored
        self.started = False
        if self.examines:
            self.sources[qemu.monitor.connection.fileno()] = self.read_monitor
        self.watchdog = hang.Watchdog() if self.examines and timeout is None else None

    def run(self) -> Result:
        try:
            while self.sources:
                self.step()
        except Stop as stop:
            if stop.result.ending == "timeout":
                stop.result.problem = "\n".join([stop.result.problem, *self.doing()])
            return stop.result
        return self.result or Result(FAILED, "crash",
                                     "\n".join([self.qemu.obituary(), *self.triple_fault]))

    def doing(self, only_if_stuck: bool = False) -> list[str]:
        """What the machine was doing, for a run that we end. What it sends meanwhile is lost."""
        if self.output_stalled:
            return ["the command was waiting for its output to be read"]
        if not self.examines or self.result:
            return []
        connections = (self.qemu.link, self.qemu.serial.fileno(), self.qemu.bulk.fileno())
        discard: Readers = {each: functools.partial(read_and_drop, each) for each in connections}
        with contextlib.suppress(MonitorError):
            return hang.examine(Guest(self.qemu, self.programs, discard), only_if_stuck)
        return []

    def stop_if(self, check: Callable[[Guest], list[str]]) -> None:
        """End the run if `check` has something to say. Otherwise the run goes on undisturbed."""
        readers: Readers = {self.qemu.link: self.read_link,
                            self.qemu.serial.fileno(): self.read_serial}
        with contextlib.suppress(MonitorError):
            if lines := check(Guest(self.qemu, self.programs, readers)):
                raise Stop(Result(FAILED, "crash", "\n".join(lines)))
        self.qemu.monitor.send("cont")
        self.quit_if_shut_down()

    def step(self) -> None:
        if self.watchdog and self.started and not self.result and self.watchdog.is_due():
            self.stop_if(self.watchdog.check)
        sources = dict(self.sources)
        if self.wants_input():
            sources[self.streams.stdin] = self.read_input
        sinks = [self.qemu.serial.fileno()] if self.for_guest and self.ready else []
        readable, writable = self.wait(list(sources), sinks)
        for descriptor in readable:
            if is_readable(descriptor):  # An earlier one's handler may have read it already.
                sources[descriptor]()
        if writable:
            try:
                del self.for_guest[:self.qemu.serial.send(self.for_guest)]
            except ConnectionError:
                self.for_guest.clear()

    def wait(self, sources: list[int], sinks: list[int]) -> tuple[list[int], list[int]]:
        left = None if self.deadline is None else self.deadline - time.monotonic()
        if left is not None and left <= 0:
            raise Stop(self.result or Result(  # With a result, only QEMU's power-off is late.
                TIMED_OUT, "timeout", f"timed out after {self.qemu.machine.timeout:g} seconds"))
        if left is None and self.watchdog:
            left = hang.WATCHDOG_SECONDS
        return select.select(sources, sinks, [], left)[:2]

    def write(self, descriptor: int, data: bytes) -> None:
        """Write in pieces that can't block, so that a stalled reader doesn't stop the clock."""
        try:
            while data:
                self.output_stalled = not select.select([], [descriptor], [], 0)[1]
                if self.wait([], [descriptor])[1]:
                    self.output_stalled = False
                    data = data[os.write(descriptor, data[:select.PIPE_BUF]):]
        except BrokenPipeError:
            raise Stop(Result(BROKEN_PIPE, "interrupted")) from None
        except OSError as error:
            raise Failure(f"cannot write the command's output: {error.strerror}") from None

    def read_link(self) -> None:
        data = os.read(self.qemu.link, READ_SIZE)
        if not data:
            self.sources.pop(self.qemu.link, None)
        for channel, payload in self.packets.feed(data):
            self.deliver(channel, payload)
        if 0 < len(data) < READ_SIZE // 2:
            time.sleep(0.001)  # Waking us for each byte would slow QEMU several times over.

    def deliver(self, channel: str, payload: bytes) -> None:
        if channel not in self.receivers:
            raise Stop(Result(FAILED, "crash", f"the kernel sent a bad packet ({channel!r})"))
        self.receivers[channel](payload)

    def read_monitor(self) -> None:
        monitor = self.qemu.monitor
        monitor.read()
        if not self.started:
            self.started = True
            self.qemu.make_bulk_blocking()
            # A triple fault then leaves QEMU paused, with the registers there for us to read.
            monitor.send("set-action", {"shutdown": "pause"})
            monitor.send("cont")
        self.quit_if_shut_down()

    def quit_if_shut_down(self) -> None:
        monitor = self.qemu.monitor
        if monitor.shutdown == "guest-reset":
            with contextlib.suppress(MonitorError):
                self.triple_fault = crash.triple_fault(Guest(self.qemu, self.programs, {}))
        if monitor.shutdown or monitor.closed:
            monitor.send("quit")
            self.sources.pop(monitor.connection.fileno(), None)

    def read_serial(self) -> None:
        try:
            data = self.qemu.serial.recv(READ_SIZE)
        except ConnectionResetError:  # QEMU left input unread.
            data = b""
        if data:
            self.on_serial(data)
        else:
            self.sources.pop(self.qemu.serial.fileno(), None)

    def wants_input(self) -> bool:
        return self.wanted > 0

    def read_input(self) -> None:
        data = self.read_stdin(self.wanted)
        self.for_guest += len(data).to_bytes(2, "little")
        if self.wanted_in_bulk:
            with contextlib.suppress(ConnectionError):
                self.qemu.bulk.sendall(data)
        else:
            self.for_guest += data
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

    def on_crash(self, payload: bytes) -> None:
        self.on_message(as_text(self.crashes.report(payload)))

    def on_bulk(self, payload: bytes) -> None:
        size = int.from_bytes(payload[1:], "little")
        self.deliver(chr(payload[0]), self.qemu.bulk.recv(size, socket.MSG_WAITALL))

    def on_ready(self, _payload: bytes) -> None:
        self.ready = True
        self.qemu.make_bulk_blocking()

    def on_want_bulk(self, payload: bytes) -> None:
        self.wanted_in_bulk = True
        self.on_want_input(payload)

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


def read_and_drop(descriptor: int) -> None:
    with contextlib.suppress(ConnectionError):
        os.read(descriptor, READ_SIZE)


def as_text(lines: list[str]) -> bytes:
    return "".join(f"{printable(line)}\n" for line in lines).encode()
