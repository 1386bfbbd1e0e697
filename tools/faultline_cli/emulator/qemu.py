"""One QEMU process, with its scratch folder and its connections to the host."""
import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..errors import Failure, UsageError
from ..machine import Machine
from . import boot, guest_files, link, record_plugin
from .monitor import Monitor

PROGRAM = "qemu-system-i386"
BULK_BUFFER = 1 << 18

# The guard cleans up after us even if we are killed outright. Its input is a pipe that brings
# QEMU's pid, written before QEMU starts, and that ends when we do.
GUARD = 'read -r pid && { read -r _; kill -9 "$pid"; }; rm -rf "$1"'
UNDER_GUARD = 'echo $$; exec "$@" >&2'


class Qemu:
    """Entering starts the machine. Leaving ends it and removes the scratch folder."""

    scratch: Path  # QEMU's working folder
    kernel: Path  # the file that was booted
    added: dict[str, Path]  # what each --add puts in the guest's /, with sources compiled
    files: dict[str, Path]  # the added files, also those in folders, by their paths in the guest
    link: int  # a descriptor from which to read the kernel's packets
    serial: socket.socket
    bulk: socket.socket  # for large transfers: see drivers/bulk.h
    monitor: Monitor
    process: "subprocess.Popen[bytes]"

    def __init__(self, machine: Machine, streams: Sequence[int] = (0, 1, 2)) -> None:
        """`streams` are the descriptors that the command's standard streams will lead to."""
        self.machine = machine
        self.streams = streams
        self.is_monitored = is_monitored(machine)

    def __enter__(self) -> "Qemu":
        if not shutil.which(PROGRAM):
            raise Failure(f"{PROGRAM} is not installed; see `faultline doctor`")
        with contextlib.ExitStack() as stack:
            self.scratch = Path(stack.enter_context(tempfile.TemporaryDirectory("", "faultline-")))
            guard = stack.enter_context(subprocess.Popen(
                ["/bin/sh", "-c", GUARD, "faultline-guard", self.scratch], start_new_session=True,
                stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
            stack.callback(guard.kill)
            self.added = guest_files.gather(self.machine, self.scratch)
            entries = guest_files.with_contents(self.added, self.scratch)
            self.files = {name: path for name, path in entries.items() if path.is_file()}
            arguments = boot.prepare(self.machine, entries, self.streams, self.scratch)
            self.kernel = boot.built_files(self.machine)[0]
            self.start(arguments + self.swap_arguments() + hardware(self.machine), guard)
            stack.callback(self.stop)
            self.cleanup = stack.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.cleanup.close()

    def swap_arguments(self) -> list[str]:
        disk = self.machine.swap_disk
        if disk is None:
            return []
        try:
            os.close(os.open(disk, os.O_RDWR))
        except OSError as error:
            raise UsageError(f"--swap-disk {disk}: {error.strerror}") from None
        if disk.is_file() and disk.stat().st_size < 4096:
            raise UsageError(f"--swap-disk {disk}: too small to carry mkswap's signature")
        (self.scratch / "swap.img").symlink_to(disk.resolve())
        return ["-drive", "file=swap.img,format=raw,if=ide,index=0,werror=report"]

    def start(self, arguments: list[str], guard: "subprocess.Popen[bytes]") -> None:
        # QEMU writes the link a byte at a time, which a pipe takes far faster than a socket.
        self.link, link_end = os.pipe()
        self.serial, serial_end = socket.socketpair()
        self.bulk, self.bulk_end = socket.socketpair()
        for end in (self.bulk, self.bulk_end):
            end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, BULK_BUFFER)
            end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BULK_BUFFER)
        monitor, monitor_end = socket.socketpair()
        self.monitor = Monitor(monitor)
        ends = {"serial": serial_end, "bulk": self.bulk_end, "monitor": monitor_end}
        connections = ["-chardev", f"file,id=link,path=/dev/fd/{link_end}"]
        for name, end in ends.items():
            connections += ["-chardev", f"socket,id={name},fd={end.fileno()}"]
        if self.machine.record:
            connections += record_plugin.install(PROGRAM, self.scratch, link_end)
        with (serial_end, monitor_end, open(link_end, "wb"),
              (self.scratch / "qemu.log").open("wb") as log):
            # In a session of its own, QEMU doesn't get a Ctrl-C that was meant for us or for gdb.
            self.process = subprocess.Popen(
                ["/bin/sh", "-c", UNDER_GUARD, "sh", PROGRAM, *connections, *arguments],
                cwd=self.scratch, stdin=subprocess.DEVNULL, stdout=guard.stdin, stderr=log,
                pass_fds=(link_end, *(end.fileno() for end in ends.values())),
                start_new_session=True)

    def make_bulk_blocking(self) -> None:
        """Call once QEMU has started, which makes its end of the socket non-blocking.

        The guest would then have to spin while we are slow to read, and virtual time would depend
        on the host. QEMU's descriptor and our copy of it share their flags.
        """
        if self.bulk_end.fileno() >= 0:
            os.set_blocking(self.bulk_end.fileno(), True)
            self.bulk_end.close()

    def stop(self) -> None:
        """QEMU gets a moment to finish its files, but it can ignore SIGTERM."""
        os.close(self.link)
        for connection in (self.serial, self.bulk, self.bulk_end, self.monitor.connection):
            connection.close()
        try:
            self.process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(0.5)
        finally:
            self.process.kill()
            self.process.wait()

    def obituary(self) -> str:
        """Why QEMU ended, given that the kernel didn't end it."""
        status = self.process.wait()
        log = (self.scratch / "qemu.log").read_text(errors="replace").splitlines()
        said = "\n".join(line for line in log if "warning:" not in line)
        if status < 0:
            return f"QEMU was killed by signal {-status}\n{said}".strip()
        if status or said:
            return f"QEMU stopped: {said or f'exit status {status}'}"
        return "the machine stopped without a word from the kernel, as it does on a triple fault"


def is_monitored(machine: Machine) -> bool:
    """May we stop the machine to look at it? Not if a debugger or a recording controls it."""
    return not (machine.debug or "rr=" in machine.icount or "-S" in machine.qemu_arguments)


def hardware(machine: Machine) -> list[str]:
    mode = (link.PRESENT | link.BATCH * bool(machine.command) | link.TRACE * bool(machine.trace)
            | link.RECORD * bool(machine.record) | link.DEBUG * machine.debug
            | link.PLUGIN * bool(machine.record and record_plugin.find(PROGRAM)))
    arguments = ["-machine", "pc", "-accel", "tcg", "-m", str(machine.memory_mib), "-nodefaults",
                 "-no-user-config", "-no-reboot", "-nic", "none", "-vga", "std",
                 "-serial", "chardev:serial",
                 "-device", f"isa-debugcon,chardev=link,iobase={link.PORT},readback={mode}"]
    if is_monitored(machine):
        arguments += ["-S", "-mon", "chardev=monitor,mode=control"]  # The relay starts it.
    if "rr=" not in machine.icount:  # QEMU's record and replay doesn't cover this device.
        arguments += ["-device",
                      f"virtio-serial-pci,addr={link.BULK_SLOT:#x},max_ports=2,ioeventfd=off",
                      "-device", "virtserialport,chardev=bulk,nr=1"]
    arguments += ["-display", window_system() if machine.vga else "none"]
    if machine.shift is not None:
        arguments += ["-icount", f"shift={machine.shift},{machine.icount}"]
    return arguments + list(machine.qemu_arguments)


def window_system() -> str:
    """Left to choose, a QEMU that can't open a window would start a VNC server instead."""
    offered = subprocess.run([PROGRAM, "-display", "help"], capture_output=True, text=True).stdout
    for name in ("gtk", "cocoa", "sdl"):
        if name in offered.split():
            return name
    raise Failure("--vga: this QEMU can't open a window; on Debian, install qemu-system-gui")
