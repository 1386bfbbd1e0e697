"""One QEMU process, with its scratch folder and its two connections to the host."""
import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from ..errors import Failure, UsageError
from ..machine import Machine
from . import boot, guest_files, link

PROGRAM = "qemu-system-i386"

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
    process: "subprocess.Popen[bytes]"

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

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
            arguments = boot.prepare(self.machine, entries, self.scratch)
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
        connections = ["-chardev", f"file,id=link,path=/dev/fd/{link_end}",
                       "-chardev", f"socket,id=serial,fd={serial_end.fileno()}"]
        with serial_end, open(link_end, "wb"), (self.scratch / "qemu.log").open("wb") as log:
            # In a session of its own, QEMU doesn't get a Ctrl-C that was meant for us or for gdb.
            self.process = subprocess.Popen(
                ["/bin/sh", "-c", UNDER_GUARD, "sh", PROGRAM, *connections, *arguments],
                cwd=self.scratch, stdin=subprocess.DEVNULL, stdout=guard.stdin, stderr=log,
                pass_fds=(link_end, serial_end.fileno()), start_new_session=True)

    def stop(self) -> None:
        """QEMU gets a moment to finish its files, but it can ignore SIGTERM."""
        os.close(self.link)
        self.serial.close()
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


def hardware(machine: Machine) -> list[str]:
    mode = (link.PRESENT | link.BATCH * bool(machine.command) | link.TRACE * bool(machine.trace)
            | link.RECORD * bool(machine.record) | link.DEBUG * machine.debug)
    arguments = ["-machine", "pc", "-accel", "tcg", "-m", str(machine.memory_mib), "-nodefaults",
                 "-no-user-config", "-no-reboot", "-nic", "none", "-vga", "std",
                 "-serial", "chardev:serial",
                 "-device", f"isa-debugcon,chardev=link,iobase={link.PORT},readback={mode}"]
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
