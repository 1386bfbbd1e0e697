"""faultline lab: run an experiment on the real kernel, and write a table, a CSV file and a plot."""
import argparse
import contextlib
import csv
import io
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..arguments import Parser, whole_number
from ..errors import UsageError, printable
from ..output_file import OutputFile
from ..run import command as run
from ..sim import command as sim
from . import demand, large_pages, load, numa, own_policy, paging, prepaging
from .findings import Findings
from .runner import Lab

MAX_JOBS = 200


@dataclass(frozen=True)
class Experiment:
    perform: Callable[[Lab], Findings]
    summary: str
    flags: tuple[str, ...] = ()  # those of SPECIAL_FLAGS that it takes


EXPERIMENTS = {
    "thrashing": Experiment(load.thrashing, "CPU use, throughput and the slowest job against "
                            "the number of jobs", ("seconds", "workload", "jobs")),
    "allocation": Experiment(load.allocation, "global replacement against the three local "
                             "schemes", ("seconds",)),
    "window": Experiment(load.window, "faults and memory against the working-set window and "
                         "PFF's thresholds", ("seconds", "workload")),
    "eat": Experiment(paging.eat, "effective access time, measured and by the formula"),
    "page-size": Experiment(paging.page_size, "what each page size costs a recorded program",
                            ("add", "memory", "command")),
    "belady": Experiment(paging.belady, "more frames, more faults: Belady's anomaly"),
    "locality": Experiment(paging.locality, "a matrix read by rows and by columns"),
    "buffering": Experiment(paging.buffering, "the free-frame pool, reclaim and the cleaner"),
    "demand": Experiment(demand.demand, "demand paging against loading the whole program"),
    "prepaging": Experiment(prepaging.prepaging, "time and waste against the length of a run, on "
                            "a disk that seeks"),
    "database": Experiment(own_policy.database, "repeated scans beside a hot index, under the "
                           "application's own policy"),
    "cost": Experiment(own_policy.cost, "what a reference costs with a list, a heap, a linear "
                       "search and Clock"),
    "minimum": Experiment(own_policy.minimum, "one instruction that needs six frames, in fewer"),
    "large-pages": Experiment(large_pages.large_pages, "faults, page tables, TLB misses and waste "
                              "in pages of 4 KiB and 4 MiB"),
    "numa": Experiment(numa.numa, "local and remote references for each placement, with affinity "
                       "and migration", ("local", "remote")),
}
SPECIAL_FLAGS = ("seconds", "workload", "jobs", "add", "memory", "command", "local", "remote")

USAGE = "%(prog)s NAME [OPTION...] [KEY=VALUE...] [-- COMMAND [ARG...]]"
EXAMPLES = """\
examples:
  faultline lab thrashing
  faultline lab thrashing --workload moving --jobs 4,5,16 swap.latency=8ms
  faultline lab page-size --memory 8M --add prog.c -- /prog"""


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    from . import plot  # matplotlib is slow to load, but must be known to exist before the runs

    arguments.output.mkdir(parents=True, exist_ok=True)
    paths = [arguments.output / f"{arguments.name}.{kind}" for kind in ("csv", arguments.format)]
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(OutputFile("--output", path)) for path in paths]
        findings = EXPERIMENTS[arguments.name].perform(Lab(arguments))
        files[0].write(as_csv(findings).encode())
        files[1].write(plot.draw(findings, arguments.format))
        for file in files:
            file.keep()
    print(printable(f"{findings.title}\n{findings.setting}\n\n{as_table(findings)}\n\n"
                    f"wrote {paths[0]} and {paths[1]}"))
    return 0


def job_counts(text: str) -> list[int]:
    return sorted({whole_number(1, MAX_JOBS)(item) for item in text.split(",")})


def make_parser() -> Parser:
    listing = "".join(f"\n  {name:11} {each.summary}" for name, each in EXPERIMENTS.items())
    parser = Parser("lab", usage=USAGE, epilog=f"experiments:{listing}\n\n{EXAMPLES}",
                    description="Run an experiment. Print a table, and write NAME.csv and a plot.")
    add = parser.add_argument
    add("name", nargs="?", metavar="NAME", help="one of the experiments below")
    add("options", nargs="*", metavar="KEY=VALUE", help="kernel options for every run")
    add("-o", "--output", type=Path, default=Path(), metavar="FOLDER",
        help="where the files go (default: here)")
    add("--format", choices=["png", "svg"], default="png", help="of the plot (default: png)")
    add("--parallel", type=whole_number(1, 1024), default=os.cpu_count() or 1, metavar="N",
        help="machines to run at once (default: one for each core)")
    add("--seconds", type=whole_number(1, 3600), metavar="N",
        help="thrashing, allocation, window: virtual time for each run (default: 30, 10, 10)")
    add("--workload", choices=list(load.WORKLOADS),
        help="thrashing, window: what the jobs do (default: steady, moving)")
    add("--jobs", type=job_counts, metavar="N,...", help="thrashing: the numbers of jobs to try")
    add("--add", action="append", type=Path, metavar="FILE",
        help="page-size: put FILE in the guest's /, for COMMAND")
    add("--memory", type=sim.size, metavar="BYTES",
        help="page-size: the memory to divide into frames (default: 16M)")
    add("--local", type=whole_number(1, 1_000_000), metavar="NS",
        help=f"numa: the modelled time of a local reference (default: {numa.LOCAL_NS})")
    add("--remote", type=whole_number(1, 1_000_000), metavar="NS",
        help=f"numa: the modelled time of a remote reference (default: {numa.REMOTE_NS})")
    return parser


def parse(argv: list[str]) -> argparse.Namespace:
    arguments = run.parse(make_parser(), argv)
    if arguments.name not in EXPERIMENTS:
        problem = f"unknown experiment '{arguments.name}'" if arguments.name else "no experiment"
        raise UsageError(f"{problem}; choose from {', '.join(EXPERIMENTS)}")
    for word in arguments.options:
        if "=" not in word[1:]:
            raise UsageError(f"'{word}' is not KEY=VALUE; name one experiment at a time")
    for flag in SPECIAL_FLAGS:
        if getattr(arguments, flag) and flag not in EXPERIMENTS[arguments.name].flags:
            takers = ", ".join(name for name, each in EXPERIMENTS.items() if flag in each.flags)
            raise UsageError(f"{'a command' if flag == 'command' else '--' + flag} is for "
                             f"{takers}, not {arguments.name}")
    if arguments.output.exists() and not arguments.output.is_dir():
        raise UsageError(f"--output {arguments.output} is not a folder")
    return arguments


def as_csv(findings: Findings) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(findings.rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(findings.rows)
    return text.getvalue()


def as_table(findings: Findings) -> str:
    lines = [list(findings.rows[0])]
    lines += (["-" if value is None else str(value) for value in row.values()]
              for row in findings.rows)
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
