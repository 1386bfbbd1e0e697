"""Debian's Linux for i386, fetched through this machine's apt sources into the user's cache.

apt gets a state of its own, so this needs no root and changes nothing on the machine.
"""
import lzma
import os
import re
import shutil
import struct
import tempfile
from pathlib import Path

from ..errors import Failure
from ..tree import run_tool

KERNEL_PACKAGE = "linux-image-686"
SHELL_PACKAGE = "busybox-static"
MODULES = ("brd", "configfs", "null_blk")  # in the order of loading
FILES = ("vmlinuz", "busybox", "version", *(f"{name}.ko" for name in MODULES))

# From Linux's x86 boot protocol, the ELF format and the instruction set.
SETUP_SECTORS_AT, PAYLOAD_OFFSET_AT, LOAD_ADDRESS = 0x1f1, 0x248, 1 << 20
PT_LOAD = 1
PUSH, RETURN = 0x68, 0xc3

# The machine's own hooks are cleared because they would work on the machine's own state.
APT_SETTINGS = """
#clear APT::Architectures;
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
APT::Architecture "i386";
APT::Architectures { "i386"; };
Acquire::Languages "none";
"""


def cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME", "")
    return (Path(base) if os.path.isabs(base) else Path.home() / ".cache") / "faultline/linux-1"


def is_cached() -> bool:
    return all((cache_folder() / name).is_file() for name in FILES)


def fetch() -> None:
    """An earlier download is replaced only once the new one is whole."""
    if not shutil.which("apt-get"):
        raise Failure("--fetch-linux needs apt and Debian's sources; run it on Debian, and copy "
                      f"what it fetches to {cache_folder()}")
    cache_folder().parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory("", "fetching-", cache_folder().parent) as scratch:
        work = Path(scratch)
        download(work)
        unpack(work, work / "linux")
        if cache_folder().exists():
            cache_folder().rename(work / "earlier")
        (work / "linux").rename(cache_folder())


def private_apt(work: Path) -> list[str]:
    """Gives apt a state for i386 in `work`. Returns the arguments for running it in that folder."""
    for name in ("lists/partial", "cache/archives/partial"):
        (work / name).mkdir(parents=True, exist_ok=True)
    (work / "status").touch()
    (work / "apt.conf").write_text(APT_SETTINGS)
    return ["-c", "apt.conf", "-o", f"Dir::State::Lists={work}/lists",
            "-o", f"Dir::State::status={work}/status", "-o", f"Dir::Cache={work}/cache"]


def download(work: Path) -> None:
    private = private_apt(work)
    # A source that fails matters only if the kernel is then not to be found.
    update = run_tool(["apt-get", *private, "-qq", "update"], work)
    depends = run_tool(["apt-cache", *private, "depends", KERNEL_PACKAGE], work)
    image = re.search(r": (linux-image-\d\S+)", depends.stdout)
    if not image:
        raise Failure(f"this machine's apt sources offer no {KERNEL_PACKAGE} for i386, as those "
                      f"of Debian 12 do\n{update.stdout}".strip())
    run_or_fail(["apt-get", *private, "-qq", "download", image[1], SHELL_PACKAGE], work)


def unpack(work: Path, folder: Path) -> None:
    for package in work.glob("*.deb"):
        run_or_fail(["dpkg-deb", "--extract", package.name, "root"], work)
    folder.mkdir()
    patterns = {"vmlinuz": "boot/vmlinuz-*", "busybox": "bin/busybox",
                **{f"{name}.ko": f"{name}.ko" for name in MODULES}}
    for name, pattern in patterns.items():
        found = next((work / "root").rglob(pattern), None)
        if not found:
            raise Failure(f"the packages that apt fetched hold no {pattern}")
        shutil.copyfile(found, folder / name)
    (folder / "vmlinuz").write_bytes(uncompressed((folder / "vmlinuz").read_bytes()))
    image = next(work.glob("linux-image-*.deb"))
    version = run_or_fail(["dpkg-deb", "--field", image.name, "Version"], work)
    (folder / "version").write_text(version)


def uncompressed(image: bytes) -> bytes:
    """The same kernel, laid out so that it needs no unpacking, which is half of an emulated boot.

    The loader puts what follows the real-mode code at 1 MiB, and starts it. There we put a jump to
    the kernel's entry, and then each segment at its own physical address.
    """
    real_mode_size = (image[SETUP_SECTORS_AT] + 1) * 512
    payload, = struct.unpack_from("<I", image, PAYLOAD_OFFSET_AT)
    try:
        elf = lzma.LZMADecompressor().decompress(image[real_mode_size + payload:])
    except lzma.LZMAError:
        return image
    entry, table, size, count = struct.unpack_from("<24xII10xHH", elf)
    memory = bytearray(struct.pack("<BIB", PUSH, entry, RETURN))
    headers = (struct.unpack_from("<II4xII", elf, table + i * size) for i in range(count))
    for kind, offset, address, length in headers:
        if kind == PT_LOAD:
            memory = memory.ljust(address - LOAD_ADDRESS, b"\0") + elf[offset:offset + length]
    return image[:real_mode_size] + memory


def run_or_fail(command: list[str], folder: Path) -> str:
    output = run_tool(command, folder)
    if output.returncode:
        raise Failure(f"cannot fetch Linux: {command[0]} said\n{output.stdout.strip()}")
    return output.stdout
