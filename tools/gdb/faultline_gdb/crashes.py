"""Stop where a program or the kernel is about to die, as gdb does for a program of the host's."""
import functools
import itertools

import gdb

from . import addresses, fault as faults, kernel, stops, story, terminal, unwind
from .probes import Listeners

listeners = Listeners()

# True until the first program starts. Until then, exec's own page faults must not be refused.
booting = True


def watch(replay: bool) -> None:
    listeners.add("exception_refuse_access", on_refusal)
    listeners.add("exception_handle", on_exception)
    listeners.add("crash_report_abort", on_abort)
    listeners.add("link_power_off", lambda: on_power_off(replay))


def is_triple_fault(event: object) -> bool:
    """QEMU pauses a machine that resets itself, and gdb sees that as a signal."""
    return getattr(event, "stop_signal", None) == "SIGQUIT"


def on_stop(event: object) -> None:
    if is_triple_fault(event):
        stops.report(lambda: terminal.say(
            "The CPU has shut down after a triple fault: it could not even start the handler of a "
            "fault. The usual causes are an overflow of the kernel's stack and a damaged page "
            "directory. The registers are those of the instruction that began it."))


def argument(name: str) -> gdb.Value:
    frame = next(frame for frame in unwind.frames() if frame.type() != gdb.INLINE_FRAME)
    return frame.read_var(name)


def on_refusal() -> bool:
    fault, outcome = faults.find(), kernel.enum_word(argument("outcome"))
    if not fault:
        return False
    if not booting and (stops.driving or outcome == "killed"
                        or not unwind.from_user(fault.registers())
                        or stops.refused == (fault.pid, fault.serial)):
        return False
    return stops.report(functools.partial(tell_refusal, fault, outcome))


def tell_refusal(fault: faults.Fault, outcome: str) -> None:
    stops.refused = (fault.pid, fault.serial)
    terminal.say(f"Page fault in {kernel.who(fault.pid)}: {story.access(fault.registers())}.")
    terminal.say(story.refusal(outcome, fault.registers()), indent="  ")


def on_exception() -> bool:
    trap = argument("frame").dereference()
    vector, eip = int(trap["vector"]), int(trap["eip"])
    if stops.driving or not unwind.from_user(trap):
        return False
    name = kernel.variable("exceptions")[vector]["name"]
    return stops.report(lambda: terminal.say(
        f"Exception {vector} in {kernel.who(kernel.current_pid())}, at "
        f"{addresses.instruction(eip)}: {kernel.text(name) if name else 'unknown'}."))


def on_abort() -> bool:
    return stops.report(lambda: terminal.say(
        f"{kernel.who(kernel.current_pid())} has aborted, as it does when an assertion fails. "
        "`bt` leads to the program's line."))


def on_power_off(replay: bool) -> bool:
    if any(map(is_panic, unwind.frames())):
        return stops.report(tell_panic)
    return replay and stops.report(lambda: terminal.say(
        "This is the end of the recording. You can still go back; `continue` ends the replay."))


def is_panic(frame: gdb.Frame) -> bool:
    return frame.name() in ("panic", "panic_at")


def tell_panic() -> None:
    """Selects the cause: the caller of panic(), or the code whose exception led to panic_at()."""
    frames = itertools.dropwhile(lambda frame: not is_panic(frame), unwind.frames())
    if next(frames).name() == "panic_at":
        frames = itertools.dropwhile(lambda frame: not unwind.is_marker(frame), frames)
        next(frames, None)
    next(frames, gdb.newest_frame()).select()
    terminal.say("The kernel has panicked, at the line below. `bt` shows how it got there.")
