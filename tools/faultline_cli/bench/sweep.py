"""A sweep through swap on a disk that seeks, with and without reading ahead, on both kernels.

Linux's null_blk takes the same time for a request of any size. So here Faultline's disk does too:
it has a seek, and no time for a page.
"""
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .jobs import Job, Kernel, Sample
from .measure import Figures, progress
from .tables import Table

ROWS = ["sweep"]

SEEK_US = 8000
RUN_PAGES = 16
SWEEP = Job("thrash -p loop -s 8M -t 8192 --json", frames=512, latency_us=SEEK_US,
            run_pages=RUN_PAGES)
SHIFT = 0


def on_faultline(pages: int) -> Job:
    return replace(SWEEP, options=("swap.latency=0", f"swap.seek={SEEK_US}us",
                                   f"prepage={pages - 1}"))


def on_linux(pages: int) -> Job:
    """It reads by slot, as it does from a rotating disk. The other way stops at 8 pages on i386."""
    return replace(SWEEP, command="echo false >/sys/kernel/mm/swap/vma_ra_enabled && "
                   f"echo {pages.bit_length() - 1} >/proc/sys/vm/page-cluster && {SWEEP.command}")


def measure(names: Sequence[str], kernels: Sequence[Kernel]) -> Figures:
    """For each kernel, the cost without readahead and with it."""
    figures: Figures = {}
    for kernel in kernels if "sweep" in names else ():
        make_job = on_linux if kernel.name == "linux" else on_faultline
        progress(f"{kernel.name}, a sweep on a disk that seeks\n")
        off, on = (cost(samples[0]) for _, samples in
                   kernel.run([make_job(1), make_job(RUN_PAGES)], SHIFT))
        figures[kernel.name] = {"readahead_off": off, "readahead_on": on}
    return figures


def cost(sample: Sample) -> Figures:
    process, = sample["processes"]
    return {key: process[key] for key in ("elapsed_ns", "page_ins")}


def tables(figures: Figures) -> Iterator[Table]:
    if figures:
        yield Table(f"A sweep on a modelled disk, {SEEK_US // 1000} ms a request: virtual seconds",
                    [row(name, *costs.values()) for name, costs in figures.items()])


def row(kernel: str, off: Figures, on: Figures) -> dict[str, str]:
    return {"": kernel.title(), "Readahead off": f"{off['elapsed_ns'] / 1e9:.1f}",
            f"{RUN_PAGES} pages": f"{on['elapsed_ns'] / 1e9:.1f}",
            "Gain": f"{off['elapsed_ns'] / on['elapsed_ns']:.1f}x"}
