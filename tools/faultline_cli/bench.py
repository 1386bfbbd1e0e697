"""faultline bench: what paging costs."""
import json
import statistics
import tempfile
from pathlib import Path

from .arguments import Parser
from .bench_jobs import Faultline, Job, compile_program
from .errors import UsageError

ROWS = {
    "getpid": Job("bench getpid 11 20000"),
    "zero": Job("bench zero 11 1024"),
    "cow": Job("bench cow 11 1024"),
    "swap": Job("bench swap 6 4096 1 0", frames=1024),
    "fork": Job("bench fork 41 1024"),
}


def main(argv: list[str]) -> int:
    parser = Parser("bench", description="Measure what paging costs.")
    parser.add_argument("words", nargs="*", metavar="ROW|KEY=VALUE", help=", ".join(ROWS))
    parser.add_argument("--instructions", action="store_true", help="leave out host time")
    arguments = parser.parse_intermixed_args(argv)
    names = [word for word in arguments.words if "=" not in word] or list(ROWS)
    if set(names) - set(ROWS):
        raise UsageError(f"the rows are {', '.join(ROWS)}")
    with tempfile.TemporaryDirectory() as folder:
        kernel = Faultline(compile_program(Path(folder)), [w for w in arguments.words if "=" in w])
        rate = 0 if arguments.instructions else kernel.ticks_per_ns()
        for name in names:
            samples = next(kernel.run([ROWS[name]], 0))[1:]
            count = sum(sample["operations"] for sample in samples)
            row = {key: round(sum(sample[key] for sample in samples) / count, 3)
                   for key in ("ticks", "faults", "page_ins", "page_outs")}
            if rate:
                row["host_ns"] = round(statistics.median(
                    sample["ticks"] / sample["operations"] / rate
                    for sample in next(kernel.run([ROWS[name]], None))[1:]))
            print(name, json.dumps(row).replace("ticks", "instructions"), flush=True)
    return 0
