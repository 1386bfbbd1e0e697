"""The benchmark's report as tables, for a terminal or in Markdown."""
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .measure import COUNTS, Figures

FLOORS = {"rep": "Floor, rep", "sse": "Floor, SSE"}
THRASHERS = {"faultline": "Faultline", "faultline_load_off": "Faultline, load=off",
             "linux": "Linux"}


class Table(NamedTuple):
    title: str
    rows: list[dict[str, str]]  # cells, by the heading of their column


def render(report: Figures, markdown: bool) -> str:
    draw = as_markdown if markdown else as_text
    return "\n\n".join([setting(report), *(draw(table) for table in tables(report) if table.rows),
                        *warnings(report)])


def setting(report: Figures) -> str:
    host = report["host"]
    kernels = " ".join(["Faultline", report["faultline"], *report["options"]])
    if report["linux"]:
        kernels += f" and Linux {report['linux']}"
    return (f"{kernels}, in QEMU {host['qemu']} (TCG).\n"
            f"Host: {host['cpu']}, {host['cores']} cores, load average {host['load']:.1f}.")


def tables(report: Figures) -> Iterator[Table]:
    operations, programs = report["operations"].values(), report["programs"].values()
    yield Table("Instructions per operation",
                [compare(row, "instructions", instructions(1)) for row in operations])
    yield Table("Host time per operation, µs",
                [compare(row, "host", host_time(1e3)) for row in operations if is_timed(row)])
    yield Table("Faults / page-ins / page-outs per operation",
                [paging(row, ".2f") for row in operations if row["floor"]])
    yield Table("Whole programs: millions of instructions",
                [compare(row, "instructions", instructions(1e6)) for row in programs])
    yield Table("Whole programs: host time, ms",
                [compare(row, "host", host_time(1e6)) for row in programs if is_timed(row)])
    yield Table("Whole programs: faults / page-ins / page-outs",
                [paging(row, ",.0f") for row in programs])
    yield Table("Thrashing: touches a second", thrashing(report["thrash"] or {}))
    yield Table("Growth: instructions per operation",
                [growth(row) for row in report["growth"].values()])
    yield Table("Bookkeeping", bookkeeping(report["bookkeeping"]))


def is_timed(row: Figures) -> bool:
    return row["faultline"]["host"] is not None


def instructions(unit: float) -> Callable[[Figures], str]:
    return lambda cost: f"{cost['instructions'] / unit:,.0f}"


def host_time(unit: float) -> Callable[[Figures], str]:
    def show(cost: Figures) -> str:
        host = cost["host"]
        low, high = host["quartiles_ns"]
        time = host["ns"] / unit
        spread = f" ±{(high - low) / 2 / host['ns']:.0%}" if host["samples"] > 1 else ""
        return f"{time:,.{2 if time < 10 else 1 if time < 100 else 0}f}{spread}"
    return show


def compare(row: Figures, measure: str, show: Callable[[Figures], str]) -> dict[str, str]:
    cells = {"": row["title"], "Faultline": show(row["faultline"])}
    if row["linux"]:
        ratio = row["ratio"][measure]
        cells["Linux"] = show(row["linux"])
        cells["Linux / Faultline"] = f"{ratio:.2f}" + " (we lose)" * (ratio < 1)
    return cells | {FLOORS[way]: show(cost) for way, cost in row["floor"].items()}


def paging(row: Figures, form: str) -> dict[str, str]:
    return {"": row["title"],
            **{name.title(): " / ".join(format(row[name][key], form) for key in COUNTS)
               for name in ("faultline", "linux") if row[name]}}


def thrashing(runs: Figures) -> list[dict[str, str]]:
    columns = {"All jobs": "touches", "Slowest job": "slowest", "Fastest job": "fastest",
               "Faults a second": "faults"}
    return [{"": title, **{column: f"{runs[name][f'{key}_per_second']:,.0f}"
                           for column, key in columns.items()}}
            for name, title in THRASHERS.items() if runs.get(name)]


def growth(row: Figures) -> dict[str, str]:
    show = instructions(1)
    return {"": row["title"], "From": show(row["small"]), "To": show(row["large"]),
            "Change": f"{row['ratio'] - 1:+.1%}"}


def bookkeeping(sizes: Figures | None) -> list[dict[str, str]]:
    titles = {"frame_bytes": "For each frame", "mapping_bytes": "For each page that is mapped"}
    return [{"": title, "Bytes": f"{sizes[key]:.1f}"} for key, title in titles.items() if sizes]


def warnings(report: Figures) -> Iterator[str]:
    for row in report["operations"].values():
        if row["counts_agree"] is False:
            yield (f"{row['title']}: the kernels' counts of faults or transfers differ, so the "
                   "ratio does not compare like with like. --json has the counts of every run.")


def aligned(table: Table) -> list[list[str]]:
    """The heading and the rows, with titles flush left and figures flush right."""
    columns = list(dict.fromkeys(column for row in table.rows for column in row))
    lines = [columns, *([row.get(column, "") for column in columns] for row in table.rows)]
    widths = [max(map(len, cells)) for cells in zip(*lines)]
    return [[line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])] for line in lines]


def as_text(table: Table) -> str:
    return "\n".join([table.title, *("  ".join(["", *line]).rstrip() for line in aligned(table))])


def as_markdown(table: Table) -> str:
    heading, *body = aligned(table)
    rule = ["-" * len(heading[0]), *("-" * (len(cell) - 1) + ":" for cell in heading[1:])]
    return "\n".join([f"### {table.title}", "",
                      *(f"| {' | '.join(line)} |" for line in (heading, rule, *body))])
