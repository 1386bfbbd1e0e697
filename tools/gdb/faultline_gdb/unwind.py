"""Let `bt` pass through a trap, into the code that it stopped."""
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import gdb
import gdb.unwinder
from gdb.FrameDecorator import FrameDecorator  # type: ignore[import]

from . import kernel, probes, programs
from .kernel import KERNEL_BASE, WORD

STUB_FILES = ("vectors.asm", "switch.asm")
GENERAL = ("eax", "ebx", "ecx", "edx", "esi", "edi", "ebp")
MARKER = "probe_trap_marker"

# How far each instruction moves ESP, by its first byte.
PUSHAD, POPAD, RET, IRET = 0x60, 0x61, 0xC3, 0xCF
MOVES = {PUSHAD: -8 * WORD, POPAD: 8 * WORD,
         **dict.fromkeys([0x06, 0x1E, 0x68, 0x6A, *range(0x50, 0x58)], -WORD),
         **dict.fromkeys([0x07, 0x1F, *range(0x58, 0x60)], WORD)}
JUMPS = (0xE9, 0xEB)
ADD_TO_ESP = b"\x83\xc4"


class FrameId(NamedTuple):
    sp: gdb.Value
    pc: gdb.Value


@dataclass(frozen=True)
class StubPosition:
    to_iret: int  # what will have been added to ESP by then
    saved: bool  # the general registers are in the trap frame


@functools.cache
def stub_position(pc: int) -> StubPosition | None:
    """Assembly has no debug information about its stack, so follow the code to its IRET."""
    symtab = gdb.find_pc_line(pc).symtab
    if pc < KERNEL_BASE or not symtab or not symtab.filename.endswith(STUB_FILES):
        return None
    moved, opcodes = 0, set()
    while IRET not in opcodes:
        length = gdb.selected_inferior().architecture().disassemble(pc)[0]["length"]
        assert isinstance(length, int)
        code = kernel.read(pc, length)
        if code[0] == RET or pc in opcodes:
            return None
        opcodes |= {code[0], pc}
        moved += code[2] if code.startswith(ADD_TO_ESP) else MOVES.get(code[0], 0)
        pc += length + (int.from_bytes(code[1:], "little", signed=True) if code[0] in JUMPS else 0)
    return StubPosition(moved, POPAD in opcodes and PUSHAD not in opcodes)


def trap_frame(pc: int, esp: int) -> gdb.Value | None:
    position = stub_position(pc)
    if not position:
        return None
    return kernel.struct_at("trap_frame",
                            esp + position.to_iret - kernel.offset_of("trap_frame", "eip"))


def from_user(trap: gdb.Value) -> bool:
    return bool(int(trap["cs"]) & 3)


def frames() -> Iterator[gdb.Frame]:
    frame: gdb.Frame | None = gdb.newest_frame()
    while frame:
        yield frame
        frame = frame.older()


def in_kernel(frame: gdb.Frame) -> bool:
    return int(frame.pc()) >= KERNEL_BASE


def is_marker(frame: gdb.Frame) -> bool:
    """True for the frame between a trap's stub and the code that the trap stopped."""
    return int(frame.pc()) == kernel.function(MARKER) + 1


def trap_frame_of(frame: gdb.Frame) -> gdb.Value | None:
    return trap_frame(int(frame.pc()), int(frame.read_register("esp")))


class TrapUnwinder(gdb.unwinder.Unwinder):  # type: ignore[name-defined, misc]
    def __init__(self) -> None:
        super().__init__("faultline")

    def __call__(self, frame: gdb.PendingFrame) -> gdb.UnwindInfo | None:
        pc, esp = (int(frame.read_register(name)) & 0xFFFFFFFF for name in ("eip", "esp"))
        if pc < KERNEL_BASE:
            return None
        if probes.is_point(pc):
            return unwound(frame, esp, {"eip": kernel.read_word(esp), "esp": esp + WORD})
        trap, position = trap_frame(pc, esp), stub_position(pc)
        if trap is None or position is None:
            return None
        caller = {name: int(trap[name]) for name in (*GENERAL * position.saved, "eip", "cs")}
        caller["eflags"] = int(trap["eflags"])
        caller["esp"] = int(trap["esp"] if from_user(trap) else trap["esp"].address)

        # gdb's `next` steps over a trap only if it looks like a call, just after it is taken.
        if not position.saved:
            return unwound(frame, caller["esp"] - WORD, caller)
        if caller["eip"] < KERNEL_BASE and not programs.symbols_fit():
            return unwound(frame, int(trap.address), {"eip": 0, "esp": 0})
        marker = {"gs": caller["eip"], "eip": kernel.function(MARKER) + 1}
        return unwound(frame, int(trap.address), caller | marker)


def unwound(frame: gdb.PendingFrame, stack: int, caller: dict[str, int]) -> gdb.UnwindInfo:
    """Registers that `caller` leaves out keep their values."""
    info = frame.create_unwind_info(FrameId(gdb.Value(stack), gdb.Value(KERNEL_BASE)))
    for name in (*GENERAL, "eip", "esp", "eflags", "cs", "gs"):
        value = frame.read_register(name)
        if name in caller:
            value = kernel.value_of(caller[name].to_bytes(WORD, "little"), value.type)
        if not value.is_optimized_out:
            info.add_saved_register(name, value)
    return info


class TrapName(FrameDecorator):  # type: ignore[misc]
    """Shows the marker as what it stands for, and not as "<signal handler called>"."""

    def function(self) -> str:
        trap = trap_frame_of(self.inferior_frame().newer())
        assert trap is not None
        vector = int(trap["vector"])
        if vector == kernel.constant("VECTOR_PAGE_FAULT"):
            return "<page fault>"
        if vector == kernel.constant("VECTOR_SYSCALL"):
            return f"<system call {int(trap['error'])}>"
        return f"<trap {vector}>"

    def address(self) -> None:
        return None

    def filename(self) -> None:
        return None

    def line(self) -> None:
        return None


class TrapFilter:
    name, priority, enabled = "faultline", 100, True

    def filter(self, decorators: Iterator[Any]) -> Iterator[Any]:
        for decorator in decorators:
            frame = decorator.inferior_frame()
            yield TrapName(decorator) if is_marker(frame) else decorator
            if frame.name() in ("main", "_start") and not gdb.parameter("backtrace past-main"):
                return


def install() -> None:
    gdb.unwinder.register_unwinder(None, TrapUnwinder())
    gdb.frame_filters[TrapFilter.name] = TrapFilter()  # type: ignore[attr-defined]
