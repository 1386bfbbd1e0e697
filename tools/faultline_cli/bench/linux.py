"""Running jobs on Debian's Linux, in the very machine that Faultline gets."""
import re
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from ..emulator.guest_files import CPIO_TRAILER, cpio_entry
from ..emulator.qemu import Qemu
from ..errors import Failure
from ..machine import Machine
from ..tree import ROOT
from . import fetch
from .jobs import TIMEOUT, Job, Sample, parse_samples

CHEAPEST = ("mitigations=off init_on_alloc=0 psi=0 audit=0 randomize_kstack_offset=off "
            "cgroup_disable=memory transparent_hugepage=never")
# In ramfs, unlike tmpfs, files are never swapped, so every transfer is a job's own page.
BOOTING = ("rootfstype=ramfs console=ttyS0 loglevel=3 panic=-1 tsc=reliable cryptomgr.notests "
           "noisapnp no_timer_check")
# The cheaper of its two replacement policies for a swap fault, but not for a fork.
MULTI_GEN_LRU = "echo y >/sys/kernel/mm/lru_gen/enabled"
KERNEL_PAGES_PER_PROCESS = 10
END_OF_JOB = re.compile(r"end of job: (\d+)\s*")


class Linux:
    """Boots once for all the jobs, which must agree on the machine and on any memory limit."""
    name = "linux"

    def __init__(self, files: Sequence[Path]) -> None:
        self.files = files
        self.version = (fetch.cache_folder() / "version").read_text().strip()

    def run(self, jobs: Sequence[Job], shift: int | None) -> Iterator[tuple[Job, list[Sample]]]:
        """Memory is locked away once, so the jobs without a limit go first."""
        limited = [job for job in jobs if job.frames]
        steps = [job for job in jobs if not job.frames]
        if limited:
            steps += [Job(f"{MULTI_GEN_LRU}; limit {allowance(limited[0])}"), *limited]
        limit: Sample = {}
        endings = self.run_lines([job.command for job in steps], jobs[0], shift)
        for (status, output), job in zip(endings, steps, strict=True):
            if status:
                raise Failure(f"`{job.command}` failed on Linux with status {status}\n{output}")
            if job in jobs:
                yield job, [sample | limit for sample in parse_samples(output)]
            else:
                limit, = parse_samples(output)

    def run_lines(self, lines: Sequence[str], like: Job,
                  shift: int | None) -> Iterator[tuple[int, str]]:
        """The status and output of each shell command, as it ends."""
        with TemporaryDirectory("", "faultline-") as folder:
            archive = Path(folder, "initramfs")
            archive.write_bytes(self.initramfs(lines, like.swap_mib))
            words = (f"{CHEAPEST} {BOOTING} SWAP_MIB={like.swap_mib} LATENCY_US={like.latency_us} "
                     f"RUN_PAGES={like.run_pages}")
            # These come after the arguments that would load Faultline, and the last ones count.
            loading = ["-kernel", str(fetch.cache_folder() / "vmlinuz"),
                       "-initrd", str(archive), "-append", words]
            machine = Machine(memory_mib=like.memory_mib, shift=shift, qemu_arguments=loading)
            with Qemu(machine) as qemu, qemu.serial.makefile(errors="replace") as console:
                qemu.monitor.send("cont")  # The machine starts stopped.
                qemu.serial.settimeout(TIMEOUT)
                for line in lines:
                    yield read_job(console, line)

    def initramfs(self, lines: Sequence[str], swap_mib: int) -> bytes:
        cached = (fetch.cache_folder() / name for name in fetch.FILES
                  if name != "vmlinuz")
        files = {path.name: path.read_bytes() for path in (*cached, *self.files)}
        files["init"] = (ROOT / "tools/bench/linux/init.sh").read_bytes()
        files["jobs"] = "".join(f"{line}\n" for line in lines).encode()
        files["swap-header"] = swap_header(swap_mib)
        files[CPIO_TRAILER] = b""
        return b"".join(cpio_entry(name, content) for name, content in files.items())


def allowance(job: Job) -> int:
    """Faultline keeps page tables and kernel stacks outside its frames, so Linux gets them too."""
    return (job.frames or 0) + job.children * KERNEL_PAGES_PER_PROCESS


def swap_header(mib: int) -> bytes:
    """What mkswap would write, but only after a long wait for entropy."""
    version, last_page = 1, mib * 256 - 1
    return struct.pack("<1024xII3054x10s", version, last_page, b"SWAPSPACE2")


def read_job(console: Iterator[str], command: str) -> tuple[int, str]:
    output: list[str] = []
    try:
        for line in console:
            if end := END_OF_JOB.fullmatch(line):
                return int(end[1]), "".join(output).strip()
            output.append(line)
        problem = "stopped"
    except TimeoutError:
        problem = f"was silent for {TIMEOUT} seconds"
    raise Failure(f"Linux {problem} before `{command}` ended; if the download is damaged, "
                  f"--fetch-linux replaces it\n{''.join(output[-40:])}".strip())
