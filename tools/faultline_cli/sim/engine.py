"""Run the simulator proper, tools/sim, and turn what it counted into rows of results."""
import argparse
import contextlib
import itertools
import json
import os
import subprocess
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from ..errors import Failure, UsageError, complain
from ..tree import built

Row = dict[str, Any]
Trace = IO[bytes] | None  # None when the references are on the command line

DEFAULT_PAGE_SIZE = 4096
POLICY_VARIABLE = 4  # as in mm/policy.h
PASSED_ON = ("policy", "frames", "window", "last", "warm", "tick", "seed", "format", "column",
             "columns", "skip", "encoding")


class Outcome(NamedTuple):
    rows: list[Row]
    tables: str = ""


class Report(NamedTuple):
    """What the engine said. `refs` says the same, but for `opt` and `trace`."""
    tables: str
    runs: list[Row]
    opt: list[Row]  # further runs, for comparison
    trace: Row
    steps: list[list[Row]]  # by run, if they were asked for


def engine() -> str:
    return str(built("faultline-sim")[0])


def is_policy(name: str) -> bool:
    return subprocess.run([engine(), "is-policy", name]).returncode == 0


def policy_help() -> str:
    listing = subprocess.run([engine(), "policies"], capture_output=True, text=True, check=True)
    groups: dict[str, str] = {}
    for name, flags, summary in (line.split(" ", 2) for line in listing.stdout.splitlines()):
        heading = ("policies that choose their own number of frames"
                   if int(flags) & POLICY_VARIABLE else
                   "policies that need every reference" if int(flags) else
                   "policies that need only the reference and dirty bits")
        groups[heading] = groups.get(heading, "") + f"\n  {name:14} {summary}"
    return "\n\n".join(f"{heading}:{lines}" for heading, lines in groups.items())


@contextlib.contextmanager
def open_trace(arguments: argparse.Namespace) -> Iterator[Trace]:
    if arguments.file is None:
        yield None
        return
    try:
        file = open(0, "rb", closefd=False) if arguments.file == "-" else open(arguments.file, "rb")
    except OSError as error:
        raise UsageError(f"--file {arguments.file}: {error.strerror}") from None
    with file:
        if arguments.plot and arguments.plot.exists() and os.path.samestat(
                arguments.plot.stat(), os.fstat(file.fileno())):
            raise UsageError(f"--plot {arguments.plot} would replace the trace")
        yield file


def table_choice(arguments: argparse.Namespace) -> str:
    if arguments.why:
        return "always"
    if arguments.form is None and not arguments.working_set:
        return "short"
    return "always" if arguments.form == "table" else "never"


def split_output(output: bytes) -> tuple[str, list[Row]]:
    """The tables, and the lines of JSON among them."""
    lines = output.splitlines(keepends=True)
    return (b"".join(line for line in lines if not line.startswith(b"{")).decode(errors="replace"),
            [json.loads(line) for line in lines if line.startswith(b"{")])


def prefix(arguments: argparse.Namespace) -> str:
    """What a message about the trace begins with."""
    if arguments.file is None:
        return ""
    return "standard input: " if arguments.file == "-" else f"{arguments.file}: "


def run_engine(arguments: argparse.Namespace, trace: Trace, **changes: object) -> Report:
    settings = {key: getattr(arguments, key) for key in PASSED_ON}
    settings.update(page_size=arguments.page_size and arguments.page_size[0],
                    table=table_choice(arguments), series=int(arguments.working_set),
                    why=int(arguments.why), steps=int(arguments.why and arguments.form == "json"))
    settings["prefix"] = prefix(arguments)
    words = [f"{key}={value}" for key, value in (settings | changes).items() if value is not None]
    done = subprocess.run([engine(), *words, *([] if trace else ["--", *arguments.references])],
                          stdin=trace or subprocess.DEVNULL, stdout=subprocess.PIPE)
    if done.returncode == UsageError.status:
        raise UsageError(os.fsdecode(done.stdout.partition(b"\nrefused: ")[2]))
    if done.returncode:
        raise Failure(f"the simulator ended with status {done.returncode}")
    tables, (*lines, summary) = split_output(done.stdout)
    runs = [line for line in lines if "steps" not in line]
    return Report(tables, runs[:summary["runs"]], runs[summary["runs"]:], summary,
                  [line["steps"] for line in lines if "steps" in line])


def simulate(arguments: argparse.Namespace, trace: Trace) -> Outcome:
    report = run_engine(arguments, trace)
    rows = make_rows(arguments, report, checked_page_size(arguments, report))
    return Outcome(rows, report.tables)


def checked_page_size(arguments: argparse.Namespace, report: Report) -> int | None:
    """The page size that was used, or None. Gives the warnings about how the trace was read."""
    for warning in report.trace["warnings"]:
        complain(f"warning: {prefix(arguments)}{warning}")
    if not report.trace["addresses"]:
        if arguments.page_size:
            complain("--page-size has no effect on page numbers; if these are addresses, say "
                     "--format decimal or --format addresses")
        return None
    size: int = arguments.page_size[0] if arguments.page_size else DEFAULT_PAGE_SIZE
    if size < DEFAULT_PAGE_SIZE <= report.trace["alignment"]:
        complain(f"every address is a multiple of {DEFAULT_PAGE_SIZE}, so this trace can't show "
                 "what smaller pages would do")
    return size


def make_rows(arguments: argparse.Namespace, report: Report, page_size: int | None,
              extra: Callable[[Row], Row] = lambda run: {}) -> list[Row]:
    """`extra` gives a run's further keys. The keys' order is that of the CSV columns: keep it."""
    optimal = {run["frames"]: run["faults"] for run in report.opt + report.runs
               if run["policy"] == "opt"}
    rows = []
    for run in report.runs:
        best = optimal.get(run["frames"])
        rows.append({
            "policy": run["policy"], "frames": run["frames"] or None,
            "references": run["references"], "faults": run["faults"],
            "writebacks": run["writebacks"],
            "mean_frames": round(run["frame_sum"] / run["references"], 9),
            "peak_frames": run["peak_frames"], "window": run["window"],
            "opt_ratio": round(run["faults"] / best, 6) if best else None, "anomaly": False,
            "pages": report.trace["pages"] or None, "page_size": page_size,
            "read_as": report.trace["read_as"]})
        if "sizes" in run:
            rows[-1]["working_set"] = [[(index + 1) * run["stride"], size]
                                       for index, size in enumerate(run["sizes"])]
        rows[-1] |= extra(run) | rates(run) | cost(arguments, run)
    for row, steps in zip(rows, report.steps):
        row["steps"] = steps
    for _, more in anomalies(rows):
        more["anomaly"] = True
    return rows


def rates(run: Row) -> Row:
    return {"hits": run["hits"], "hit_ratio": run["hits"] / run["references"],
            "fault_rate": run["faults"] / run["references"],
            "window_references": run.get("window_references")}


def cost(arguments: argparse.Namespace, run: Row) -> Row:
    """R for each fault, plus U for each page held during each reference."""
    if arguments.fault_cost is None:
        return {}
    hold_cost = 1 if arguments.hold_cost is None else arguments.hold_cost
    total = float(f"{arguments.fault_cost * run['faults'] + hold_cost * run['frame_sum']:.15g}")
    return {"cost": int(total) if total.is_integer() else total}


def anomalies(rows: list[Row]) -> Iterator[tuple[Row, Row]]:
    """Belady's anomaly: neighbouring runs of a policy, where the one with more frames did worse."""
    def curve(row: Row) -> tuple[str, int, int]:
        return row["policy"], row["window"], row["page_size"] or 0

    ordered = sorted((row for row in rows if row["frames"]),
                     key=lambda row: (curve(row), row["frames"]))
    for fewer, more in itertools.pairwise(ordered):
        if curve(fewer) == curve(more) and more["faults"] > fewer["faults"]:
            yield fewer, more
