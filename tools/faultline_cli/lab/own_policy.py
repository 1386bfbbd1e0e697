"""The experiments in which a region has its own frames and policy: database, cost and minimum."""
from collections.abc import Sequence

from ..machine import Machine
from .findings import Axis, Findings, Panel, Row
from .runner import Lab, json_lines

TABLE_PAGES, INDEX_PAGES, SCANS = 120, 20, 6
POOL_FRAMES = (30, 50, 70, 90, 119, 120, 130, 139, 140)
POOL_POLICIES = {"lru": "-p lru", "mfu": "-p mfu", "mru": "-p mru", "lfu": "-p lfu",
                 "clock": "-p clock", "mru + lru for the index": "-p mru --index-policy lru"}

COST_FRAMES = (16, 64, 256, 1024, 4096)
COST_POLICIES = {"lru (a list)": "lru", "lfu (a heap)": "lfu",
                 "lru-counter (a search)": "lru-counter", "clock": "clock"}
REFERENCES = 2000


def in_turn(commands: Sequence[str], options: Sequence[str]) -> Machine:
    """One boot for several runs of `experiment`, each of which prints a line of JSON."""
    return Machine(["sh", "-c", " && ".join(f"experiment {each} --json" for each in commands)],
                   options)


def per_scan(costs: Sequence[Row], number: int) -> float | None:
    return round(costs[number]["faults"] / SCANS, 1) if costs else None


def database(lab: Lab) -> Findings:
    options = lab.options("swap.latency=1ms", "load=off")
    cases = [(name, index) for name, words in POOL_POLICIES.items() for index in (INDEX_PAGES, 0)
             if index or "--index-policy" not in words]
    results = lab.run([
        in_turn([f"database {POOL_POLICIES[name]} -f {frames} --table {TABLE_PAGES} "
                 f"--index {index} --scans {SCANS}" for frames in POOL_FRAMES], options)
        for name, index in cases])
    costs = dict(zip(cases, map(json_lines, results)))
    rows = [{"policy": name, "frames": frames,
             "loop_faults": per_scan(costs.get((name, 0), ()), number),
             "join_faults": per_scan(costs[name, INDEX_PAGES], number),
             "join_ms": round(costs[name, INDEX_PAGES][number]["elapsed_ns"] / SCANS / 1e6, 1)}
            for name in POOL_POLICIES for number, frames in enumerate(POOL_FRAMES)]
    x = Axis("frames", "frames in the buffer pool")
    return Findings("A database chooses its own policy",
                    f"real faults in {SCANS} scans of a table of {TABLE_PAGES} pages, alone (loop) "
                    f"and with a look-up in an index of {INDEX_PAGES} pages after each page (join),"
                    f" with {' '.join(options)}", rows,
                    [[Panel(x, Axis("loop_faults", "faults in a scan, table alone"), "policy"),
                      Panel(x, Axis("join_faults", "faults in a scan, beside the index"),
                            "policy")]])


def cost(lab: Lab) -> Findings:
    """The references are uniformly random, so every policy has the same fault rate."""
    options = lab.options(f"frames={max(COST_FRAMES) + 256}", "swap.latency=0", "load=off")
    results = lab.run([
        in_turn([f"references -p {policy} -f {frames} --pages {size * frames} -n {REFERENCES}"
                 for frames in COST_FRAMES for size in (1, 2)], options)
        for policy in COST_POLICIES.values()])
    rows = [{"policy": name, "frames": frames, "hit_ns": round(hits["elapsed_ns"] / REFERENCES),
             "traps_per_hit": round(hits["traps"] / REFERENCES, 2),
             "mixed_ns": round(mixed["elapsed_ns"] / REFERENCES),
             "fault_rate": round(mixed["faults"] / REFERENCES, 2)}
            for name, costs in zip(COST_POLICIES, map(json_lines, results))
            for frames, hits, mixed in zip(COST_FRAMES, costs[::2], costs[1::2])]
    x = Axis("frames", "frames", log=True)
    return Findings("What a reference costs on a real MMU",
                    f"{REFERENCES:,} random reads that need no I/O; an instruction takes 1 ns; "
                    f"with {' '.join(options)}", rows,
                    [[Panel(x, Axis("mixed_ns", "ns a reference, if half are faults", log=True),
                            "policy"),
                      Panel(x, Axis("hit_ns", "ns a reference, if all are hits", log=True),
                            "policy")]])


def minimum(lab: Lab) -> Findings:
    result, = lab.run([in_turn(["movs"], lab.options())])
    rows = [{key: line[key] for key in ("frames", "faults", "lent")} for line in json_lines(result)]
    x = Axis("frames", "frames given to the region")
    return Findings("An instruction needs a minimum number of frames",
                    "one movs that uses six pages. In fewer frames it would fault for ever, so "
                    "the kernel notices the repeats and lends it the rest", rows,
                    [[Panel(x, Axis("faults", "faults before it finished")),
                      Panel(x, Axis("lent", "frames that the kernel had to lend"))]])
