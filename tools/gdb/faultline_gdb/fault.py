"""The page fault that the current process is in, as its stack shows it."""
import itertools
from dataclasses import dataclass

import gdb

from . import kernel, unwind

STEPS = ("trap", "validate", "frame", "fill", "map", "restart")
KERNEL_DEPTH = 64


def step_function(number: int) -> int:
    return kernel.function(f"fault_{STEPS[number - 1]}")


def step_of(frame: gdb.Frame) -> int:
    """The number of the step whose function this is, or 0."""
    name = frame.name() or ""
    return next((n for n, step in enumerate(STEPS, 1) if name == f"fault_{step}"), 0)


@dataclass
class Fault:
    pid: int
    serial: int  # among its process's faults
    trap: gdb.Value
    state: gdb.Value | None  # page_fault's `struct fault`, while that runs
    step: int  # the one under way, or 0 between steps
    step_end: int  # where that step returns to
    handler_end: int  # where page_fault returns to

    def field(self, name: str) -> gdb.Value:
        if self.state is None:
            raise gdb.GdbError("The compiler has optimised out page_fault's `struct fault`. "
                               "Debug the checked kernel: leave out --optimised.")
        return self.state.dereference()[name]

    def registers(self) -> gdb.Value:
        return self.trap.dereference()


def find() -> Fault | None:
    """The innermost trap, if it is a page fault."""
    state, step, step_end, handler_end = None, 0, 0, 0
    for frame in itertools.islice(unwind.frames(), KERNEL_DEPTH):
        if not unwind.in_kernel(frame):
            break
        trap = unwind.trap_frame_of(frame)
        if trap is not None:
            if not is_page_fault(trap, int(frame.pc())):
                break
            task = kernel.current()
            return Fault(int(task["pid"]), int(task["usage"]["faults"]), trap.address, state, step,
                         step_end, handler_end)
        if step_of(frame):
            step, step_end = step_of(frame), return_address(frame)
        elif frame.name() == "page_fault":
            state = frame.read_var("fault").address
            handler_end = return_address(frame)
    return None


def is_page_fault(trap: gdb.Value, pc: int) -> bool:
    """At the first instruction of the fault's stub, its vector has yet to be pushed."""
    vector = kernel.constant("VECTOR_PAGE_FAULT")
    stub = kernel.read_word(int(gdb.parse_and_eval("&trap_vectors")) + vector * kernel.WORD)
    return pc == stub or int(trap["vector"]) == vector


def return_address(frame: gdb.Frame) -> int:
    caller: gdb.Frame | None = frame
    while caller and caller.type() == gdb.INLINE_FRAME:
        caller = caller.older()
    caller = caller and caller.older()
    while caller and caller.type() == gdb.TAILCALL_FRAME:
        caller = caller.older()
    assert caller
    return int(caller.pc())
