"""`vm step`: run one fault to the end of its next step, whatever other processes do meanwhile."""
import contextlib
from collections.abc import Collection, Iterator

import gdb

from . import fault as faults, kernel, probes, stops, story, terminal
from .fault import STEPS, Fault
from .probes import Event, Listeners
from .terminal import count

CAN_FAIL = (2, 3, 4)
TRANSFERS = ("swap_in", "swap_out", "file_in", "file_out")


class Diverted(Exception):
    """The machine stopped for some other reason, or for good."""


class Runner:
    """Runs the machine until one process reaches a place, and collects that process's events.

    Every process passes the same places, and a stop costs time and moves the guest's clock on. So
    while ours sleeps we listen only at its own probe point.
    """

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self.events: list[Event] = []
        self.point, self.places = Listeners(), Listeners()
        self.goals: Collection[int] = ()
        self.arrived = False

    def run_to(self, *goals: int) -> int:
        self.goals, self.arrived = goals, False
        try:
            self.point.add(probes.point("event_in_pid", self.pid), self.on_event)
            self.listen()
            gdb.execute("continue")
        finally:
            self.point.delete()
            self.places.delete()
        if not self.arrived:
            raise Diverted
        return kernel.register("eip")

    def listen(self) -> None:
        for goal in self.goals:
            self.places.add(goal, self.on_place)

    def on_place(self) -> bool:
        self.arrived = kernel.current_pid() == self.pid
        if not self.arrived:
            self.places.mute()
        return self.arrived

    def on_event(self) -> bool:
        if kernel.current_pid() != self.pid:
            return False
        event = Event.latest()
        self.events.append(event)
        if event.kind in TRANSFERS and kernel.variable("settings")["swap_latency"]:
            self.places.mute()
        else:
            self.listen()
        if event.kind == "exit":
            terminal.say(f"{kernel.who(self.pid)} was killed, so its fault ends here.")
        return event.kind == "exit"


def usage() -> dict[int, tuple[int, int]]:
    """Each process's running time and faults."""
    return {int(task["pid"]): (int(task["usage"]["cpu_ns"]), int(task["usage"]["faults"]))
            for task in kernel.tasks()}


def meanwhile(pid: int, before: dict[int, tuple[int, int]], events: list[Event]) -> list[str]:
    if not any(event.kind == "state" and event.values[0] == pid for event in events):
        return []
    ran = {other: now[1] - before.get(other, (0, 0))[1] for other, now in usage().items()
           if other != pid and now != before.get(other, (0, 0))}
    if not ran:
        return ["The process waited, and nothing else was ready to run."]
    names = ", ".join(map(kernel.who, ran)) if len(ran) <= 3 else f"{len(ran)} others"
    return [f"While the process waited, {names} ran, with {count(sum(ran.values()), 'fault')}."]


def finish_step(runner: Runner, fault: Fault) -> tuple[int, list[str]]:
    """Runs the step that is under way, or else the next."""
    if not fault.step:
        entries = {faults.step_function(n): n for n in range(1, len(STEPS) + 1)}
        way_out = fault.handler_end or iret()
        reached = runner.run_to(*entries, way_out)
        if reached == way_out:  # as for a large page or a hinting fault, which a wing handles
            return len(STEPS), story.by_wings(runner.events) + restart(runner, fault)
        fault = faults.find() or fault
    if fault.step == len(STEPS):
        return fault.step, restart(runner, fault)
    runner.run_to(fault.step_end)
    stops.settle()
    if fault.step in CAN_FAIL and not kernel.register("eax") & 0xFF:
        stops.refused = (fault.pid, fault.serial)
        return fault.step, [story.refusal(kernel.enum_word(fault.field("outcome")),
                                          fault.registers())]
    return fault.step, story.of_step(fault.step, fault, runner.events)


def iret() -> int:
    return int(gdb.parse_and_eval("&trap_iret"))


def restart(runner: Runner, fault: Fault) -> list[str]:
    """Delivering a signal can take faults of its own, which leave by the same IRET."""
    eip, ours = int(fault.registers()["eip"]), int(fault.registers()["eip"].address)
    while kernel.register("eip") != iret() or kernel.register("esp") != ours:
        runner.run_to(iret())
    address = int(fault.registers()["cr2"])
    terminal.quietly("stepi")
    stops.restarted = address
    stops.settle()
    return story.restart(eip)


@contextlib.contextmanager
def stepping() -> Iterator[None]:
    try:
        with stops.unreported():
            yield
    except Diverted:
        if kernel.is_running():
            stops.settle()
            terminal.say("The machine stopped before the step ended.")
    if kernel.is_running():
        terminal.show("frame")


def step() -> None:
    fault = faults.find()
    if not fault:
        terminal.say("No page fault is being handled here. `vm catch` and `continue` find one.")
        return
    if stops.refused == (fault.pid, fault.serial):
        terminal.say("This fault was refused, so it has no more steps. `continue` goes on.")
        return
    runner, before = Runner(fault.pid), usage()
    if fault.step == 3 and Event.latest().kind == "evict":
        runner.events.append(Event.latest())
    with stepping():
        number, sentences = finish_step(runner, fault)
        story.tell(number, sentences + meanwhile(fault.pid, before, runner.events))
