"""The experiment on NUMA: where pages are put, where processes run, and whether pages follow."""
from itertools import product

from ..errors import UsageError
from ..machine import Machine, Result
from .findings import Axis, Findings, Panel, Row
from .runner import Lab, json_lines

LOCAL_NS = 100
REMOTE_NS = 200
LINES_PER_PAGE = 64  # moving a page reads so many remote cache lines, and writes as many local ones
CPU_SHIFT = 4  # a slow CPU makes each second of the jobs' time cheap for the host

PLACEMENTS: dict[str, list[str]] = {"first touch": [],
                                    "interleaved": ["numactl", "--interleave", "all"],
                                    "bound": ["numactl", "--membind", "0"]}
SCHEDULERS = {"neither": ("off", "off"), "migration": ("off", "on"), "affinity": ("on", "off"),
              "both": ("on", "on")}


def references(result: Result, phase: str) -> tuple[int, int]:
    """The local and the remote references of all the jobs."""
    counts = [job[phase] for job in json_lines(result)]
    return sum(count["local"] for count in counts), sum(count["remote"] for count in counts)


def measure(result: Result, local_ns: int, remote_ns: int) -> Row:
    before, after = references(result, "before"), references(result, "after")
    local, remote = before[0] + after[0], before[1] + after[1]
    moves = result.stats["moves"]
    time = local * local_ns + remote * remote_ns + moves * LINES_PER_PAGE * (local_ns + remote_ns)
    return {"local": local, "remote": remote,
            "remote_percent_before": round(100 * before[1] / sum(before), 1),
            "remote_percent_after": round(100 * after[1] / sum(after), 1),
            "hinting_faults": result.stats["hinting_faults"], "moves": moves,
            "modelled_ns": round(time / (local + remote), 1)}


def numa(lab: Lab) -> Findings:
    local_ns, remote_ns = lab.arguments.local or LOCAL_NS, lab.arguments.remote or REMOTE_NS
    options = lab.options("nodes=4", "frames=4096", "swap.latency=0",
                          varied=["numa.affinity", "numa.migrate"])
    nodes = dict(word.split("=", 1) for word in options)["nodes"]
    if nodes == "1":
        raise UsageError("nodes=1: with one node no reference is remote; numa needs 2 or more")
    jobs = ["numajobs", "--jobs", nodes, "--time", "500ms", "--json"]
    cases = list(product(PLACEMENTS, SCHEDULERS.items()))
    results = lab.run([Machine([*PLACEMENTS[placement], *jobs],
                               [*options, f"numa.affinity={affinity}", f"numa.migrate={migrate}"],
                               shift=CPU_SHIFT)
                       for placement, (_, (affinity, migrate)) in cases])
    rows = [{"placement": placement, "with": name, **measure(result, local_ns, remote_ns)}
            for (placement, (name, _)), result in zip(cases, results)]
    panels = [Panel(Axis("placement", ""), Axis(column, label), "with") for column, label in (
        ("remote_percent_before", "% remote, before the move"),
        ("remote_percent_after", "% remote, after the move"),
        ("modelled_ns", "ns for a reference, modelled"))]
    return Findings("NUMA: placement, with and without affinity and migration",
                    f"{nodes} jobs, which each move to the next node halfway, with "
                    f"{' '.join(options)}. References are counted. Their time is modelled: "
                    f"{local_ns} ns if local and {remote_ns} ns if remote, plus the copies of "
                    "moved pages.", rows, [panels])
