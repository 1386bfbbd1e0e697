"""faultline sim --mmu: the same runs, made by the guest program `refs` on real page faults."""
import argparse
import os
import tempfile
from pathlib import Path

from .. import launch
from ..emulator.relay import Streams
from ..errors import Failure, UsageError
from ..machine import Machine
from .engine import (Outcome, Report, Row, Trace, checked_page_size, make_rows, run_engine,
                     split_output, table_choice)

MAX_PAGES = 32768
MAX_REFERENCES = 5_000_000
PAGE_SIZE = 4096
SPARE_FRAMES = 256  # for the program itself
BYTES_PER_REFERENCE = 24  # that refs takes to hold the string and its future
BYTES_PER_CELL = 40  # that refs takes for each frame after each reference, in a table
MAX_TABLE_ROWS = 256
KERNEL_MIB = 64


def simulate(arguments: argparse.Namespace, trace: Trace) -> Outcome:
    """The simulator reads the trace, in whatever form, and passes it on as a plain list."""
    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        string, warm = Path(scratch, "string"), Path(scratch, "warm")
        simulated = run_engine(arguments, trace, export=string, export_warm=warm,
                               store=MAX_REFERENCES, quiet=1)
        if simulated.trace["pages"] > MAX_PAGES:
            raise UsageError(f"--mmu takes at most {MAX_PAGES:,} different pages, and this string "
                             f"has {simulated.trace['pages']:,}")
        output = boot(make_machine(arguments, simulated, string, warm))

    tables, runs = split_output(output)
    if len(runs) != len(simulated.runs):
        raise Failure(f"refs made {len(runs)} runs of {len(simulated.runs)}")
    for real, expected in zip(runs, simulated.runs):
        check_agreement(real, expected)
    report = simulated._replace(runs=runs)
    return Outcome(make_rows(arguments, report, checked_page_size(arguments, report),
                             lambda run: {"traps": run["traps"]}), tables)


def check_agreement(real: Row, simulated: Row) -> None:
    """The same policy file ran in both, so a difference is a mistake in the kernel or in it."""
    for key, noun in (("faults", "faults"), ("writebacks", "write-backs"),
                      ("frame_sum", "frames held, summed over the references,")):
        if real[key] != simulated[key]:
            frames = f" with {real['frames']} frames" if real["frames"] else ""
            raise Failure(
                f"{real['policy']}{frames}: the kernel counted {real[key]} {noun} where the "
                f"simulator counted {simulated[key]}. The kernel may not flush the TLB after it "
                "changes a page-table entry, or the policy may depend on addresses. --table shows "
                "the first reference at which they differ")


def make_machine(arguments: argparse.Namespace, simulated: Report, string: Path,
                 warm: Path) -> Machine:
    command = ["refs", "--json", "--file", string.name, "--warm-file", warm.name,
               "--table", table_choice(arguments)]
    for key in ("window", "last", "tick", "seed"):
        if getattr(arguments, key) is not None:
            command += [f"--{key}", str(getattr(arguments, key))]
    command += ["--series"] * arguments.working_set + ["--why"] * arguments.why
    command += ["--", arguments.policy, arguments.frames or "-"]

    text_bytes = string.stat().st_size + warm.stat().st_size
    own_bytes = text_bytes + BYTES_PER_REFERENCE * simulated.runs[0]["references"]
    if table_choice(arguments) == "always":
        rows = min(simulated.trace["pages"], MAX_TABLE_ROWS)
        columns = simulated.runs[0]["references"] + warm.read_bytes().count(b"\n")
        own_bytes += BYTES_PER_CELL * (rows + 2) * columns
    frames = simulated.trace["pages"] + SPARE_FRAMES + own_bytes // PAGE_SIZE
    # Swap gets half of the machine by default, and the file is in memory as well.
    mib = KERNEL_MIB + (2 * (frames * PAGE_SIZE + text_bytes) * 9 // 8 >> 20)
    return Machine(command, [f"frames={frames}", "swap.latency=0", "load=off"], [string, warm],
                   memory_mib=mib, checked=True)


def boot(machine: Machine) -> bytes:
    """What refs printed. Its progress and complaints go straight to our standard error."""
    with tempfile.TemporaryFile() as output, open(os.devnull, "rb") as nothing:
        result = launch.run(machine, Streams(nothing.fileno(), output.fileno(), 2))
        if result.status:
            raise Failure(result.problem or f"refs ended with status {result.status}")
        output.seek(0)
        return output.read()
