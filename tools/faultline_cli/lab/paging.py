"""The experiments on one program: eat, page-size, belady, locality and buffering."""
import json
import re
import shlex
import tempfile
from dataclasses import replace
from pathlib import Path

from ..errors import UsageError
from ..machine import Machine
from ..sim import command as sim
from ..sim.output import size_text
from .findings import Axis, Findings, Panel
from .load import jobs_of, percent, thrash
from .prepaging import SEEKING_DISK
from .runner import Lab

EAT_FRAMES = 256
EAT_PAGES = (254, 258, 268, 290, 350, 512)
EAT_LATENCIES_US = (0, 200, 1000, 8000)
EAT_TOUCHES = 3000

RECORDED = "thrash -p hot-cold -s 24M -l 1M -t 1500 --json"
PAGE_SIZES = "512-4M"
PAGE_SIZE = 4096
SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "": 0}

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"

MATRIX = "matrix -r 128 -c 128 --cell 32"
MATRIX_FRAMES = (16, 64, 112, 128, 136, 176)

BUFFERED = "-p hot-cold -s 2M -l 512K -w 50 -c 500us -t 12000"
BUFFERINGS = {"plain": "pool=0 reclaim=off cleaner=off", "pool": "pool=32 reclaim=off cleaner=off",
              "pool+reclaim": "pool=32 reclaim=on cleaner=off",
              "cleaner": "pool=0 reclaim=off cleaner=on", "all": "pool=32 reclaim=on cleaner=on"}


def steady_costs(lab: Lab, cases: list[tuple[int, int]]) -> list[dict[str, float]]:
    """For each size and latency, what one touch costs: a long run less a short one, which leaves
    out filling the memory at the start and checking it at the end."""
    options = lab.options(varied=["frames", "swap.latency"])
    results = lab.run([
        replace(thrash(f"-p random -s {pages * 4}K -t {touches}", *options,
                       f"frames={EAT_FRAMES}", f"swap.latency={latency}us"), shift=0)
        for pages, latency in cases for touches in (EAT_TOUCHES, 2 * EAT_TOUCHES)])
    jobs = [jobs_of(result)[0] for result in results]
    return [{key: (long[key] - short[key]) / EAT_TOUCHES for key in long}
            for short, long in zip(jobs[::2], jobs[1::2])]


def eat(lab: Lab) -> Findings:
    """The formula's two constants come from runs of their own, not from the points it predicts."""
    cases = [(pages, latency) for latency in EAT_LATENCIES_US for pages in EAT_PAGES]
    calibration = [(EAT_FRAMES // 4, 0), (EAT_FRAMES * 7 // 4, 0)]
    hits, misses, *costs = steady_costs(lab, calibration + cases)
    access = hits["elapsed_ns"]
    handling = (misses["elapsed_ns"] - access) / misses["faults"]

    rows = []
    for (pages, latency), cost in zip(cases, costs):
        p, measured = cost["faults"], cost["elapsed_ns"]
        dirty = cost["page_outs"] / p if p else 0
        formula = (1 - p) * access + p * (handling + (dirty + 1) * latency * 1000 + access)
        rows.append({"latency": f"{latency}us", "pages": pages, "fault_rate": round(p, 4),
                     "dirty_victims": round(dirty, 2), "measured_us": round(measured / 1000, 3),
                     "formula_us": round(formula / 1000, 3),
                     "error_percent": percent(measured - formula, formula)})
    return Findings("Effective access time: measured (points) and by the formula (lines)",
                    f"random touches with frames={EAT_FRAMES}; a touch takes {access:.0f} ns, and "
                    f"the kernel's part of a fault {handling:.0f} ns", rows,
                    [[Panel(Axis("fault_rate", "fault rate, p", log=True),
                            Axis("measured_us", "time for a touch, µs", log=True), "latency",
                            theory="formula_us")]])


def seconds(duration: str) -> float:
    """Of a time that the kernel has accepted. Only 0 may come without a unit."""
    number, unit = re.findall(r"([\d.]+)(.*)", duration)[0]
    return float(number) * SECONDS[unit.lower()]


def page_size(lab: Lab) -> Findings:
    """The MMU has one page size, so the kernel records the program and the simulator replays it."""
    command, memory = lab.arguments.command or RECORDED.split(), lab.arguments.memory or 16 << 20
    given = dict(word.split("=", 1) for word in lab.options("policy=clock-dirty", *SEEKING_DISK))
    policy = given["policy"]
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder, "references.gz")
        lab.run([Machine(command, lab.options("swap.latency=0"), lab.arguments.add or (),
                         record=recording)])
        runs = sim.results(["--policy", policy, "--page-size", PAGE_SIZES, "--memory", str(memory),
                            "--file", str(recording)])
    seek, latency = seconds(given["swap.seek"]), seconds(given["swap.latency"])
    rows = [{"page_bytes": run["page_size"], "frames": run["frames"], "faults": run["faults"],
             "moved_bytes": run["bytes_moved"], "fragmentation_bytes": run["fragmentation_bytes"],
             "table_bytes": run["table_bytes"], "flat_table_bytes": run["flat_table_bytes"],
             "disk_ms": round(1000 * ((run["faults"] + run["writebacks"]) * seek
                                      + run["bytes_moved"] / PAGE_SIZE * latency), 1)}
            for run in runs]
    panels = [Panel(Axis("page_bytes", "page size", log=True), Axis(column, label, log=True))
              for column, label in (("faults", "faults"), ("moved_bytes", "moved to and from swap"),
                                    ("disk_ms", "modelled time on the disk, ms"),
                                    ("fragmentation_bytes", "internal fragmentation"),
                                    ("table_bytes", "page-table entries in use"))]
    return Findings("Page size", f"{runs[0]['references']:,} references of {shlex.join(command)}, "
                    f"in {size_text(memory)} under {policy}, on a modelled disk that takes "
                    f"{given['swap.seek']} for a seek and {given['swap.latency']} for each 4K",
                    rows, [panels[:3], panels[3:]])


def belady(lab: Lab) -> Findings:
    if lab.arguments.options:
        raise UsageError(f"{lab.arguments.options[0]}: belady takes no kernel options; for other "
                         "strings and policies, use faultline sim --mmu")
    lab.show_progress(0, 1)
    runs = sim.results(["--mmu", "--policy", "fifo,clock,lru,opt", "--frames", "1-6",
                        *BELADY.split()])
    lab.show_progress(1, 1)
    rows = [{"policy": run["policy"], "frames": run["frames"], "faults": run["faults"],
             "anomaly": "yes" if run["anomaly"] else "no"} for run in runs]
    return Findings("Belady's anomaly", f"real page faults on the string {BELADY}", rows,
                    [[Panel(Axis("frames", "frames"), Axis("faults", "faults"), "policy")]])


def locality(lab: Lab) -> Findings:
    options = lab.options("swap.latency=1ms", varied=["frames"])
    results = lab.run([Machine([*MATRIX.split(), "--json"], [*options, f"frames={frames}"])
                       for frames in MATRIX_FRAMES])
    walks = [json.loads(result.stdout) for result in results]
    rows = [{"order": order, "frames": frames, "faults": walk[order]["faults"],
             "elapsed_ms": round(walk[order]["elapsed_ns"] / 1e6, 2)}
            for order in ("columns", "rows") for frames, walk in zip(MATRIX_FRAMES, walks)]
    x = Axis("frames", "frames")
    return Findings("A matrix of 128 pages, read by rows and by columns",
                    f"{MATRIX}, with {' '.join(options)}", rows,
                    [[Panel(x, Axis("faults", "faults"), "order"),
                      Panel(x, Axis("elapsed_ms", "time, ms", log=True), "order")]])


def buffering(lab: Lab) -> Findings:
    options = lab.options("frames=256", "swap.latency=1ms", "load=off",
                          varied=["policy", "pool", "reclaim", "cleaner"])
    cases = [(policy, name) for policy in ("fifo", "clock-dirty") for name in BUFFERINGS]
    results = lab.run([thrash(BUFFERED, *options, f"policy={policy}", *BUFFERINGS[name].split())
                       for policy, name in cases])
    rows = []
    for (policy, name), result in zip(cases, results):
        stats = result.stats
        rows.append({"policy": policy, "buffering": name,
                     **{key: stats[key] for key in ("faults", "reclaims", "page_ins", "page_outs")},
                     "wait_per_fault_us": round(stats["stall_ns"] / stats["faults"] / 1000),
                     "stall_ms": round(stats["stall_ns"] / 1e6)})
    x = Axis("buffering", "")
    return Findings("Page buffering", f"thrash {BUFFERED}, with {' '.join(options)}", rows,
                    [[Panel(x, Axis("wait_per_fault_us", "a fault's mean wait, µs"), "policy"),
                      Panel(x, Axis("stall_ms", "all waits together, ms"), "policy"),
                      Panel(x, Axis("page_outs", "pages written"), "policy")]])
