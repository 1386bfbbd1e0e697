"""The experiment on a disk that seeks: prepaging."""
from ..machine import Machine
from .findings import Axis, Findings, Panel
from .runner import Lab, json_lines

SEEKING_DISK = ("swap.seek=8ms", "swap.latency=100us")
PREPAGES = (0, 1, 3, 7, 16, 31, 63)
TOUCH = "experiment touch --pages 1024 --touches 2048"

# The last one gives the wrong advice, so the kernel goes on guessing although it is never right.
PROGRAMS = {"sequential": "--order forward", "random": "--order random",
            "random, never backing off": "--order random --advice sequential"}


def prepaging(lab: Lab) -> Findings:
    options = lab.options("frames=256", *SEEKING_DISK, varied=["prepage"])
    cases = [(program, prepage) for program in PROGRAMS for prepage in PREPAGES]
    results = lab.run([Machine([*TOUCH.split(), *PROGRAMS[program].split(), "--json"],
                               [*options, f"prepage={prepage}"]) for program, prepage in cases])
    rows = []
    for (program, prepage), result in zip(cases, results):
        cost, = json_lines(result)
        used = min(cost["prepaged_used"], cost["prepaged"])  # some came before the count began
        rows.append({"program": program, "prepage": prepage, "run_pages": prepage + 1,
                     "elapsed_ms": round(cost["elapsed_ns"] / 1e6, 1), "page_ins": cost["page_ins"],
                     "page_outs": cost["page_outs"], "prepaged": cost["prepaged"], "used": used,
                     "wasted": cost["prepaged"] - used})
    x = Axis("run_pages", "the longest run, pages (prepage + 1)", log=True)
    return Findings("Prepaging on a disk that seeks",
                    f"{TOUCH}, with {' '.join(options)}; the disk's times are modelled", rows,
                    [[Panel(x, Axis("elapsed_ms", "time, ms", log=True), "program"),
                      Panel(x, Axis("wasted", "pages prepaged and never used"), "program")]])
