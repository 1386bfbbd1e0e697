"""Reading pages that aren't present.

gdb reads memory through the page tables and can't take a fault. So we fetch a copy from where the
page is, and lend it to the proxy in `faultline debug`, which answers gdb's reads with it.
"""
import re
from collections.abc import Callable
from typing import TypeVar

import gdb

from . import kernel, large, pages, terminal
from .kernel import KERNEL_BASE, PAGE_SIZE
from .pages import Page, Place

Answer = TypeVar("Answer")

# A deep recursion's outer frames aren't worth a pause at every stop.
STACK_PAGES_LENT = 64


def frame_contents(number: int) -> bytes:
    return kernel.read(KERNEL_BASE + pages.frame_address(number), PAGE_SIZE)


def slot_contents(number: int) -> bytes | None:
    """A frame that is being read into holds nothing yet; one that is being written out does."""
    area = kernel.variable("swap_area")
    frame = area["slots"][number]["frame"]
    if frame and not is_being_filled(frame):
        return frame_contents(pages.frame_number(frame))
    if area["device"] != kernel.variable("ramdisk").address:
        return None
    return kernel.read(KERNEL_BASE + int(area["offset"]) + (number - 1) * PAGE_SIZE, PAGE_SIZE)


def is_being_filled(frame: gdb.Value) -> bool:
    memory = KERNEL_BASE + pages.frame_address(pages.frame_number(frame))
    queues = (kernel.variable("ramdisk")["queue"], kernel.variable("swap_area")["device"]["queue"])
    return any(int(request["buffer"]) == memory and not request["write"]
               for queue in queues for request in kernel.members(queue, "block_request", "link"))


def file_contents(region: gdb.Value, address: int) -> bytes | None:
    file, index = region["object"], pages.region_index(region, address)
    if not file or not (size := pages.bytes_on_ramdisk(file, index)):
        return None
    start = KERNEL_BASE + int(file["offset"]) + index * PAGE_SIZE
    return kernel.read(start, size).ljust(PAGE_SIZE, b"\0")


def contents(page: Page) -> bytes | None:
    if page.place == Place.SWAP:
        return slot_contents(page.number)
    if page.place == Place.NOWHERE or page.region is None:
        return None
    if page.place == Place.ZEROS:
        return bytes(PAGE_SIZE)
    if page.place == Place.LARGE_FRAME:
        return kernel.read(KERNEL_BASE + large.physical(page.number, page.address), PAGE_SIZE)
    if page.place == Place.FILE:
        data = file_contents(page.region, page.address)
    elif is_being_filled(frame := pages.frame_table()["frames"] + page.number):
        data = (slot_contents(int(frame["slot"])) if frame["slot"]
                else file_contents(page.region, page.address))
    else:
        data = frame_contents(page.number)
    bss = int(page.region["zero_from"]) - page.address
    if data and not page.pte and 0 <= bss < PAGE_SIZE:
        return data[:bss].ljust(PAGE_SIZE, b"\0")
    return data


def lend(address: int, data: bytes) -> None:
    terminal.tell_proxy(f"lend:{address:x}:{data.hex()}")


def lend_stack() -> None:
    """A process's stack can be evicted while it waits, and `bt` needs it."""
    task = kernel.current()
    if not task["space"]:
        return
    trap = task["context"]["stack_top"].cast(kernel.struct("trap_frame").pointer())[-1]
    esp = kernel.register("esp")
    top = pages.page_down(esp if esp < KERNEL_BASE else int(trap["esp"]))
    for address in range(top, min(top + STACK_PAGES_LENT * PAGE_SIZE, KERNEL_BASE), PAGE_SIZE):
        pte = pages.table_entry(task["space"], address)
        if not pages.has(pte, "PRESENT") and (data := contents(Page(task["space"], address))):
            lend(address, data)
    gdb.invalidate_cached_frames()


def reading_absent_pages(action: Callable[[], Answer], noted: Callable[[Page], None]) -> Answer:
    """Do `action`, lending each absent page that it stumbles on."""
    lent: set[int] = set()
    try:
        while True:
            try:
                return action()
            except gdb.MemoryError as error:
                page = page_in(error)
                if page is None or page.address in lent:
                    raise
                data = contents(page)
                if data is None:
                    raise gdb.GdbError(f"{error}: the page is {page.whereabouts()}.") from None
                noted(page)
                lent.add(page.address)
                lend(page.address, data)
    finally:
        for address in lent:
            lend(address, b"")


def page_in(error: gdb.MemoryError) -> Page | None:
    found = re.search(r"0x[0-9a-f]+", str(error))
    if not found or not kernel.is_running() or int(found[0], 16) >= KERNEL_BASE:
        return None
    space = kernel.current()["space"]
    return Page(space, int(found[0], 16)) if space else None


class Print(gdb.Command):
    """gdb's own, except that it says so when a page is absent, and prints the value even then."""

    def __init__(self) -> None:
        self.__doc__ = (gdb.execute("help print", to_string=True) or "").partition("\n")[2]
        super().__init__("print", gdb.COMMAND_DATA, gdb.COMPLETE_EXPRESSION)

    def invoke(self, argument: str, from_tty: bool) -> None:
        def note(page: Page) -> None:
            terminal.say(f"Page 0x{page.address:08x} is not present. It is {page.whereabouts()}.")

        with terminal.plain_errors():
            before = gdb.history_count()
            reading_absent_pages(lambda: terminal.show(f"call {argument}"), note)
            if gdb.history_count() == before:
                terminal.say("void")  # `call` is `print`, but for this
