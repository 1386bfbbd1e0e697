"""Stop where a program or the kernel is about to die, as gdb does for a program of the host's."""
import functools

import gdb

from . import addresses, fault as faults, kernel, stops, story, terminal, unwind
from .probes import Listeners

listeners = Listeners()


def watch(replay: bool) -> None:
    listeners.add(kernel.function("exception_refuse_access"), on_refusal)
    listeners.add(kernel.function("exception_handle"), on_exception)
    listeners.add(kernel.function("link_power_off"), lambda: on_power_off(replay))


def argument(name: str) -> gdb.Value:
    frame = next(frame for frame in unwind.frames() if frame.type() != gdb.INLINE_FRAME)
    return frame.read_var(name)


def on_refusal() -> bool:
    fault, outcome = faults.find(), kernel.enum_word(argument("outcome"))
    if (stops.driving or not fault or outcome == "killed" or not unwind.from_user(fault.registers())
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


def on_power_off(replay: bool) -> bool:
    if any((frame.name() or "").startswith("panic") for frame in unwind.frames()):
        return stops.report(lambda: terminal.say("The kernel has panicked. `bt` shows where."))
    return replay and stops.report(lambda: terminal.say(
        "This is the end of the recording. You can still go back; `continue` ends the replay."))
