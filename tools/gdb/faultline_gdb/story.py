"""What happened in each step of a fault, in the words of `explain`, with the values."""
from collections.abc import Sequence

import gdb

from . import addresses, kernel, large, numa, pages, prepage, terminal, unwind
from .fault import STEPS, Fault
from .kernel import PAGE_SIZE
from .pages import Page, frame_number
from .probes import Event
from .terminal import count

REFUSALS = {
    "no_region": "no region holds the address",
    "forbidden": "its region doesn't allow the access",
    "beyond_file": "the page lies beyond the end of the mapped file",
    "io_error": "the page could not be read",
    "no_frame": "no frame of the size that the page needs is free",
    "killed": "the process has been killed",
    "no_space": "the page is a hole in a mapped file, and there is no space left for files",
}


def tell(number: int, sentences: Sequence[str]) -> None:
    terminal.say(f"Step {number} of {len(STEPS)}: {STEPS[number - 1]}")
    terminal.say(" ".join(sentences), indent="  ")


def access(trap: gdb.Value) -> str:
    address, eip = int(trap["cr2"]), int(trap["eip"])
    if address == eip:
        return f"fetch of the instruction at {addresses.instruction(eip)}"
    kind = "write to" if int(trap["error"]) & kernel.constant("FAULT_WRITE") else "read from"
    by = (f"the instruction at {addresses.instruction(eip)}" if unwind.from_user(trap)
          else "the kernel, on its behalf")
    return f"{kind} {addresses.named(address)} by {by}"


def trap(fault: Fault) -> list[str]:
    error = int(fault.registers()["error"])
    meanings = (("PRESENT", "page not present", "page present"), ("WRITE", "read", "write"),
                ("USER", "kernel mode", "user mode"))
    decoded = ", ".join(on if error & kernel.constant(f"FAULT_{bit}") else off
                        for bit, off, on in meanings)
    return [f"Page fault in {kernel.who(fault.pid)}: {access(fault.registers())}.",
            f"CR2 holds the address, and error code {error} means: {decoded}."]


def faulting_page(fault: Fault) -> Page:
    return Page(kernel.current()["space"], int(fault.field("address")))


def validate(fault: Fault) -> list[str]:
    page = faulting_page(fault)
    return [f"Allowed: in {pages.describe_region(fault.field('region'))}.",
            f"The PTE is {pages.describe_pte(page.pte)}, and the page is {page.whereabouts()}."]


def refusal(outcome: str, trap: gdb.Value) -> str:
    region = pages.region_at(kernel.current()["space"], int(trap["cr2"]))
    where = f" ({pages.describe_region(region)})" if region is not None else ""
    result = ("" if outcome == "killed"
              else " The system call gets EFAULT."
              if outcome != "io_error" and not unwind.from_user(trap)
              else " The process gets SIGSEGV." if outcome in ("no_region", "forbidden")
              else " The process gets SIGBUS.")
    reason = REFUSALS.get(outcome, f"the outcome is FAULT_{outcome.upper()}")  # a student's own
    return f"Refused: {reason}{where}.{result}"


def eviction(event: Event) -> str:
    number, owner, page, dirty = event.values
    passed = (f"The policy passed {count(event.spared, 'referenced page')}, clearing A. "
              * bool(event.spared))
    holding = f"page 0x{page * PAGE_SIZE:08x} of {kernel.who(owner)}" if owner else "now unmapped"
    return (f"{passed}The victim is frame {number}, {holding}: "
            f"{'dirty' if dirty else 'clean, so dropped'}.")


def by_wings(events: Sequence[Event]) -> list[str]:
    told = (wing.sentence(event.kind, event.values) for event in events for wing in (large, numa))
    return [sentence for sentence in told if sentence]


def frame(fault: Fault, events: Sequence[Event]) -> list[str]:
    sentences = []
    for event in prepage.without_neighbours(events):
        if event.kind == "take":
            sentences.append(f"Frame {event.values[0]} is free, so take it.")
        elif event.kind == "evict":
            sentences.append(f"No frame is free to take. {eviction(event)}")
        elif event.kind == "swap_out":
            sentences.append(f"It was written to swap slot {event.values[1]}.")
        elif event.kind == "file_out":
            sentences.append(f"It was written to its file, at page {event.values[1]}.")
        elif event.kind == "io_error":
            sentences.append("That write failed, so the page keeps its frame.")
    sentences += prepage.sentences(events, write=True) + by_wings(events)
    number = frame_number(fault.field("frame"))
    if fault.field("frame") == fault.field("source"):
        sentences.append(f"None is needed: the page is in frame {number} already.")
    return sentences or [f"Frame {number} is the one to fill."]


def fill(fault: Fault) -> list[str]:
    target, source, region = fault.field("frame"), fault.field("source"), fault.field("region")
    number = frame_number(target)
    if target == source:
        if pages.has(int(fault.field("pte")["bits"]), "RESIDENT"):
            return [f"Keep frame {number}: no other process shares it."]
        return [f"Use frame {number} as it is, with no I/O."]
    if source:
        return [f"Copied frame {frame_number(source)}, which others share, into frame {number}."]
    if not fault.field("major"):
        return [f"The page is new, so frame {number} was filled with zeros."]
    if target["slot"]:
        return [f"Read swap slot {int(target['slot'])} into frame {number}."]
    index = pages.region_index(region, int(fault.field("address")))
    return [f"Read page {index} of {pages.region_name(region)} into frame {number}."]


def mapping(fault: Fault) -> list[str]:
    page = faulting_page(fault)
    rights = "writable" if pages.has(page.pte, "WRITABLE") else "read-only"
    if rights == "read-only" and int(fault.field("region")["protection"]) & pages.PROT_WRITE:
        rights += ", so that a write will fault and copy it"
    return [f"Page 0x{page.address:08x} is now frame {page.number}, {rights}.",
            f"The PTE is {pages.describe_pte(page.pte)}."]


def restart(eip: int) -> list[str]:
    pc = kernel.register("eip")
    if pc != eip:
        return [f"A signal came first: its handler at {addresses.instruction(pc)} runs, and the "
                "instruction is restarted when that returns."]
    if pc >= kernel.KERNEL_BASE:
        return [f"Back in the system call. Its copy at {addresses.instruction(pc)} runs again."]
    return [f"Back in user mode. The instruction at {addresses.instruction(pc)} runs again."]


def of_step(number: int, fault: Fault, events: Sequence[Event]) -> list[str]:
    """For steps 1 to 5, just after the step has succeeded."""
    if number == 3:
        return frame(fault, events)
    if number == 4:
        return fill(fault) + prepage.sentences(events, write=False)
    return {1: trap, 2: validate, 5: mapping}[number](fault)
