"""`make bench-sim`: how fast `faultline sim` is, and how the policies compare."""
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

FAULTLINE = Path(__file__).resolve().parents[1] / "faultline"
LINES = 10_000_000
PAGES = 200_000
REPEATS = 3
FRAMES = 100  # for the comparison


def skewed(count: int, pages: int) -> list[int]:
    """Zipf's law: the n-th busiest page gets 1/n of the busiest's references."""
    weights = list(itertools.accumulate(1 / rank for rank in range(1, pages + 1)))
    return random.Random(1).choices(range(pages), cum_weights=weights, k=count)


def local(count: int, pages: int) -> Iterator[int]:
    """As a program behaves: a thousand references to 40 pages, then 40 pages elsewhere."""
    draw = random.Random(1)
    for _ in range(count // 1000):
        first = draw.randrange(pages - 40)
        yield from draw.choices(range(first, first + 40), k=1000)


def write_trace(path: Path, pages: Iterable[int]) -> Path:
    """Scattered addresses, of which three in ten are writes."""
    draw = random.Random(2)
    with path.open("w") as file:
        file.writelines(f"{page * 40503 % 2**20 << 12 | draw.getrandbits(12):08x} "
                        f"{'W' if draw.random() < 0.3 else 'R'}\n" for page in pages)
    return path


def command(trace: Path, policy: str, frames: object) -> list[str]:
    return [sys.executable, str(FAULTLINE), "sim", "--json", "--file", str(trace),
            "--policy", policy, "--frames", str(frames)]


def best_times(words: list[str]) -> tuple[float, float]:
    """The least time on the clock and on the CPU, for the whole command."""
    walls, cpus = [], []
    for _ in range(REPEATS):
        before, start = sum(os.times()[2:4]), time.perf_counter()
        subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
        walls.append(time.perf_counter() - start)
        cpus.append(sum(os.times()[2:4]) - before)
    return min(walls), min(cpus)


def speed(folder: Path) -> None:
    print(f"{LINES:,} lines like `0041f7a0 R`, over {PAGES:,} pages; the best of {REPEATS} runs\n")
    print("trace    policy  frames   seconds  on the CPU  million references a second")
    online = list(itertools.product(["clock", "lru"], ["64", "65536"]))
    slower = [("opt", "64"), ("opt", "65536"), ("lru", "1-4096")]
    for name, pages, runs in (("local", local, online + slower), ("skewed", skewed, online)):
        trace = write_trace(folder / "long", pages(LINES, PAGES))
        for policy, frames in runs:
            wall, cpu = best_times(command(trace, policy, frames))
            print(f"{name:8} {policy:7} {frames:7} {wall:8.2f} {cpu:11.2f}  "
                  f"{LINES / wall / 1e6:.1f}", flush=True)


def hot_set_and_scans() -> Iterator[int]:
    draw = random.Random(3)
    for scan in range(200):
        yield from draw.choices(range(FRAMES * 3 // 4), k=4 * FRAMES)
        yield from range((scan + 1) * FRAMES, (scan + 2) * FRAMES)


def moving_locality() -> Iterator[int]:
    draw = random.Random(4)
    for phase in range(50):
        yield from draw.choices(range(phase * FRAMES, phase * FRAMES + FRAMES * 3 // 4), k=2000)


def comparison(folder: Path) -> None:
    workloads: dict[str, Iterable[int]] = {
        "skewed": skewed(100_000, 5 * FRAMES), "loop": list(range(FRAMES * 11 // 10)) * 900,
        "scans": hot_set_and_scans(), "moving": moving_locality()}
    lines: dict[str, str] = {}
    for name, pages in workloads.items():
        output = subprocess.check_output(command(write_trace(folder / name, pages), "all", FRAMES))
        for row in json.loads(output):
            if row["frames"]:
                lines[row["policy"]] = lines.get(row["policy"], "") + f"{row['opt_ratio']:8.2f}"
    print(f"\nFaults as a multiple of opt's, in {FRAMES} frames\n")
    print(f"{'policy':14}" + "".join(f"{name:>8}" for name in workloads))
    for policy, line in lines.items():
        print(f"{policy:14}{line}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        speed(Path(scratch))
        comparison(Path(scratch))
