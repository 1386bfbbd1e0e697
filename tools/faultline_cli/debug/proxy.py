"""The go-between for gdb and QEMU's stub, which talk in gdb's remote protocol.

It passes packets on, and so knows when the machine runs and whose turn it is at the terminal.
It also gives gdb the command's real exit status, and serves these requests of the extension's:

    Qfaultline.lend:ADDRESS:BYTES   until the machine runs, an absent page reads as this copy;
                                    without BYTES, it no longer does
    Qfaultline.newline              gdb is about to print, so end the guest's unfinished line
    Qfaultline.stops                the answer is how many times the machine has stopped
    Qfaultline.failed               the kernel has failed, so the exit status must say so
"""
import contextlib
import re
import socket
import time
from collections.abc import Callable, Iterator

from ..emulator.qemu import Qemu
from ..errors import Failure

STUB = "stub"
QEMU_ARGUMENTS = ("-S", "-chardev", f"socket,id=gdb,path={STUB},server=on,wait=off",
                  "-gdb", "chardev:gdb")
PAUSE_AT_SHUTDOWN = ("-action", "shutdown=pause")  # so that gdb can look at a triple fault
HANG_UP_SECONDS = 10
PAGE_SIZE = 4096
INTERRUPT = b"\x03"
INTERRUPTED = b"T02"
SHUT_DOWN = b"T03"
RESUMES = (b"c", b"C", b"s", b"S", b"bc", b"bs", b"vCont;")
READ = re.compile(rb"m([0-9a-f]+),([0-9a-f]+)")


class Peer:
    """One end's connection. It is reliable, so acknowledgements are sent and never awaited."""

    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self.pending = b""
        self.closed = False

    def receive(self) -> Iterator[bytes]:
        data = b""
        with contextlib.suppress(ConnectionError):
            data = self.connection.recv(1 << 16)
        self.closed = not data
        self.pending += data
        while match := re.match(rb"[^$\x03]*(?:\x03|\$([^#]*)#..)", self.pending, re.DOTALL):
            self.pending = self.pending[match.end():]
            if match[1] is not None:
                self.write(b"+")
            yield INTERRUPT if match[1] is None else match[1]

    def send(self, packet: bytes) -> None:
        self.write(packet if packet == INTERRUPT else b"$%s#%02x" % (packet, sum(packet) % 256))

    def write(self, data: bytes) -> None:
        with contextlib.suppress(ConnectionError):
            self.connection.sendall(data)

    def wait_for_hang_up(self) -> None:
        """gdb acknowledges the last packet, and reports an error if we have closed by then."""
        self.connection.settimeout(HANG_UP_SECONDS)
        with contextlib.suppress(OSError):
            while self.connection.recv(1 << 16):
                pass


class Proxy:
    """Both sockets are in the scratch folder, which only its owner may enter."""

    def __init__(self, qemu: Qemu, is_replay: bool) -> None:
        self.qemu = qemu
        self.is_replay = is_replay
        self.path = qemu.scratch / "gdb"
        self.gdb: Peer | None = None
        self.running_since: float | None = None
        self.detached = False
        self.stops = 0
        self.shut_down = False
        self.kernel_failed = False
        self.powered_off = False
        self.lent: dict[int, bytes] = {}
        self.on_stop: Callable[[], None] = lambda: None
        self.on_newline: Callable[[], None] = lambda: None

    def __enter__(self) -> "Proxy":
        with contextlib.ExitStack() as stack:
            self.listener = stack.enter_context(socket.socket(socket.AF_UNIX))
            self.stub = Peer(stack.enter_context(socket.socket(socket.AF_UNIX)))
            try:
                self.listener.bind(str(self.path))
                self.listener.listen(1)
                self.reach_stub()
            except OSError as error:
                raise Failure(f"cannot make a socket for gdb in {self.qemu.scratch}: {error}; "
                              "try a shorter TMPDIR") from None
            self.cleanup = stack.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.cleanup.close()

    def reach_stub(self) -> None:
        while self.qemu.process.poll() is None:
            with contextlib.suppress(FileNotFoundError, ConnectionRefusedError):
                return self.stub.connection.connect(str(self.qemu.scratch / STUB))
            time.sleep(0.005)
        raise Failure(self.qemu.obituary())

    def sources(self) -> dict[int, Callable[[], None]]:
        """The descriptors to wait for, and what to call for each."""
        if not self.gdb:
            return {self.listener.fileno(): self.accept}
        readers = ((self.gdb, self.read_gdb), (self.stub, self.read_stub))
        return {peer.connection.fileno(): read for peer, read in readers if not peer.closed}

    def abandoned(self) -> bool:
        return bool(self.gdb and self.gdb.closed and not self.detached)

    def accept(self) -> None:
        self.gdb = Peer(self.cleanup.enter_context(self.listener.accept()[0]))
        self.listener.close()

    def read_gdb(self) -> None:
        assert self.gdb
        for packet in self.gdb.receive():
            answer = self.own_answer(packet)
            if answer is not None:
                self.gdb.send(answer)
                continue
            self.detached |= packet.startswith(b"D")
            if packet.startswith(RESUMES) or self.detached:
                self.running_since = time.monotonic()
                self.lent.clear()
                if self.shut_down:  # The CPU can't go on after a triple fault.
                    return self.qemu.process.terminate()
            self.stub.send(within_one_page(packet))

    def own_answer(self, packet: bytes) -> bytes | None:
        name, *fields = packet.split(b":")
        if name == b"qAttached":
            return b"0"  # so that quitting kills the machine, and doesn't set it running
        if packet.startswith(b"vKill"):
            return b"OK"  # gdb hangs up next, which ends the machine
        if name == b"Qfaultline.stops":
            return b"%d" % self.stops
        if name == b"Qfaultline.failed":
            self.kernel_failed = True
        elif name == b"Qfaultline.lend":
            self.lent[int(fields[0], 16)] = b"".join(fields[1:])
        elif name == b"Qfaultline.newline":
            self.on_newline()
        else:
            return self.read_lent(packet)
        return b"OK"

    def read_lent(self, packet: bytes) -> bytes | None:
        request = READ.fullmatch(packet)
        if not request:
            return None
        address, size = int(request[1], 16), int(request[2], 16)
        offset = address % PAGE_SIZE
        return self.lent.get(address - offset, b"")[2 * offset:2 * (offset + size)] or None

    def read_stub(self) -> None:
        assert self.gdb
        for packet in self.stub.receive():
            if self.running_since is not None and packet.startswith((b"W", b"X")):
                continue  # QEMU's own status; the kernel's is on its way
            if self.running_since is not None and not self.detached:
                self.on_stop()
                if self.powered_off:
                    continue  # The kernel's exit status is reported instead.
                self.running_since = None
                self.stops += 1
                self.shut_down = packet.startswith(SHUT_DOWN)
                if packet.startswith(INTERRUPTED):
                    self.on_newline()
            self.gdb.send(packet)

    def power_off(self) -> None:
        """The kernel has sent its exit status. QEMU would only pause."""
        self.powered_off = True
        self.qemu.process.terminate()

    def print_in_gdb(self, text: bytes) -> None:
        """gdb accepts this only while it waits for the machine to stop."""
        if self.gdb and text:
            self.gdb.send(b"O" + text.hex().encode())

    def report_exit(self, status: int) -> None:
        if self.gdb and not self.detached:
            if self.running_since is not None:
                self.gdb.send(b"W%02x" % status)
                self.gdb.wait_for_hang_up()
            with contextlib.suppress(OSError):  # Some systems refuse this once gdb has gone.
                self.gdb.connection.shutdown(socket.SHUT_WR)


def within_one_page(packet: bytes) -> bytes:
    """gdb asks again for the rest of a short read. So an error names the page that is absent."""
    request = READ.fullmatch(packet)
    if not request:
        return packet
    room = PAGE_SIZE - int(request[1], 16) % PAGE_SIZE
    return b"m%s,%x" % (request[1], min(room, int(request[2], 16)))
