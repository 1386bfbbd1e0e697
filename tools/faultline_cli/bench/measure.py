"""Run the chosen rows, and reduce their samples to the report that --json prints."""
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from . import rows
from .jobs import Faultline, Job, Kernel, Sample

Figures = dict[str, Any]

COUNTS = ("faults", "page_ins", "page_outs")
COUNT_TOLERANCE = 0.03  # of one event in each operation
PAGE_SIZE = 4096


class Bench:
    """`repeats` is the number of boots for host time, and may be 0."""

    def __init__(self, faultline: Faultline, linux: Kernel | None, repeats: int) -> None:
        self.faultline = faultline
        self.linux = linux
        self.kernels: list[Kernel] = [faultline, linux] if linux else [faultline]
        self.repeats = repeats
        self.samples: dict[tuple[str, Job, int | None], list[Sample]] = defaultdict(list)
        self.ticks_per_ns = 0.0

    def measure(self, names: Sequence[str]) -> Figures:
        compared = {name: row for name, row in (rows.OPERATIONS | rows.PROGRAMS).items()
                    if name in names}
        self.run_comparisons(list(compared.values()))
        figures = {name: self.comparison(row) for name, row in compared.items()}
        return {
            "operations": {name: figures[name] for name in rows.OPERATIONS if name in names},
            "programs": {name: figures[name] for name in rows.PROGRAMS if name in names},
            "thrash": self.thrash() if "thrash" in names else None,
            "growth": {name: self.growth(row) for name, row in rows.GROWTH.items()
                       if name in names},
            "bookkeeping": self.bookkeeping() if "bookkeeping" in names else None,
        }

    def run(self, kernel: Kernel, jobs: Sequence[Job], shift: int | None, purpose: str) -> None:
        progress(f"{kernel.name}, {purpose} ")
        for job, samples in kernel.run(jobs, shift):
            # The first of several samples pays for loading and translating the code.
            self.samples[kernel.name, job, shift] += samples[1:] or samples
            progress(".")
        progress("\n")

    def run_once(self, kernel: Kernel, jobs: Iterable[Job], shift: int,
                 purpose: str) -> list[list[Sample]]:
        """Virtual time repeats, so a job that two rows share is not run again."""
        keys = [(kernel.name, job, shift) for job in jobs]
        self.run(kernel, [key[1] for key in keys if key not in self.samples], shift, purpose)
        return [self.samples[key] for key in keys]

    def run_comparisons(self, compared: Sequence[rows.Comparison]) -> None:
        """The kernels take turns, so that a slow spell of the host's falls on both."""
        if not compared:
            return
        jobs = {kernel: [row.job for row in compared] for kernel in self.kernels}
        jobs[self.faultline] += [job for row in compared for job in row.floors.values()]
        for kernel in self.kernels:
            self.run(kernel, jobs[kernel], 0, "instructions")
        if self.repeats:
            self.ticks_per_ns = self.faultline.ticks_per_ns()
        for repeat in range(1, self.repeats + 1):
            for kernel in self.kernels:
                self.run(kernel, jobs[kernel], None, f"host time {repeat} of {self.repeats}")

    def comparison(self, row: rows.Comparison) -> Figures:
        ours = self.cost(self.faultline, row.job)
        theirs = self.cost(self.linux, row.job) if self.linux else None
        return {"title": row.title, "faultline": ours, "linux": theirs,
                "ratio": ratios(ours, theirs) if theirs else None,
                "counts_agree": counts_agree(ours, theirs) if theirs and row.same_counts else None,
                "floor": {way: self.cost(self.faultline, job) for way, job in row.floors.items()}}

    def cost(self, kernel: Kernel, job: Job) -> Figures:
        timed = self.samples[kernel.name, job, None]
        return virtual_cost(self.samples[kernel.name, job, 0]) | {
            "host": host_cost(timed, self.ticks_per_ns) if timed else None}

    def growth(self, row: rows.Growth) -> Figures:
        small, large = map(virtual_cost,
                           self.run_once(self.faultline, (row.small, row.large), 0, row.title))
        return {"title": row.title, "small": small, "large": large,
                "ratio": large["instructions"] / small["instructions"]}

    def bookkeeping(self) -> Figures:
        (few,), (many,) = self.run_once(self.faultline, rows.BOOKKEEPING, 0, "bookkeeping")
        step = rows.BOOKKEEPING_STEP
        return {"frame_bytes": (many["before"] - few["before"]) / step - PAGE_SIZE,
                "mapping_bytes": (few["after"] - few["before"]) / step}

    def thrash(self) -> Figures:
        figures: Figures = {"linux": None}
        runs = [(kernel.name, kernel, rows.THRASH) for kernel in self.kernels]
        runs.append(("faultline_load_off", self.faultline, rows.THRASH_UNCONTROLLED))
        for name, kernel, job in runs:
            (sample,), = self.run_once(kernel, [job], rows.THRASH_SHIFT, "thrashing")
            figures[name] = throughput(sample)
        return figures


def progress(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


def per_operation(samples: Sequence[Sample], key: str) -> float:
    return float(sum(s[key] for s in samples) / sum(s["operations"] for s in samples))


def counts(samples: Sequence[Sample]) -> Figures:
    return {key: per_operation(samples, key) for key in COUNTS}


def virtual_cost(samples: Sequence[Sample]) -> Figures:
    """A mean, so that a daemon's occasional work counts. The counter also runs while idle."""
    return {"instructions": per_operation(samples, "ticks") - per_operation(samples, "idle_ns"),
            **counts(samples), "resident": samples[0].get("resident")}


def host_cost(samples: Sequence[Sample], ticks_per_ns: float) -> Figures:
    """A median, since whatever else the host does can only add time."""
    times = [sample["ticks"] / sample["operations"] / ticks_per_ns for sample in samples]
    low, median, high = (statistics.quantiles(times, method="inclusive") if times[1:]
                         else times * 3)
    return {"ns": median, "quartiles_ns": [low, high], "samples": len(times), **counts(samples)}


def ratios(ours: Figures, theirs: Figures) -> Figures:
    """Above 1, Faultline is ahead."""
    return {"instructions": theirs["instructions"] / ours["instructions"],
            "host": theirs["host"]["ns"] / ours["host"]["ns"] if ours["host"] else None}


def counts_agree(ours: Figures, theirs: Figures) -> bool:
    return (all(abs(ours[key] - theirs[key]) <= COUNT_TOLERANCE for key in COUNTS)
            and (not ours.get("host") or counts_agree(ours["host"], theirs["host"])))


def throughput(sample: Sample) -> Figures:
    touches = [process["touches"] for process in sample["processes"]]
    seconds = sample["elapsed_ns"] / 1e9
    return {"touches_per_second": sum(touches) / seconds,
            "slowest_per_second": min(touches) / seconds,
            "fastest_per_second": max(touches) / seconds,
            "faults_per_second": sum(each["faults"] for each in sample["processes"]) / seconds,
            "resident": sample.get("resident")}
