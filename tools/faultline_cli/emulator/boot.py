"""Lay out the kernel, its modules and its command line, for QEMU's own loader or for GRUB.

QEMU runs in the scratch folder and sees only short relative names: it would split the user's
paths at their commas, and the kernel at their spaces.
"""
import shutil
import struct
from collections.abc import Sequence
from pathlib import Path

from ..errors import Failure, UsageError
from ..machine import Machine
from ..tree import ROOT, built, run_tool
from . import guest_files

KERNEL = "kernel.elf"
MODULES = ("programs.cpio", "added.cpio")
MAX_COMMAND_LINE = 1023 - len(KERNEL + " ")
MIB = 1 << 20

# What the loader needs for itself, besides the files that it loads.
FIRMWARE_BYTES = MIB // 4
GRUB_BYTES = 4 * MIB


def built_files(machine: Machine) -> tuple[Path, ...]:
    """The kernel that this machine boots, and the archive of our programs."""
    return built(f"checked/{KERNEL}" if machine.checked else KERNEL, MODULES[0])


def prepare(machine: Machine, entries: dict[str, Path], streams: Sequence[int],
            scratch: Path) -> list[str]:
    """Fill the scratch folder, and return QEMU's arguments for booting from it."""
    words = kernel_words(machine)
    folder = scratch / "image/boot"
    folder.mkdir(parents=True)
    for path in built_files(machine):
        shutil.copyfile(path, folder / path.name)
    guest_files.write_module(machine, entries, streams, folder / MODULES[1])
    check_memory(machine, folder)
    if machine.grub:
        make_iso(words, scratch)
        return ["-drive", "file=boot.iso,format=raw,media=cdrom,index=2", "-boot", "order=d"]
    for name in (KERNEL, *MODULES):
        (folder / name).rename(scratch / name)
    return ["-kernel", KERNEL, "-initrd", ",".join(MODULES), "-append", command_line(words)]


def kernel_words(machine: Machine) -> list[str]:
    """The options, once we know that both loaders will pass them on unchanged."""
    words = ["swap.device=ata"] * bool(machine.swap_disk) + list(machine.options)
    for word in words:
        if not (word.isascii() and word.isprintable()) or set(word) & set("\"'\\"):
            raise UsageError(f"{word}: a kernel option must be printable ASCII, "
                             "without quotes or backslashes")
    if len(command_line(words)) > MAX_COMMAND_LINE:
        raise UsageError(f"the kernel options are longer than {MAX_COMMAND_LINE} bytes; "
                         f"the longest is {max(words, key=len)[:40]}...")
    return words


def command_line(words: list[str]) -> str:
    """The words joined as GRUB joins them."""
    return " ".join(f'"{word}"' if " " in word else word for word in words)


def check_memory(machine: Machine, folder: Path) -> None:
    """A kernel that doesn't fit can't say so itself."""
    needed = loaded_end(folder / KERNEL) + sum((folder / m).stat().st_size for m in MODULES)
    needed += GRUB_BYTES if machine.grub else FIRMWARE_BYTES
    if needed > machine.memory_mib * MIB:
        raise Failure(f"too little memory: --mem is {machine.memory_mib} MiB, and just loading "
                      f"the kernel and its files takes {-(-needed // MIB)} MiB of RAM")


def loaded_end(kernel: Path) -> int:
    """The physical address at which an ELF file's last segment ends."""
    image = kernel.read_bytes()
    try:
        magic, table, size, count = struct.unpack_from("<4s24xI10xHH", image)
        if magic == b"\x7fELF":
            return int(max(sum(struct.unpack_from("<12xI4xI", image, table + i * size))
                           for i in range(count)))
    except (struct.error, ValueError):
        pass
    raise Failure(f"{KERNEL} is damaged; build or install it again")


def make_iso(words: list[str], scratch: Path) -> None:
    """An ISO without a menu. If loading fails it halts, since nobody sees GRUB's prompt."""
    steps = [" ".join([f"multiboot /boot/{KERNEL}", *(f"'{word}'" for word in words)]),
             *(f"module /boot/{name}" for name in MODULES), "boot"]
    script = scratch / "image/boot/grub/grub.cfg"
    script.parent.mkdir()
    script.write_text("".join(f"if ! {step}; then halt; fi\n" for step in steps))
    output = run_tool([str(ROOT / "tools/make-iso"), "image", "boot.iso"], scratch)
    if output.returncode:
        raise Failure(output.stdout.strip())
