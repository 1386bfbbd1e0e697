"""The experiments in which jobs compete for frames: thrashing, allocation and window."""
import json
import tempfile
from dataclasses import replace
from pathlib import Path

from ..machine import Machine, Result
from .findings import Axis, Findings, Panel, Row
from .runner import Lab

SHIFT = 4
MEMORY = ("frames=512", "swap.latency=1ms")

# Arguments of user/thrash. In each, 16 jobs' working sets add up to three times 512 frames.
INTERACTIVE = "-c 100us --burst 10ms --pause 20ms"
WORKLOADS = {
    "steady": f"-p random -s 384K {INTERACTIVE}",
    "moving": f"-p phased -s 1536K -l 384K --phase 400ms {INTERACTIVE}",
    "mixed": f"-p random -s 384K,128K,768K,256K {INTERACTIVE}",
    "read-mostly": f"-p random -s 384K -w 1 {INTERACTIVE}",
}
JOB_COUNTS = (1, 2, 3, 4, 5, 6, 8, 12, 16)
LOADS = ("off", "naive", "denning", "ws", "pff")

ALLOCATIONS = ("global", "equal", "proportional", "priority")
RIVALS = "-p random -s 160K,400K,1600K --nice 0,-4,4 -c 100us --burst 10ms --pause 20ms"

WINDOWS_MS = (2, 5, 10, 20, 50, 100, 200, 400, 800)
PFF_HIGHS = (10, 30, 100, 300, 1000, 3000, 10000)
PFF_HIGH_OVER_LOW = 5


def thrash(arguments: str, *options: str) -> Machine:
    return Machine(["thrash", *arguments.split(), "--json"], options, shift=SHIFT)


def crowd(count: int, workload: str, *options: str) -> Machine:
    """So many jobs. thrash refuses a list of sizes that is longer than that."""
    words = (",".join(word.split(",")[:count]) for word in workload.split())
    return thrash(f"-n {count} {' '.join(words)}", *options)


def jobs_of(result: Result) -> list[Row]:
    jobs: list[Row] = json.loads(result.stdout)["processes"]
    return jobs


def percent(part: float, whole: float) -> float | None:
    return round(100 * part / whole, 1) if whole else None


def per_thousand_touches(jobs: list[Row], key: str) -> float | None:
    return percent(10 * sum(job[key] for job in jobs), sum(job["touches"] for job in jobs))


def touch_rate(jobs: list[Row], seconds: int) -> int:
    touches: int = sum(job["touches"] for job in jobs)
    return round(touches / seconds)


def thrashing(lab: Lab) -> Findings:
    options = lab.options(*MEMORY, varied=["load"])
    seconds = lab.arguments.seconds or 30
    workload = f"{WORKLOADS[lab.arguments.workload or 'steady']} -d {seconds}s"
    cases = [(load, count) for load in LOADS for count in lab.arguments.jobs or JOB_COUNTS]
    results = lab.run([crowd(count, workload, *options, f"load={load}")
                       for load, count in cases])
    best = max(touch_rate(jobs_of(result), seconds)
               for (load, _), result in zip(cases, results) if load == "off")

    rows = []
    for (load, count), result in zip(cases, results):
        stats, rate = result.stats, touch_rate(jobs_of(result), seconds)
        touches = [job["touches"] for job in jobs_of(result)]
        rows.append({
            "load": load, "jobs": count,
            "cpu_percent": percent(stats["elapsed_ns"] - stats["idle_ns"], stats["elapsed_ns"]),
            "device_percent": percent(stats["device_ns"], stats["elapsed_ns"]),
            "touches_per_s": rate, "percent_of_best": percent(rate, best),
            "slowest_percent": percent(min(touches) * count, sum(touches)),
            "suspensions": stats["suspensions"]})
    x = Axis("jobs", "jobs")
    return Findings("Thrashing, and its cure", f"thrash {workload}, with {' '.join(options)}", rows,
                    [[Panel(x, y, "load") for y in (
                        Axis("cpu_percent", "CPU use, %"),
                        Axis("touches_per_s", "throughput, page touches a second"),
                        Axis("slowest_percent", "slowest job, % of an equal share"))]])


def allocation(lab: Lab) -> Findings:
    options = lab.options("frames=256", "swap.latency=1ms", "load=off", varied=["alloc"])
    seconds = lab.arguments.seconds or 10
    workload = f"{RIVALS} -d {seconds}s"
    results = lab.run([thrash(workload, *options, f"alloc={scheme}") for scheme in ALLOCATIONS])
    rows = [{"alloc": scheme, "job": f"{job['pages']} pages, nice {job['nice']}",
             "faults": job["faults"], "faults_per_1000": per_thousand_touches([job], "faults"),
             "touches_per_s": touch_rate([job], seconds)}
            for scheme, result in zip(ALLOCATIONS, results) for job in jobs_of(result)]
    x = Axis("alloc", "alloc")
    return Findings("Global and local replacement", f"thrash {workload}, with {' '.join(options)}",
                    rows, [[Panel(x, Axis("faults_per_1000", "faults in 1,000 touches", log=True),
                                  "job"),
                            Panel(x, Axis("touches_per_s", "page touches a second"), "job")]])


def mean_frames(trace: Path, pids: set[int]) -> float | None:
    """A job's allocation under load=pff, or else its working set, averaged over its time in."""
    latest: dict[int, tuple[int, int]] = {}  # for each pid, a size and since when it has held
    area = time = 0
    with trace.open() as lines:
        sizing = "allot" if "load=pff" in json.loads(next(lines))["options"] else "working_set"
        for event in map(json.loads, lines):
            pid = event.get("process", event.get("pid"))
            if pid not in pids or event["event"] not in (sizing, "suspend", "exit"):
                continue
            size, since = latest.pop(pid, (0, event["t"]))
            area += size * (event["t"] - since)
            time += event["t"] - since
            if size := event.get("frames", event.get("pages")):
                latest[pid] = size, event["t"]
    return round(area / time, 1) if time else None


def window(lab: Lab) -> Findings:
    options = lab.options(*MEMORY, varied=["load", "ws.window", "pff.low", "pff.high"])
    seconds = lab.arguments.seconds or 10
    workload = f"-n 8 {WORKLOADS[lab.arguments.workload or 'moving']} -d {seconds}s"
    blank = dict.fromkeys(("load", "window_ms", "pff_low", "pff_high"))
    rows: list[Row] = [blank | {"load": "ws", "window_ms": length} for length in WINDOWS_MS]
    rows += (blank | {"load": "pff", "pff_low": high // PFF_HIGH_OVER_LOW, "pff_high": high}
             for high in PFF_HIGHS)
    words = {"ws": "load=ws ws.window={window_ms}ms",
             "pff": "load=pff pff.low={pff_low} pff.high={pff_high}"}

    with tempfile.TemporaryDirectory() as folder:
        traces = [Path(folder, str(number)) for number in range(len(rows))]
        results = lab.run([
            replace(thrash(workload, *options, *words[row["load"]].format(**row).split()),
                    trace=trace) for row, trace in zip(rows, traces)])
        for row, trace, jobs in zip(rows, traces, map(jobs_of, results)):
            row.update(faults_per_1000=per_thousand_touches(jobs, "faults"),
                       mean_frames=mean_frames(trace, {job["pid"] for job in jobs}),
                       touches_per_s=touch_rate(jobs, seconds))
    return Findings("The working-set window, and PFF's thresholds",
                    f"thrash {workload}, with {' '.join(options)}", rows,
                    [[Panel(x, y) for y in (Axis("faults_per_1000", "faults in 1,000 touches"),
                                            Axis("mean_frames", memory),
                                            Axis("touches_per_s", "page touches a second"))]
                     for x, memory in (
                         (Axis("window_ms", "ws.window (Δ), ms", log=True), "a job's working set"),
                         (Axis("pff_high", "pff.high, faults a second", log=True),
                          "a job's frames"))])
