"""Does load control do harm? Each controller finishes a fixed amount of work, in virtual time.

It is compared with the better of two simple ways: no control, and one job at a time.
"""
import os
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import launch
from ..machine import Machine
from ..tree import ROOT
from . import fetch
from .jobs import TIMEOUT, Job, check, compile_program, parse_samples
from .measure import Figures, progress
from .tables import Table

PROGRAM = "tools/bench/jobs"
SHIFT = 4
FRAMES = 512
CONTROLLERS = ("denning", "ws", "pff")
ALLOWED = 1.15

# Arguments of tools/bench/jobs/main.c.
BUSY = "touches=100 work=100"
WORKLOADS = {
    "servers": "n=4 size=350 pages=2 rounds=500 touches=1 pause=10000",
    "busy-servers": "n=6 size=200 pages=60 rounds=400 touches=10 work=100 pause=10000",
    "large-servers": "n=4 pages=200 rounds=300 touches=20 work=50 pause=10000",
    "server-and-batch": f"n=2 size=200 pages=20 rounds=500 touches=5 work=100 pause=20000 + "
                        f"n=3 pages=300 rounds=300 {BUSY}",
    "barrier-poll": "n=4 size=200 pages=20 loop=1 rounds=400 touches=20 work=20 poll=1",
    "barrier-block": "n=4 size=200 pages=60 rounds=200 touches=50 work=100 meet=1",
    "barrier-large": "n=4 pages=180 rounds=40 touches=100 work=100 meet=1",
    "barrier-large-poll": "n=4 pages=180 rounds=40 touches=100 work=100 poll=1",
    "pipeline": "n=4 size=200 pages=60 rounds=500 touches=20 work=100 chain=1",
    "pipeline-large": "n=3 pages=250 rounds=400 touches=20 work=100 chain=1",
    "streams": "n=4 pages=1500 loop=1 touches=1500 work=100",
    "slow-streams": "n=4 pages=1200 loop=1 touches=1200 work=1000",
    "stream-and-batch": f"pages=3000 loop=1 touches=3000 work=500 + "
                        f"n=2 pages=200 rounds=200 {BUSY}",
    "unequal": f"pages=400 rounds=200 {BUSY} + n=2 pages=200 rounds=200 {BUSY} + "
               f"n=4 pages=50 rounds=100 {BUSY}",
    "one-too-large": f"pages=700 rounds=60 {BUSY} + n=3 pages=100 rounds=200 {BUSY}",
    "long-loops": "n=4 pages=256 loop=1 touches=3000 work=1000",
    "longer-loops": "n=3 pages=300 loop=1 touches=1800 work=3000",
    "short-jobs": f"n=12 pages=200 rounds=30 {BUSY}",
    "large-jobs": f"n=4 size=380 pages=380 rounds=300 {BUSY}",
    "slight-excess": f"n=3 pages=175 rounds=300 {BUSY}",
    "moving": f"n=4 pages=150 places=3 phase=60 rounds=300 {BUSY}",
    "read-mostly": f"n=6 size=200 pages=200 writes=2 rounds=200 {BUSY}",
    "late-arrivals": f"n=2 pages=220 rounds=300 {BUSY} + n=3 delay=1500000 pages=220 rounds=150 "
                     f"{BUSY}",
}

BUSYBOX_FRAMES = 400
BUSYBOX_TEXT_BYTES = 160 * 1024
BUSYBOX_JOBS = ("sort /text", "gzip -9 -c /text", "bzip2 -2 -c /text",
                "awk '{ for (i = 1; i <= NF; i++) n[$i NR % 7]++ }' /text") * 4

ROWS = [*WORKLOADS, "busybox"]


def machine(workload: str, load: str, program: Path, options: Sequence[str] = ()) -> Machine:
    """`load` may also be `serial`, for one job at a time."""
    serial = load == "serial"
    return Machine(["jobs", *["serial"] * serial, *workload.split()],
                   [f"frames={FRAMES}", *options, f"load={'off' if serial else load}"], [program],
                   shift=SHIFT, timeout=TIMEOUT)


def busybox_machine(load: str, text: Path, options: Sequence[str]) -> Machine:
    serial = load == "serial"
    line = "".join(f"busybox {job} >/dev/null {';' if serial else '&'} " for job in BUSYBOX_JOBS)
    return Machine(["sh", "-c", line + "wait"],
                   [f"frames={BUSYBOX_FRAMES}", *options, f"load={'off' if serial else load}"],
                   [fetch.cache_folder() / "busybox", text], shift=SHIFT, timeout=TIMEOUT)


def write_text(path: Path) -> Path:
    sources = (file for part in ("mm", "kernel", "lib", "user")
               for file in sorted((ROOT / part).rglob("*.[ch]")))
    path.write_bytes(b"".join(file.read_bytes() for file in sources)[:BUSYBOX_TEXT_BYTES])
    return path


def seconds(run: Machine) -> float:
    result = launch.capture(run)
    check(Job(" ".join(run.command)), result)
    progress(".")
    samples = parse_samples(result.stdout.decode())
    return float(samples[-1]["us"] / 1e6 if samples else result.stats["elapsed_ns"] / 1e9)


def measure(names: Sequence[str], options: Sequence[str]) -> Figures:
    """For each chosen row, the seconds that each way takes."""
    names = [name for name in ROWS if name in names]
    if "busybox" in names and not fetch.is_cached():
        progress("busybox is left out: BusyBox comes with --fetch-linux\n")
        names.remove("busybox")
    if not names:
        return {}
    ways = ("off", "serial", *CONTROLLERS)
    with tempfile.TemporaryDirectory("", "faultline-") as folder, \
            ThreadPoolExecutor(os.cpu_count()) as pool:
        program = compile_program(PROGRAM, Path(folder, "jobs"))
        text = write_text(Path(folder, "text"))
        progress("faultline, load control ")
        times = pool.map(seconds, [
            busybox_machine(way, text, options) if name == "busybox"
            else machine(WORKLOADS[name], way, program, options) for name in names for way in ways])
        figures = {name: {way: next(times) for way in ways} for name in names}
    progress("\n")
    return figures


def tables(figures: Figures) -> Iterator[Table]:
    def cells(row: Figures) -> dict[str, str]:
        best = min(row["off"], row["serial"])
        return {"load=off, s": f"{row['off']:.1f}", "One at a time, s": f"{row['serial']:.1f}",
                **{load: f"{row[load] / best:.2f}" for load in CONTROLLERS},
                f"Over {ALLOWED}": " ".join(load for load in ("ws", "pff")
                                            if row[load] > ALLOWED * best)}

    if figures:
        yield Table("Load control: time to finish, as a multiple of the better of the first two",
                    [{"": name, **cells(row)} for name, row in figures.items()])
