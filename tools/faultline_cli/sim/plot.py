"""The simulator's pictures: a fault curve, frames held over time, or the cost of page sizes."""
import argparse
import io
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..errors import printable
from .engine import Row
from .output import counted, size_text, window_size

DASHES = ("-", "--", ":")  # so that a line still shows where another lies on it
MAX_MARKERS = 24
MAX_LEGEND = 24
LOG_RANGE = 50  # values that differ by this factor get a logarithmic axis


def draw(rows: list[Row], arguments: argparse.Namespace) -> bytes:
    figure = Figure(figsize=(10, 7) if arguments.sweep else (8.5, 5), layout="constrained")
    if arguments.sweep:
        title = draw_page_sizes(figure.subplots(2, 2, sharex=True), rows, arguments)
    elif arguments.working_set:
        title = draw_sizes(figure.subplots(), rows)
    else:
        title = draw_curves(figure.subplots(), rows)
    name = "" if arguments.file in (None, "-") else f" of {printable(Path(arguments.file).name)}"
    figure.suptitle(f"{title}: {counted(rows[0]['references'], 'reference')}{name}",
                    parse_math=False)
    return picture_of(figure, arguments.plot.suffix.lower()[1:])


def picture_of(figure: Figure, kind: str) -> bytes:
    """As png or svg. The same figure always gives the same bytes."""
    picture = io.BytesIO()
    with (matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "faultline"}),
          warnings.catch_warnings()):
        warnings.simplefilter("ignore")  # such as of a letter that the font lacks
        figure.savefig(picture, format=kind, dpi=120,
                       metadata={"Date": None} if kind == "svg" else {})
    return picture.getvalue()


def styled_lines(rows: list[Row], *keys: str) -> Iterator[tuple[list[Row], dict[str, Any]]]:
    """Groups the rows by policy and by those of `keys` that vary, each group with its own look."""
    varying = [key for key in keys if len({row[key] for row in rows} - {None}) > 1]
    lines: dict[str, list[Row]] = {}
    for row in rows:
        details = (f", {key} {row[key]}" for key in varying if row[key] is not None)
        lines.setdefault(row["policy"] + "".join(details), []).append(row)
    for index, ((label, line), marker) in enumerate(zip(lines.items(), itertools.cycle("os^Dv"))):
        yield line, {"label": label if index < MAX_LEGEND else None, "color": f"C{index % 10}",
                     "linestyle": DASHES[index % len(DASHES)], "markersize": 6, "fillstyle": "none",
                     "marker": marker if len(line) <= MAX_MARKERS else None}


def count_axis(axes: Any, label: str, values: list[int]) -> None:
    if min(values) > 0 and max(values) >= LOG_RANGE * min(values):
        axes.set_yscale("log")
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(0, 1.08 * max(*values, 1))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set_ylabel(label)
    axes.grid(alpha=0.3)


def finish(axes: Any, x_label: str) -> None:
    axes.set_xlabel(x_label)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")


def draw_curves(axes: Any, rows: list[Row]) -> str:
    """A variable policy is drawn at its mean frames, with a point for each window."""
    fixed = [row for row in rows if row["frames"]]
    variable = [row | {"frames": row["mean_frames"], "window": None}
                for row in rows if not row["frames"]]
    for line, style in styled_lines(fixed + variable, "window"):
        axes.plot(*zip(*sorted((row["frames"], row["faults"]) for row in line)), **style)
    odd = [(row["frames"], row["faults"]) for row in fixed if row["anomaly"]]
    if odd:
        axes.scatter(*zip(*odd), s=130, facecolors="none", edgecolors="black", zorder=3,
                     label="Belady's anomaly")
    count_axis(axes, "faults", [row["faults"] for row in rows])
    finish(axes, "frames (the mean, for a variable policy)" if variable else "frames")
    return "Faults against frames"


def draw_sizes(axes: Any, rows: list[Row]) -> str:
    for (row,), style in styled_lines(rows, "frames", "window"):
        axes.plot(*zip(*row["working_set"]), drawstyle="steps-post", linewidth=1,
                  **(style | {"marker": None, "linestyle": "-"}))
    count_axis(axes, "pages", [0] + [size for row in rows for _, size in row["working_set"]])
    finish(axes, "time, in references")
    if any(row["policy"] != "ws" for row in rows):
        return "Frames held"
    if len(rows) == 1:
        return f"Working set, window {rows[0]['window']}{window_size(rows[0])}"
    return "Working set (window N holds N+1 references)"


def draw_page_sizes(grid: Any, rows: list[Row], arguments: argparse.Namespace) -> str:
    panels = {"faults": "faults", "bytes_moved": "moved to and from swap",
              "fragmentation_bytes": "internal fragmentation",
              "table_bytes": "page-table entries in use"}
    lines = list(styled_lines(rows, "window", *([] if arguments.memory else ["frames"])))
    sizes = sorted({row["page_size"] for row in rows})
    in_bytes = FuncFormatter(lambda value, _: size_text(round(value)))
    for axes, (key, label) in zip(grid.flat, panels.items()):
        depends_on_policy = key in ("faults", "bytes_moved")
        for line, style in lines if depends_on_policy else lines[:1]:
            axes.plot([row["page_size"] for row in line], [row[key] for row in line],
                      **(style if depends_on_policy else style | {"color": "black"}))
        if key == "faults":
            count_axis(axes, label, [row[key] for row in rows])
        else:
            if all(row[key] for row in rows):
                axes.set_yscale("log", base=2)
            axes.yaxis.set_major_formatter(in_bytes)
            axes.set_ylabel(label)
            axes.grid(alpha=0.3)
        axes.set_xscale("log", base=2)
        axes.set_xticks(sizes[::len(sizes) // 6 + 1])
        axes.xaxis.set_major_formatter(in_bytes)
    for axes in grid[1]:
        axes.set_xlabel("page size")
    grid[0][0].legend(frameon=False, fontsize="small")
    return "Page sizes" + (f" in {size_text(arguments.memory)}" if arguments.memory else "")
