"""What is a machine doing that doesn't finish?

One look can't tell a loop in the kernel from a kernel that is merely busy. So we let the machine
run on for a moment while QEMU logs every trap, and stop it several times to see where it is.
"""
import collections
import contextlib
import itertools
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..tree import ROOT
from . import backtrace
from .backtrace import Registers
from .guest import KERNEL_BASE, Guest, Task
from .symbols import Place

LOOKS = 12
SECONDS_BETWEEN_LOOKS = 0.02
MOST_SECONDS = 30
WATCHDOG_SECONDS = 2

# How long QEMU must run without leaving the kernel before we call it a loop. If the verdict would
# end a run that could go on, we wait longer, because an audit or a large fork takes time too.
CPU_SECONDS_TO_DESCRIBE = 0.1
CPU_SECONDS_TO_STOP = 3
ENDLESS_FAULTS = 20  # in a row, with the same registers; a correct kernel needs two at most
MOST_PROCESSES = 6

PAGE_FAULT, FIRST_IRQ, SYSTEM_CALL = 14, 32, 0x80
FAULT_PRESENT, FAULT_WRITE = 1, 2
EFLAGS_INTERRUPTS = 0x200
CR0_PAGING = 1 << 31

LOGGED_TRAP = re.compile(r"v=(\w+) e=(\w+) i=\d cpl=(\d) .*?(?:CR2=(\w+))?\n"
                         r"(EAX=.*\n.*EBP=(\w+) ESP=(\w+))\nEIP=(\w+)")
PLUG_IN = re.compile(r"mm/(policy|load/controller)/(.+)\.c")
PLUG_IN_KINDS = {"policy": "replacement policy", "load/controller": "load controller"}

# What a process that is asleep in one of these files or functions waits for.
WAITS = {"hostio.c": "standard input", "terminal.c": "a key to be typed",
         "pipe.c": "the other end of a pipe", "process_wait": "a child to exit",
         "sys_pause": "a signal", "time.c": "its sleep to end"}


class Trap(NamedTuple):
    vector: int
    error: int
    from_user: bool
    address: int  # of a page fault
    registers: Registers
    all_registers: str

    @property
    def is_interrupt(self) -> bool:
        return FIRST_IRQ <= self.vector < SYSTEM_CALL


def examine(guest: Guest, only_if_stuck: bool) -> list[str]:
    """Leaves the machine stopped. It is stuck if only a change to the kernel can help."""
    with trap_log(guest) as log:
        looks = watch_kernel(guest, log,
                             CPU_SECONDS_TO_STOP if only_if_stuck else CPU_SECONDS_TO_DESCRIBE)
        fault = watch_faults(guest, log)
    if fault:
        return describe_endless_fault(guest, fault)
    if looks:
        return describe_loop(guest, looks)
    if only_if_stuck:
        return []
    if not guest.cpu["CR0"] & CR0_PAGING:
        return ["the machine was still booting"]
    return describe_processes(guest)


class Watchdog:
    """Ends a run that has no time-out, if a policy or a controller never returns."""

    def __init__(self) -> None:
        self.last_check = time.monotonic()
        self.faults: int | None = None

    def is_due(self) -> bool:
        return time.monotonic() >= self.last_check + WATCHDOG_SECONDS

    def check(self, guest: Guest) -> list[str]:
        """A machine that is still taking page faults, or is not in the kernel, is not stopped."""
        self.last_check = time.monotonic()
        guest.read_registers()
        if guest.cpu["EIP"] < KERNEL_BASE or guest.cpu["HLT"]:
            return []
        before, self.faults = self.faults, guest.word(guest.layout.fault_count)
        if before != self.faults:
            return []
        with trap_log(guest) as log:
            looks = watch_kernel(guest, log, CPU_SECONDS_TO_STOP)
        self.last_check = time.monotonic()
        return describe_loop(guest, looks) if any(map(plug_in_among, looks)) else []


@contextlib.contextmanager
def trap_log(guest: Guest) -> Iterator[Path]:
    """Stops the machine. QEMU logs every trap that it takes while it runs on."""
    with tempfile.NamedTemporaryFile(dir=guest.qemu.scratch, suffix=".log") as file:
        guest.stop()
        guest.command(f"logfile {Path(file.name).name}")
        guest.command("log int")
        yield Path(file.name)
        guest.command("log none")


def watch_kernel(guest: Guest, log: Path, seconds: float) -> list[list[Place]]:
    """The kernel's backtrace at each look. Nothing if it was seen to sleep or to run a program."""
    looks: list[list[Place]] = []
    deadline = time.monotonic() + MOST_SECONDS
    enough = (cpu_seconds(guest) or 0) + seconds
    while True:
        guest.run_for(SECONDS_BETWEEN_LOOKS)
        traps = read_traps(log)
        if guest.cpu["EIP"] < KERNEL_BASE or any(t.from_user or not t.is_interrupt for t in traps):
            return []
        # With nothing to run, the scheduler waits for interrupts on a sleeping task's stack.
        if (traps or guest.cpu["EFL"] & EFLAGS_INTERRUPTS) and guest.current().state != "running":
            return []
        looks.append(guest.kernel_calls(guest.registers()))
        ran = cpu_seconds(guest)
        has_run = len(looks) * SECONDS_BETWEEN_LOOKS >= seconds if ran is None else ran >= enough
        if len(looks) >= LOOKS and (has_run or guest.cpu["HLT"] or time.monotonic() > deadline):
            return looks


def watch_faults(guest: Guest, log: Path) -> Trap | None:
    """A page fault that keeps coming back, with no other fault or system call in between."""
    deadline = time.monotonic() + MOST_SECONDS
    seen = 0
    while time.monotonic() < deadline:
        traps = [trap for trap in read_traps(log) if not trap.is_interrupt]
        for trap, same in itertools.groupby(traps):
            if trap.vector == PAGE_FAULT and len(list(same)) >= ENDLESS_FAULTS:
                return trap
        if len(set(traps)) != 1 or traps[0].vector != PAGE_FAULT or len(traps) == seen:
            break
        seen = len(traps)
        guest.run_for(LOOKS * SECONDS_BETWEEN_LOOKS)
    return None


def cpu_seconds(guest: Guest) -> float | None:
    """On a busy host QEMU may hardly have run while we watched. Only Linux tells us."""
    try:
        fields = Path(f"/proc/{guest.qemu.process.pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return (int(fields[11]) + int(fields[12])) / 100


def read_traps(log: Path) -> list[Trap]:
    text = log.read_text() if log.exists() else ""
    return [Trap(int(vector, 16), int(error, 16), cpl != "0", int(cr2 or "0", 16),
                 Registers(int(eip, 16), int(esp, 16), int(ebp, 16)), registers)
            for vector, error, cpl, cr2, registers, ebp, esp, eip in LOGGED_TRAP.findall(text)]


def describe_endless_fault(guest: Guest, fault: Trap) -> list[str]:
    task = next((task for task in guest.tasks()
                 if fault.from_user and guest.trap_frame(task).eip == fault.registers.eip),
                guest.current())
    access = "write to" if fault.error & FAULT_WRITE else "read from"
    calls = (guest.program_calls(task, fault.registers) if fault.from_user
             else guest.kernel_calls(fault.registers))
    left = "read-only, or for the kernel only" if fault.error & FAULT_PRESENT else "not present"
    return [f"{task} was faulting on one instruction over and over: a {access} "
            f"{fault.address:#010x}{'' if fault.from_user else ' by the kernel, on its behalf'}",
            *backtrace.lines(calls),
            f"The page-fault handler returns with the PTE still {left}. "
            "Look at fault_map() in mm/fault.c."]


def describe_loop(guest: Guest, looks: list[list[Place]]) -> list[str]:
    """The loop is in the innermost function that every look found on the stack."""
    outermost_first = [look[::-1] for look in looks]
    shared = list(itertools.takewhile(
        lambda places: len({place.function for place in places}) == 1, zip(*outermost_first)))
    calls = [collections.Counter(places).most_common(1)[0][0] for places in shared[::-1]]
    calls = calls or looks[-1]
    what = "halted" if guest.cpu["HLT"] else "looping"
    if plug_in := plug_in_among(calls):
        return [f"the kernel was {what} in {plug_in}, which never returns",
                *backtrace.lines(calls)]
    lines = [f"the kernel was {what}, on behalf of {guest.current()}", *backtrace.lines(calls)]
    if plug_in := plug_in_among([place for look in looks for place in look]):
        lines.append(f"The loop keeps calling {plug_in}.")
    return lines


def plug_in_among(calls: list[Place]) -> str | None:
    for place in calls:
        if found := PLUG_IN.fullmatch(place.file):
            return f"the {PLUG_IN_KINDS[found[1]]} {found[2]}"
    return None


def describe_processes(guest: Guest) -> list[str]:
    """Those that can run come first, and then the youngest: a parent only waits for them."""
    tasks = [task for task in guest.tasks()[::-1] if not task.daemon and task.state != "zombie"]
    tasks.sort(key=lambda task: task.state == "sleeping")
    lines = []
    for task in tasks[:MOST_PROCESSES]:
        lines += describe_process(guest, task)
    if len(tasks) > MOST_PROCESSES:
        lines.append(f"and {len(tasks) - MOST_PROCESSES} more processes")
    return lines or ["no program was running; the kernel was starting up or powering off"]


def describe_process(guest: Guest, task: Task) -> list[str]:
    frame = guest.trap_frame(task)
    calls = backtrace.lines(guest.program_calls(task)) if frame.eip else []
    if task.state in ("running", "ready"):
        return [f"{task} was running", *calls]
    if task.state == "suspended":
        return [f"{task} was suspended by load control", *calls]
    asleep = list(itertools.dropwhile(is_scheduler, guest.sleeping_calls(task)))
    if task.state == "paging":
        what = "a page or a frame"
    else:
        names = (name for place in asleep for name in (place.function, Path(place.file).name))
        what = next((WAITS[name] for name in names if name in WAITS), "an event")
    call = f", in the system call {call_name(frame.error)}" if frame.vector == SYSTEM_CALL else ""
    return [f"{task} was waiting for {what}{call}",
            *(f"  asleep in the kernel's {place}" for place in asleep[:1]), *calls]


def is_scheduler(place: Place) -> bool:
    return place.file.startswith(("kernel/base/", "drivers/")) or not place.file


def call_name(number: int) -> str:
    found = re.search(rf"SYS_(\w+) +{number}\b", (ROOT / "lib/abi/syscalls.h").read_text())
    return found[1] if found else str(number)
