"""`vm catch`: stop at the faults or evictions that the user asks for."""
import itertools
import re
from dataclasses import dataclass

import gdb

from . import addresses, fault as faults, kernel, pages, probes, programs, stops, story, terminal
from . import unwind
from .kernel import KERNEL_BASE, PAGE_SIZE
from .probes import Event, Listeners

KINDS = {
    "zero": "zero-fill faults", "file-in": "faults that read a file",
    "swap-in": "faults that read swap", "cow": "copy-on-write faults",
    "soft": "faults on pages already in memory", "refused": "faults that are refused",
    "evict": "evictions",
}
CALL_LENGTH = 5


@dataclass
class Wish:
    kind: str = ""
    page: int | None = None
    pid: int = 0
    program: str = ""

    def __str__(self) -> str:
        preposition = "of" if self.evicts else "on"
        page = "" if self.page is None else f" {preposition} page 0x{self.page:08x}"
        process = f"pid {self.pid}" if self.pid else self.program or "any process"
        return f"{KINDS.get(self.kind, 'page faults')}{page} in {process}"

    @property
    def evicts(self) -> bool:
        return self.kind == "evict"

    def wants_task(self, task: gdb.Value | None) -> bool:
        return (task is not None and self.pid in (0, int(task["pid"]))
                and self.program in ("", kernel.text(task["name"])))

    def wants(self, event: Event) -> bool:
        if event.kind != ("evict" if self.evicts else "fault"):
            return False
        if not self.evicts:
            return (self.page in (None, pages.page_down(event.values[0]))
                    and self.kind in ("", event.need.replace("_", "-"))
                    and self.wants_task(kernel.current()))
        return self == Wish("evict") or any(
            self.page in (None, mapping.address) and self.wants_task(kernel.task_with(mapping.pid))
            for mapping in pages.mappings(event.values[0]))


def split(argument: str) -> tuple[Wish, str]:
    """Takes the keywords from both ends. What is left is an expression, which may have spaces."""
    wish, rest = Wish(), argument.strip()
    keyword = (rf"(?P<kind>{'|'.join(KINDS)})"
               r"""|(?:pid|process)\s+(?P<process>"[^"]+"|[\w/][^\s"]*)""")
    while found := (re.match(rf"(?:{keyword})(?:$|\s+(?![-+*/&]\s))", rest)
                    or re.search(rf"(?<=[\w)\]])\s+(?:{keyword})$", rest)):
        rest = rest[:found.start()] + rest[found.end():]
        if found["kind"] and wish.kind:
            raise gdb.GdbError(f"Choose one kind: {wish.kind} or {found['kind']}.")
        if found["kind"]:
            wish.kind = found["kind"]
        elif found["process"].isdecimal():
            wish.pid = int(found["process"])
        else:
            wish.program = programs.named(found["process"].strip('"'))
    return wish, rest


def parse(argument: str) -> Wish:
    wish, expression = split(argument)
    if not expression:
        return wish
    task = kernel.task_with(wish.pid)
    programs.load(wish.program or (kernel.text(task["name"]) if task is not None else ""))
    try:
        address = addresses.evaluate(expression)
    except gdb.error as error:
        raise gdb.GdbError(f"{error}\nA local has an address only while its function runs. "
                           f"The kinds are {', '.join(KINDS)}.") from None
    if address >= KERNEL_BASE:
        raise gdb.GdbError(f"{addresses.named(address)} is the kernel's, which is never paged.")
    wish.page = pages.page_down(address)
    if not wish.pid:
        wish.program = programs.loaded
    return wish


def advise(wish: Wish) -> None:
    """Says why the catch may be long in coming."""
    task = kernel.current()
    if wish.page is None or not task["space"] or not wish.wants_task(task):
        return
    page = pages.Page(task["space"], wish.page)
    if page.region is None:
        terminal.say("No region holds that page now. Is a pointer not yet set, or an & missing?")
    elif page.present and not wish.evicts and wish.kind != "cow":
        terminal.say(f"It is {page.whereabouts()} now, so reading it won't fault until it is "
                     "evicted.")


class Catcher:
    """A probe point is deep inside event(), so from there we run on to the code that called it."""

    def __init__(self) -> None:
        self.wish: Wish | None = None
        self.points, self.landings = Listeners(), Listeners()
        self.backward = False
        self.origin = (0, 0)  # going backward from an eviction, we meet that eviction first

    def aim(self, wish: Wish | None, backward: bool = False) -> None:
        self.wish, self.backward = wish, backward
        self.points.delete()
        self.landings.delete()
        if wish:
            self.origin = (kernel.register("eip"), evictions())
            for point in self.points_for(wish):
                self.points.add(point, self.on_point)

    def points_for(self, wish: Wish) -> list[int]:
        """Of the probe points that would do, the ones that are called least often."""
        if wish.page is not None:
            table = "eviction_of_page" if wish.evicts else "fault_on_page"
            return [probes.point(table, wish.page // PAGE_SIZE)]
        if wish.evicts:
            return [probes.point_for("evict")]
        needs = ([kernel.constant("NEED_" + wish.kind.upper().replace("-", "_"))] if wish.kind
                 else range(kernel.constant("NEEDS")))
        if wish.pid:
            return [probes.point("fault_in_pid", wish.pid, need) for need in needs]
        if wish.program:
            return [probes.point("fault_in_program", wish.program.encode()[0], n) for n in needs]
        return [probes.point("fault_with_need", need) for need in needs]

    def on_point(self) -> bool:
        event = Event.latest()
        if stops.driving or not self.wish or not self.wish.wants(event):
            return False
        if event.kind == "evict":
            landing = after_trace_point()
            if not self.backward:
                self.land(landing, event)
            elif self.origin != (landing, evictions()):
                self.land(landing - CALL_LENGTH, event)
        elif fault := faults.find():
            self.land(fault.step_end or after_trace_point(), event)  # a wing has no step functions
        return False

    def land(self, address: int, event: Event) -> None:
        pid = kernel.current_pid()

        def arrived() -> bool:
            if kernel.current_pid() != pid:
                return False
            self.landings.mute()
            return stops.report(lambda: tell(event))
        self.landings.add(address, arrived)


def evictions() -> int:
    return int(kernel.variable("event_counts")[kernel.constant("EVENT_EVICT")])


def after_trace_point() -> int:
    frames = itertools.dropwhile(lambda frame: frame.name() != "event_deliver", unwind.frames())
    return faults.return_address(next(frames))


def tell(event: Event) -> None:
    fault = faults.find()
    if event.kind == "fault" and fault:
        story.tell(1, story.trap(fault))
        return
    who = kernel.who(kernel.current_pid())
    if fault:
        terminal.say(f"Eviction, in step 3 of a fault in {who}: {story.access(fault.registers())}.")
    else:
        terminal.say(f"Eviction by {who}, outside any fault.")
    terminal.say(story.eviction(event), indent="  ")
