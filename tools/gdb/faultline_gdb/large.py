"""4 MiB pages: mm/large/page.h says how the kernel keeps them."""
import gdb

from . import kernel

SIZE = kernel.PAGE_SIZE * kernel.TABLE_ENTRIES
PDE_LARGE = 0x80
NO_FRAME = 0xFFFFFFFF


def frame_at(space: gdb.Value, address: int) -> int | None:
    """The large frame that holds the address, if its page has been filled."""
    for each in kernel.members(kernel.variable("large_spaces"), "large_space", "link"):
        if int(each["space"]) == int(space) and (page := each["pages"][address // SIZE]):
            return None if int(page["frame"]) == NO_FRAME else int(page["frame"])
    return None


def physical(frame: int, address: int) -> int:
    return int(kernel.variable("large_reserve")["memory"]) + frame * SIZE + address % SIZE


def sentence(kind: str, values: tuple[int, ...]) -> str | None:
    """An event of a fault on a large page, in words."""
    if kind == "large_zero":
        return f"The 4 MiB page is new, so large frame {values[0]} was filled with zeros."
    if kind == "large_copy":
        return f"Copied large frame {values[1]}, which others share, into large frame {values[0]}."
    if kind == "large_map":
        return (f"The directory entry is now large frame {values[0]}, "
                f"{'writable' if values[2] else 'read-only'}; it has no page table.")
    return None
