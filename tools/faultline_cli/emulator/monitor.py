"""QEMU's monitor (QMP), through which the host can stop a machine and look inside it."""
import json
import select
import socket
import time
from collections.abc import Callable
from typing import Any

# What to call when a descriptor has data. QEMU can't answer while the guest waits to be read.
Readers = dict[int, Callable[[], None]]

ANSWER_SECONDS = 10


class MonitorError(Exception):
    """QEMU has ended, or doesn't answer."""


class Monitor:
    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self.unread = b""
        self.commands_sent = 0
        self.answer: dict[str, Any] = {}
        self.shutdown: str | None = None  # QEMU's reason, once the machine has stopped for good
        self.closed = False

    def send(self, command: str, arguments: dict[str, Any] | None = None) -> None:
        """Give a command without waiting for its answer."""
        if not self.commands_sent and command != "qmp_capabilities":
            self.send("qmp_capabilities")
        self.commands_sent += 1
        request = {"execute": command, "arguments": arguments or {}, "id": self.commands_sent}
        try:
            self.connection.sendall(json.dumps(request).encode())
        except ConnectionError:
            pass  # `read` finds out that QEMU has ended.

    def read(self) -> None:
        try:
            data = self.connection.recv(1 << 16)
        except ConnectionError:
            data = b""
        self.closed = not data
        *lines, self.unread = (self.unread + data).split(b"\n")
        for message in map(json.loads, lines):
            if message.get("event") == "SHUTDOWN":
                self.shutdown = message["data"]["reason"]
            elif "id" in message:
                self.answer = message

    def wait(self, seconds: float, readers: Readers) -> None:
        """Wait for QEMU or the guest to send something, and take it."""
        if self.closed:
            raise MonitorError
        ready = select.select([self.connection.fileno(), *readers], [], [], max(seconds, 0))[0]
        if self.connection.fileno() in ready:
            self.read()
        for descriptor in ready:
            if descriptor in readers and is_readable(descriptor):
                readers[descriptor]()

    def call(self, command: str, arguments: dict[str, Any] | None, readers: Readers) -> Any:
        self.send(command, arguments)
        deadline = time.monotonic() + ANSWER_SECONDS
        while self.answer.get("id") != self.commands_sent and time.monotonic() < deadline:
            self.wait(deadline - time.monotonic(), readers)
        if self.answer.get("id") != self.commands_sent or "error" in self.answer:
            raise MonitorError
        return self.answer["return"]


def is_readable(descriptor: int) -> bool:
    return bool(select.select([descriptor], [], [], 0)[0])
