"""The experiment on loading programs: demand."""
import shutil
import tempfile
from pathlib import Path

from ..machine import Machine
from ..tree import built
from .findings import Axis, Findings, Panel
from .runner import Lab, json_lines

PAGINGS = ("eager", "demand")
PERCENTS_USED = (10, 25, 50, 75, 100)

# Processes that run one file share its pages, so each gets a copy.
COPIES = 24


def demand(lab: Lab) -> Findings:
    """The first program gives the first three figures. The fourth is how many more can follow."""
    options = lab.options("frames=256", "swap.latency=1ms", "load=off", varied=["paging"])
    cases = [(paging, percent) for paging in PAGINGS for percent in PERCENTS_USED]
    program, = built("user/experiment")
    with tempfile.TemporaryDirectory() as folder:
        copies = [Path(shutil.copy(program, Path(folder, f"program{n}"))) for n in range(COPIES)]
        names = [copy.name for copy in copies]

        # The launcher is loaded on demand in both cases, so both start with the same free frames.
        results = lab.run([
            Machine(["experiment", "launch", "--use", str(percent), "--set", f"paging={paging}",
                     *names], options, copies) for paging, percent in cases])
    rows = []
    for (paging, percent), launches in zip(cases, map(json_lines, results)):
        first, fitting = launches[0], sum(launch["fits"] for launch in launches)
        rows.append({"paging": paging, "percent_used": percent, "page_ins": first["page_ins"],
                     "frames": first["resident"], "faults": first["faults"],
                     "response_ms": round(first["response_ns"] / 1e6, 1),
                     "finish_ms": round(first["finish_ns"] / 1e6, 1),
                     "programs_at_once": fitting if fitting < COPIES else None})
    panels = [Panel(Axis("percent_used", "features used, %"), Axis(column, label), "paging")
              for column, label in (("page_ins", "less I/O: pages read"),
                                    ("frames", "less memory: frames held"),
                                    ("response_ms", "quicker: time to the first line, ms"),
                                    ("programs_at_once", "more programs: in memory at once"))]
    return Findings("Demand paging against eager loading",
                    f"experiment features, which has 48 features of a page each, with "
                    f"{' '.join(options)}", rows, [panels[:2], panels[2:]])
