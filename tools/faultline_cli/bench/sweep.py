"""A sweep through swap on a disk that seeks, with and without reading ahead, on both kernels.

Linux's null_blk takes the same time for a request of any size. So here Faultline's disk does too:
it has a seek, and no time for a page.
"""
from collections.abc import Iterator, Sequence

from .jobs import Job, Kernel
from .measure import Figures, progress
from .tables import Table

ROWS = ["sweep"]

SEEK_US = 8000
RUN_PAGES = 16
PERCENTS_WRITTEN = (0, 25, 100)  # Linux gives a rewritten page a new slot, which breaks up its runs
SHIFT = 0


def sweep(kernel: Kernel, percent: int, pages: int) -> Job:
    """Linux reads ahead by slot, as from a rotating disk. Its way by address is slower here."""
    command = f"thrash -p loop -s 4M -t 4096 -w {percent} --json"
    if kernel.name == "linux":
        command = ("echo false >/sys/kernel/mm/swap/vma_ra_enabled && "
                   f"echo {pages.bit_length() - 1} >/proc/sys/vm/page-cluster && {command}")
    return Job(command, frames=512, latency_us=SEEK_US, run_pages=RUN_PAGES,
               options=("swap.latency=0", f"swap.seek={SEEK_US}us", f"prepage={pages - 1}"))


def measure(names: Sequence[str], kernels: Sequence[Kernel]) -> Figures:
    """For each kernel and each share of writes, the time without readahead and with it."""
    figures: Figures = {}
    for kernel in kernels if "sweep" in names else ():
        progress(f"{kernel.name}, a sweep on a disk that seeks\n")
        jobs = [sweep(kernel, percent, pages)
                for percent in PERCENTS_WRITTEN for pages in (1, RUN_PAGES)]
        times = [samples[0]["elapsed_ns"] for _, samples in kernel.run(jobs, SHIFT)]
        figures[kernel.name] = [{"percent_written": percent, "off_ns": off, "on_ns": on} for
                                percent, off, on in zip(PERCENTS_WRITTEN, times[::2], times[1::2])]
    return figures


def tables(figures: Figures) -> Iterator[Table]:
    if figures:
        yield Table(f"A sweep on a modelled disk, {SEEK_US // 1000} ms a request: virtual seconds",
                    [row(name, times) for name, rows in figures.items() for times in rows])


def row(kernel: str, times: Figures) -> dict[str, str]:
    return {"": f"{kernel.title()}, {times['percent_written']}% of touches write",
            "No readahead": f"{times['off_ns'] / 1e9:.1f}",
            f"Runs of {RUN_PAGES} pages": f"{times['on_ns'] / 1e9:.1f}",
            "Gain": f"{times['off_ns'] / times['on_ns']:.1f}x"}
