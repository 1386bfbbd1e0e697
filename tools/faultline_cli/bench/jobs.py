"""What the benchmark runs, and how a job is run on Faultline."""
import json
import os
import statistics
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any, Protocol

from .. import launch
from ..emulator.compiler import c_compiler
from ..emulator.relay import Streams
from ..errors import Failure, UsageError
from ..machine import Machine, Result
from ..tree import ROOT, run_tool

TIMEOUT = 900
ROOMY_FRAMES = 4096

Sample = dict[str, Any]  # a line of JSON that a job printed


@dataclass(frozen=True)
class Job:
    command: str
    frames: int | None = None  # the memory limit; None if the job is not meant to evict
    latency_us: int = 0
    memory_mib: int = 128
    swap_mib: int = 32
    children: int = 0
    options: tuple[str, ...] = ()  # for Faultline
    run_pages: int = 1  # for Linux: the most pages that its device moves in one `latency_us`


class Kernel(Protocol):
    name: str

    def run(self, jobs: Sequence[Job], shift: int | None) -> Iterator[tuple[Job, list[Sample]]]:
        """Each job with its samples, as it ends. `shift` is that of Machine."""


def compile_program(folder: str, program: Path) -> Path:
    """Compiled when needed, since building Faultline itself takes no glibc."""
    sources = sorted(str(path.relative_to(ROOT)) for path in (ROOT / folder).glob("*.c"))
    compiler = c_compiler()
    output = run_tool([*compiler, "-std=gnu11", "-O2", "-I.", "-fno-pie", "-no-pie", "-static",
                       *sources, "-o", str(program)], ROOT)
    if output.returncode:
        raise Failure(f"cannot compile {folder}; see `faultline doctor`\n{output.stdout}")
    return program


def parse_samples(output: str) -> list[Sample]:
    return [json.loads(line) for line in output.splitlines() if line.startswith("{")]


class Faultline:
    """Boots once for each job. `options` are the user's, and may change a job's machine."""
    name = "faultline"

    def __init__(self, program: Path, options: Sequence[str]) -> None:
        self.program = program
        self.options = options

    def run(self, jobs: Sequence[Job], shift: int | None) -> Iterator[tuple[Job, list[Sample]]]:
        for job in jobs:
            result = launch.capture(self.machine(job, shift))
            check(job, result)
            yield job, parse_samples(result.stdout.decode())

    def machine(self, job: Job, shift: int | None) -> Machine:
        options = [f"frames={job.frames or ROOMY_FRAMES}", f"swap.size={job.swap_mib}M",
                   f"swap.latency={job.latency_us}us", *self.options, *job.options]
        return Machine(job.command.split(), options, [self.program], job.memory_mib, shift=shift,
                       timeout=TIMEOUT)

    def ticks_per_ns(self) -> float:
        """The rate of the guest's counter without -icount, by the host's own clock."""
        job = Job("bench clock 15 40")
        source, sink = os.pipe()
        with open(source, "rb") as lines, ThreadPoolExecutor(1) as pool:
            reading = pool.submit(lambda: [(time.monotonic_ns(), line) for line in lines])
            with open(sink, "wb"):
                result = launch.run(self.machine(job, None), Streams(stdout=sink))
            check(job, result)
            points = [(now, int(line)) for now, line in reading.result()]
        # The median slope is not moved by the lines that reached us late.
        return statistics.median((b[1] - a[1]) / (b[0] - a[0]) for a, b in combinations(points, 2))


def check(job: Job, result: Result) -> None:
    said = (result.stderr.decode(errors="replace") + result.problem).strip()
    if result.ending == "refused" and result.status == UsageError.status:
        raise UsageError(said.removeprefix("faultline: "))
    if result.status:
        raise Failure(f"`{job.command}` failed on Faultline with status {result.status}\n{said}")
