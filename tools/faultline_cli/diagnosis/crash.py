"""The backtrace of a crashed program or of a panic, and the command to run next."""
import os
import shlex
import shutil
import struct
from pathlib import Path

from ..machine import Machine
from ..tree import IS_CHECKOUT, ROOT
from . import backtrace
from .guest import KERNEL_BASE, Guest
from .symbols import Programs

KERNEL_PID = 0
MOST_BACKTRACES = 10  # for one command's processes; each takes the host some time
CRASH = struct.Struct("<IIII16s")  # struct link_crash in lib/abi/link.h


class Crashes:
    """The kernel sends pieces of the stack, and then the registers that go with them."""

    def __init__(self, machine: Machine, programs: Programs) -> None:
        self.machine = machine
        self.programs = programs
        self.stack: dict[int, int] = {}
        self.address = 0
        self.count = 0

    def on_stack_at(self, payload: bytes) -> None:
        self.address = int.from_bytes(payload, "little")

    def on_stack(self, payload: bytes) -> None:
        words = struct.unpack_from(f"<{len(payload) // 4}I", payload)
        self.stack.update((self.address + 4 * index, word) for index, word in enumerate(words))

    def report(self, payload: bytes) -> list[str]:
        pid, eip, esp, ebp, name = CRASH.unpack(payload)
        stack, self.stack = self.stack, {}
        in_kernel = pid == KERNEL_PID
        self.count += 1
        if self.machine.command and self.count > MOST_BACKTRACES and not in_kernel:
            return []
        symbols = self.programs.kernel if in_kernel else self.programs.named(name.split(b"\0")[0])
        lines = []
        if symbols and symbols.addresses:
            lines = backtrace.lines(
                backtrace.calls(symbols, backtrace.Registers(eip, esp, ebp), stack.get))
        elif in_kernel:
            lines = [f"  at {eip:#010x}; binutils' nm and addr2line are needed for a backtrace"]
        if in_kernel or self.count == 1:
            lines += self.advice(in_kernel)
        return lines

    def advice(self, in_kernel: bool) -> list[str]:
        machine = self.machine
        if machine.debug:
            return []
        lines = ["To stop there in gdb" + ("" if machine.command else ", repeat it in") + ":",
                 "  " + command_line(machine, "debug", "--ex", "continue")]
        if IS_CHECKOUT and not machine.checked and not in_kernel:
            lines += ["If you have changed the kernel, it may be the cause, as with a missing TLB "
                      "flush. To check:", "  " + command_line(machine, "run", "--checked")]
        return lines


def triple_fault(guest: Guest) -> list[str]:
    """QEMU has kept the registers as they were before the first of the three faults."""
    guest.stop()
    in_kernel = guest.cpu["EIP"] >= KERNEL_BASE
    calls = (guest.kernel_calls(guest.registers()) if in_kernel
             else guest.program_calls(guest.current()))
    return [*backtrace.lines(calls),
            "The CPU could not enter the kernel's handler for an exception. The usual causes are "
            "a page directory without the kernel's entries, and an overflow of a kernel stack."]


def command_line(machine: Machine, *subcommand: str) -> str:
    """The command that boots the same machine again, without writing any file."""
    words = [our_name(), *subcommand]
    for path in machine.add:
        words += ["--add", f"./{path}" if str(path).startswith("-") else str(path)]
    if machine.cflags:
        words += ["--cflags", shlex.join(machine.cflags)]
    if machine.memory_mib != Machine.memory_mib:
        words += ["--mem", str(machine.memory_mib)]
    if machine.swap_disk:
        words += ["--swap-disk", str(machine.swap_disk)]
    if machine.shift != (0 if machine.command else None):
        words += ["--realtime"] if machine.shift is None else ["--shift", str(machine.shift)]
    words += machine.options
    return shlex.join([*words, "--", *machine.command] if machine.command else words)


def our_name() -> str:
    ours, on_path = ROOT / "tools/faultline", shutil.which("faultline")
    if on_path and Path(on_path).resolve() == ours:
        return "faultline"
    return min(str(ours), os.path.join(os.path.relpath(ours.parent), ours.name), key=len)
