"""A view of a stopped machine from outside: its registers, its memory and its tasks.

The kernel takes no part in this, so it works with interrupts off and with a broken fault handler.
"""
import re
import struct
import time
from dataclasses import dataclass
from typing import NamedTuple

from ..emulator.monitor import MonitorError, Readers
from ..emulator.qemu import Qemu
from . import backtrace
from .backtrace import Registers
from .symbols import Place, Programs

KERNEL_BASE = 0xC0000000
PAGE_SIZE = 4096
PRESENT, LARGE = 0x01, 0x80
MOST_TASKS = 600

STATES = ("running", "ready", "sleeping", "paging", "suspended", "zombie")  # lib/abi/vmctl.h


class Layout(NamedTuple):
    """`kernel_layout` in mm/observe/layout.c: three addresses, and then offsets in structures."""
    current: int
    all_tasks: int
    fault_count: int
    task_all: int
    task_pid: int
    task_name: int
    task_state: int
    task_daemon: int
    task_space: int
    task_esp: int
    task_stack_top: int
    space_directory: int
    list_next: int


class TrapFrame(NamedTuple):
    """`struct trap_frame` in kernel/base/trap_frame.h."""
    edi: int
    esi: int
    ebp: int
    cr2: int
    ebx: int
    edx: int
    ecx: int
    eax: int
    es: int
    ds: int
    vector: int
    error: int
    eip: int
    cs: int
    eflags: int
    esp: int
    ss: int


@dataclass
class Task:
    address: int
    pid: int
    name: bytes
    state: str
    daemon: bool

    def __str__(self) -> str:
        return f"pid {self.pid} ({self.name.decode(errors='replace')})"


class Guest:
    def __init__(self, qemu: Qemu, programs: Programs, readers: Readers) -> None:
        self.qemu = qemu
        self.programs = programs
        self.readers = readers
        self.cpu: dict[str, int] = {}  # by the monitor's names: EIP, CR2, CPL, HLT and so on
        self.pages: dict[int, bytes] = {}

    def command(self, line: str) -> str:
        arguments = {"command-line": line}
        return str(self.qemu.monitor.call("human-monitor-command", arguments, self.readers))

    def stop(self) -> None:
        self.command("stop")
        self.read_registers()

    def read_registers(self) -> None:
        pairs = re.findall(r"\b([A-Z0-9]{3})=([0-9a-f]+)\b", self.command("info registers"))
        self.cpu = {name: int(value, 16) for name, value in pairs}
        self.pages = {}

    def run_for(self, seconds: float) -> None:
        self.command("cont")
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self.qemu.monitor.wait(deadline - time.monotonic(), self.readers)
        self.stop()

    def physical_word(self, address: int) -> int | None:
        page, offset = divmod(address, PAGE_SIZE)
        if not 0 <= address < self.qemu.machine.memory_mib << 20 or offset > PAGE_SIZE - 4:
            return None
        if page not in self.pages:
            self.command(f'pmemsave {page * PAGE_SIZE} {PAGE_SIZE} "page"')
            self.pages[page] = (self.qemu.scratch / "page").read_bytes()
        return int.from_bytes(self.pages[page][offset:offset + 4], "little")

    def kernel_word(self, address: int) -> int | None:
        return self.physical_word(address - KERNEL_BASE)

    def words(self, address: int, count: int) -> list[int]:
        return [self.kernel_word(address + 4 * index) or 0 for index in range(count)]

    def word(self, address: int) -> int:
        return self.words(address, 1)[0]

    def user_word(self, task: Task, address: int) -> int | None:
        """Walks the task's page tables as the MMU would."""
        directory = self.word(self.word(task.address + self.layout.task_space)
                              + self.layout.space_directory)
        pde = self.word(directory + (address >> 22) * 4)
        if pde & PRESENT and pde & LARGE:
            return self.physical_word(pde & ~0x3FFFFF | address & 0x3FFFFF)
        pte = self.physical_word(pde & ~0xFFF | (address >> 12 & 0x3FF) * 4) or 0
        return self.physical_word(pte & ~0xFFF | address & 0xFFF) if pde & pte & PRESENT else None

    @property
    def layout(self) -> Layout:
        address = self.programs.kernel.addresses.get("kernel_layout")
        if address is None:
            raise MonitorError
        return Layout(*self.words(address, len(Layout._fields)))

    def task_at(self, address: int) -> Task:
        layout = self.layout
        name = struct.pack("<4I", *self.words(address + layout.task_name, 4)).split(b"\0")[0]
        state = self.word(address + layout.task_state)
        flag = address + layout.task_daemon
        return Task(address, self.word(address + layout.task_pid), name,
                    STATES[state] if state < len(STATES) else "damaged",
                    daemon=bool(self.word(flag & ~3) >> flag % 4 * 8 & 0xFF))

    def current(self) -> Task:
        return self.task_at(self.word(self.layout.current))

    def tasks(self) -> list[Task]:
        layout = self.layout
        tasks: list[Task] = []
        link = self.word(layout.all_tasks + layout.list_next)
        while link > KERNEL_BASE and link != layout.all_tasks and len(tasks) < MOST_TASKS:
            tasks.append(self.task_at(link - layout.task_all))
            link = self.word(link + layout.list_next)
        return tasks

    def registers(self) -> Registers:
        return Registers(self.cpu["EIP"], self.cpu["ESP"], self.cpu["EBP"])

    def trap_frame(self, task: Task) -> TrapFrame:
        """How the task entered the kernel from its program."""
        size = len(TrapFrame._fields)
        top = self.word(task.address + self.layout.task_stack_top)
        return TrapFrame(*self.words(top - 4 * size, size))

    def kernel_calls(self, start: Registers) -> list[Place]:
        return backtrace.calls(self.programs.kernel, start, self.kernel_word)

    def sleeping_calls(self, task: Task) -> list[Place]:
        """Where in the kernel a task waits. kernel/base/switch.asm saved its registers."""
        if task == self.current():
            return self.kernel_calls(self.registers())
        esp = self.word(task.address + self.layout.task_esp)
        _edi, _esi, _ebx, ebp, eip = self.words(esp, 5)
        return self.kernel_calls(Registers(eip - 1, esp + 20, ebp))

    def program_calls(self, task: Task, start: Registers | None = None) -> list[Place]:
        if start is None and self.cpu["CPL"] and task == self.current():
            start = self.registers()
        elif start is None:
            frame = self.trap_frame(task)
            start = Registers(frame.eip, frame.esp, frame.ebp)
        symbols = self.programs.named(task.name)
        if not symbols or not symbols.addresses:
            return [Place(f"the instruction at {start.eip:#010x}")]
        return backtrace.calls(symbols, start, lambda address: self.user_word(task, address))
