"""The experiment on large pages: a dense and a sparse program, in pages of 4 KiB and of 4 MiB."""
import json
import tempfile
from itertools import product
from pathlib import Path

from ..errors import UsageError
from ..machine import Machine
from ..sim import command as sim
from .findings import Axis, Findings, Panel
from .runner import Lab

PROGRAMS = ("dense", "sparse")
PAGE_BYTES = {"4K": 4096, "4M": 4 << 20}
TLB_ENTRIES = 64
LARGE_FRAMES = 8  # as many as the sparse program touches


def write_pages(recording: Path, pages: Path, data: range, page_bytes: int) -> None:
    """Turns each address into its page, which is large only in `data`. A reference to the same page
    as the one before can't miss, so it is left out."""
    with recording.open() as lines, pages.open("w") as output:
        previous = None
        for line in lines:
            if not line.startswith("#"):
                address = int(line.split()[0], 16)
                page = (address - address % page_bytes if address in data else address) // 4096
                if page != previous:
                    output.write(f"{page}\n")
                previous = page


def tlb_misses(recording: Path, data: range, page_bytes: int) -> int:
    """A TLB is a small cache of pages, so its misses are the faults of LRU in so many frames."""
    pages = recording.with_suffix(".pages")
    write_pages(recording, pages, data, page_bytes)
    run, = sim.results(["--policy", "lru", "--frames", str(TLB_ENTRIES), "--format", "pages",
                        "--file", str(pages)])
    return int(run["faults"])


def large_pages(lab: Lab) -> Findings:
    options = lab.options(f"hugepages={LARGE_FRAMES}", "frames=4096", "swap.size=16M",
                          "swap.latency=0")
    reserve = dict(word.split("=", 1) for word in options)["hugepages"]
    if reserve.isdecimal() and int(reserve) < LARGE_FRAMES:
        raise UsageError(f"hugepages={reserve}: large-pages needs {LARGE_FRAMES} or more")
    cases = list(product(PROGRAMS, PAGE_BYTES))
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        recordings = [Path(folder, "-".join(case)) for case in cases]
        results = lab.run([Machine(["largepages", "--json", *case], options, record=recording)
                           for case, recording in zip(cases, recordings)])
        for (program, size), result, recording in zip(cases, results, recordings):
            report = json.loads(result.stdout)
            data = range(report["start"], report["start"] + report["size"])
            rows.append({"program": program, "pages": size, "faults": report["faults"],
                         "page_tables_kib": report["table_bytes"] // 1024,
                         "used_bytes": report["used_bytes"],
                         "fragmentation_bytes": report["held_bytes"] - report["used_bytes"],
                         "simulated_tlb_misses": tlb_misses(recording, data, PAGE_BYTES[size])})
    panels = [Panel(Axis("program", ""), axis, "pages") for axis in (
        Axis("faults", "faults", log=True),
        Axis("simulated_tlb_misses", "TLB misses, simulated", log=True),
        Axis("page_tables_kib", "page tables, KiB"),
        Axis("fragmentation_bytes", "internal fragmentation", log=True))]
    return Findings("Pages of 4 KiB and of 4 MiB",
                    f"largepages, with {' '.join(options)}. The TLB is simulated on the recorded "
                    f"references: {TLB_ENTRIES} entries for pages of either size, and LRU.",
                    rows, [panels[:2], panels[2:]])
