"""How fast `faultline run --record` is: beside Valgrind's lackey, and on a long real program.

Each time is that of the whole job, from starting QEMU or Valgrind until the file is written.
"""
import os
import shlex
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from .. import launch
from ..errors import Failure
from ..machine import Machine
from ..sim import command as sim
from ..tree import ROOT, run_tool
from . import fetch
from .jobs import TIMEOUT, Job, check, compile_program
from .measure import Figures, progress
from .tables import Table

ROWS = ["lackey", "bzip2"]

PROGRAM = "tools/bench/recorded"
WORDS = 3000
TEXT_BYTES = 200 * 1024
FRAMES = 128


def measure(names: Sequence[str], options: Sequence[str], repeats: int) -> Figures:
    """A row is None if it was not chosen or could not be measured."""
    figures: Figures = dict.fromkeys(ROWS)
    with tempfile.TemporaryDirectory("", "faultline-") as folder:
        if "lackey" in names:
            figures["lackey"] = beside_lackey(Path(folder), options, repeats)
        if "bzip2" in names and fetch.is_cached():
            figures["bzip2"] = bzip2(Path(folder), options)
        elif "bzip2" in names:
            progress("bzip2 is left out: BusyBox comes with --fetch-linux\n")
    return figures


def record(command: str, files: Sequence[Path], options: Sequence[str], recording: Path) -> None:
    check(Job(command), launch.capture(Machine(command.split(), options, files, timeout=TIMEOUT,
                                               record=recording)))


def run_on_host(command: list[str]) -> None:
    done = run_tool(command, ROOT)
    if done.returncode:
        raise Failure(f"`{shlex.join(command)}` failed\n{done.stdout}".strip())


def seconds_for(job: Callable[[], object]) -> float:
    start = time.monotonic()
    job()
    return time.monotonic() - start


def speed(trace: Path, times: Sequence[float]) -> Figures:
    """Our comments start with # and Valgrind's with ==. Every other line is a reference."""
    with trace.open("rb") as lines:
        references = sum(not line.startswith((b"#", b"==")) for line in lines)
    seconds = statistics.median(times)
    return {"references": references, "seconds": seconds, "per_second": references / seconds}


def beside_lackey(folder: Path, options: Sequence[str], repeats: int) -> Figures:
    """Valgrind gets a build for the host's own processor, since few hosts can run one for i386."""
    program, native = compile_program(PROGRAM, folder / "recorded"), str(folder / "native")
    jobs = {"faultline": lambda: record(f"/recorded {WORDS}", [program], options,
                                        folder / "faultline")}
    if shutil.which("valgrind"):
        run_on_host([*shlex.split(os.environ.get("CC") or "cc"), "-O2", f"{PROGRAM}/main.c",
                     "-o", native])
        jobs["lackey"] = lambda: run_on_host(["valgrind", "--tool=lackey", "--trace-mem=yes",
                                              f"--log-file={folder}/lackey", native, str(WORDS)])
    else:
        progress("lackey is left out: valgrind is not installed\n")
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for repeat in range(1, repeats + 1):
        for name, job in jobs.items():
            progress(f"{name}, recording {repeat} of {repeats}\n")
            times[name].append(seconds_for(job))
    speeds = {name: speed(folder / name, times[name]) for name in jobs}
    ours, theirs = speeds["faultline"], speeds.get("lackey")
    return {"faultline": ours, "lackey": theirs,
            "ratio": ours["per_second"] / theirs["per_second"] if theirs else None}


def bzip2(folder: Path, options: Sequence[str]) -> Figures:
    """Record BusyBox compressing the kernel's source, and compare Clock with OPT on the result."""
    progress("faultline, recording bzip2\n")
    text, recording = folder / "text", folder / "bzip2.gz"
    sources = (path for part in ("mm", "kernel") for path in sorted((ROOT / part).rglob("*.[ch]")))
    text.write_bytes(b"".join(path.read_bytes() for path in sources)[:TEXT_BYTES])
    recorded = seconds_for(lambda: record(
        "/busybox bzip2 -c /text", [fetch.cache_folder() / "busybox", text], options, recording))
    start = time.monotonic()
    clock, opt = sim.results(["--policy", "clock,opt", "--frames", str(FRAMES),
                              "--file", str(recording)])
    return {"bytes": text.stat().st_size, "references": opt["references"], "frames": FRAMES,
            "record_seconds": recorded, "simulate_seconds": time.monotonic() - start,
            "clock_faults": clock["faults"], "opt_faults": opt["faults"]}


def tables(figures: Figures) -> Iterator[Table]:
    if row := figures["lackey"]:
        rows = [{"": title, "References": f"{row[name]['references']:,}",
                 "Seconds": f"{row[name]['seconds']:.2f}",
                 "Millions a second": f"{row[name]['per_second'] / 1e6:.2f}"}
                for name, title in (("faultline", "--record"), ("lackey", "Valgrind's lackey"))
                if row[name]]
        if row["ratio"]:
            rows[0]["Times lackey"] = f"{row['ratio']:.1f}" + " (we lose)" * (row["ratio"] < 1)
        yield Table(f"Recording a sort of {WORDS:,} words", rows)
    if row := figures["bzip2"]:
        yield Table(f"Recording BusyBox, and comparing Clock with OPT in {row['frames']} frames", [{
            "": f"bzip2 of {row['bytes'] // 1024} KiB", "References": f"{row['references']:,}",
            "Record, s": f"{row['record_seconds']:.1f}",
            "Simulate, s": f"{row['simulate_seconds']:.1f}",
            "Clock's faults": f"{row['clock_faults']:,}",
            "OPT's faults": f"{row['opt_faults']:,}"}])
