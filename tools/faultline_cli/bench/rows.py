"""The rows of the benchmark's tables. The commands are those of tools/bench/main.c."""
from dataclasses import dataclass, field, replace

from .jobs import Job


@dataclass(frozen=True)
class Comparison:
    """One job on both kernels."""
    title: str
    job: Job
    same_counts: bool = False  # it compares like with like only if the kernels' counts agree
    floors: dict[str, Job] = field(default_factory=dict)


@dataclass(frozen=True)
class Growth:
    """The same operation on Faultline, in a small setting and a large one."""
    title: str
    small: Job
    large: Job


def floors(command: str) -> dict[str, Job]:
    return {"rep": Job(f"{command} 0"), "sse": Job(f"{command} 1")}


SWAP = Job("bench swap 5 4096 1 0", frames=1024)
AMONG_DIRTY = Job("bench clean 7 4000 2000", frames=4096)
TEN_OF_A_GIB = Job("bench map 3 262144 10 1")


def with_many_frames(command: str) -> Job:
    return Job(command, frames=131072, memory_mib=832, swap_mib=192)


OPERATIONS = {
    "getpid": Comparison("getpid", Job("bench getpid 11 10000")),
    "zero": Comparison("Demand-zero fault", Job("bench zero 11 1024"), True,
                       floors("bench floor-zero 11 1024")),
    "cow": Comparison("Copy-on-write fault", Job("bench cow 11 1024"), True,
                      floors("bench floor-copy 6 1024 1")),
    "swap": Comparison("Swap fault, one out and one in", SWAP, True,
                       floors("bench floor-copy 6 1024 2")),
    "fork": Comparison("fork, exit, wait; 1,024 dirty pages", Job("bench fork 31 1024")),
}

PROGRAMS = {
    "sort": Comparison("Merge sort, 8 MiB", Job("bench sort 1024", frames=1024)),
    "matrix": Comparison("Matrix product, 5 MiB", Job("bench matrix 12 1280 1024", frames=1024)),
    "compress": Comparison("LZ77 and back, 5 MiB of text",
                           Job("bench compress 1280", frames=1024)),
}

GROWTH = {
    "zero-frames": Growth("Demand-zero fault: 1,024 to 131,072 frames",
                          Job("bench zero 11 960", frames=1024),
                          with_many_frames("bench zero 1 131000")),
    "swap-frames": Growth("Swap fault: 1,024 to 131,072 frames",
                          Job("bench swap 11 1280 1 0", frames=1024),
                          with_many_frames("bench swap 1 163840 1 0")),
    "swap-processes": Growth("Swap fault: 1 to 200 processes",
                             SWAP, replace(SWAP, command="bench swap 5 4096 200 0")),
    "swap-full": Growth("Swap fault: swap 38% to 95% full",
                        SWAP, replace(SWAP, command="bench swap 5 4096 1 95")),
    "no-swap": Growth("Clean victim among 4,000 dirty pages: swap free to full",
                      AMONG_DIRTY, replace(AMONG_DIRTY, swap_mib=0)),
    "regions": Growth("Split, touch and unmap a region: 200 to 16,000 regions",
                      Job("bench regions 11 100", frames=16384),
                      Job("bench regions 3 8000", frames=16384)),
    "map": Growth("Map, touch ten pages, unmap: 40 KiB to 1 GiB",
                  Job("bench map 3 10 10 1"), TEN_OF_A_GIB),
    "map-spread": Growth("Map 1 GiB, touch ten, unmap: adjacent to 100 MiB apart",
                         TEN_OF_A_GIB, Job("bench map 3 262144 10 25600")),
}

# Both have more frames than the kernel would set aside anyway, so the heaps differ by the frames.
BOOKKEEPING_STEP = 16384
BOOKKEEPING = tuple(Job(f"bench bookkeeping {BOOKKEEPING_STEP}", frames, memory_mib=256)
                    for frames in (2 * BOOKKEEPING_STEP, 3 * BOOKKEEPING_STEP))

THRASH = Job("thrash -n 12 -s 384K -p random -c 100us --burst 10ms --pause 20ms -d 10s --json",
             frames=512, latency_us=1000, children=12)
THRASH_UNCONTROLLED = replace(THRASH, options=("load=off",))
THRASH_SHIFT = 3

GROUPS = {"operations": [*OPERATIONS], "programs": [*PROGRAMS], "thrash": ["thrash"],
          "growth": [*GROWTH, "bookkeeping"]}
