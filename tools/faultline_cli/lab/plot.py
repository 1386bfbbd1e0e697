"""Draws an experiment's findings."""
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..errors import printable
from ..sim.output import size_text
from ..sim.plot import picture_of
from .findings import Axis, Findings, Panel, Row

PANEL_INCHES = (4.2, 3.4)
LEGEND_INCHES = 1.5
LEAST_INCHES = 8
LETTERS_PER_INCH = 15

# Told apart without colour too, and where two lines coincide.
STYLES = [("#d55e00", "o", "-"), ("#999999", "x", ":"), ("#0072b2", "s", "-"),
          ("#009e73", "^", "--"), ("#cc79a7", "D", "-."), ("#e69f00", "v", "--"),
          ("#000000", "+", "-."), ("#56b4e9", "P", ":")]


def draw(findings: Findings, kind: str) -> bytes:
    rows, columns = len(findings.grid), len(findings.grid[0])
    width = max(columns * PANEL_INCHES[0] + LEGEND_INCHES, LEAST_INCHES)
    figure = Figure(figsize=(width, rows * PANEL_INCHES[1] + 1), layout="constrained")
    for line, panels in zip(figure.subplots(rows, columns, squeeze=False), findings.grid):
        for axes, panel in zip(line, panels):
            draw_panel(axes, panel, findings.rows)
        for axes in line[len(panels):]:
            axes.set_axis_off()
    if findings.grid[0][0].series:
        figure.axes[columns - 1].legend(title=findings.grid[0][0].series, loc="upper left",
                                        bbox_to_anchor=(1.01, 1), frameon=False)
    figure.suptitle(findings.title, fontweight="bold")
    figure.supxlabel(textwrap.fill(printable(findings.setting), int(width * LETTERS_PER_INCH),
                                   max_lines=3), fontsize="small", color="#555555",
                     parse_math=False)
    return picture_of(figure, kind)


def draw_panel(axes: Any, panel: Panel, rows: list[Row]) -> None:
    rows = [row for row in rows if None not in (row[panel.x.column], row[panel.y.column])]
    series: dict[str, list[Row]] = {}
    for row in rows:
        series.setdefault(str(row[panel.series]) if panel.series else "", []).append(row)
    if rows and isinstance(rows[0][panel.x.column], str):
        draw_bars(axes, panel, series)
    else:
        draw_lines(axes, panel, series)
        scale(axes.xaxis, axes.set_xscale, panel.x)
    scale(axes.yaxis, axes.set_yscale, panel.y)
    if not panel.y.log:
        axes.set_ylim(0, 1.08 * max((row[panel.y.column] for row in rows), default=0) or 1)
    axes.set(xlabel=panel.x.label, ylabel=panel.y.label, axisbelow=True)
    axes.grid(alpha=0.3)


def draw_lines(axes: Any, panel: Panel, series: dict[str, list[Row]]) -> None:
    for (name, rows), (colour, marker, dashes) in zip(series.items(), STYLES):
        xs = [row[panel.x.column] for row in rows]
        if panel.theory:
            axes.plot(xs, [row[panel.theory] for row in rows], color=colour, linewidth=1)
        axes.plot(xs, [row[panel.y.column] for row in rows], label=name, color=colour, markersize=5,
                  marker=marker, linestyle="none" if panel.theory else dashes)


def draw_bars(axes: Any, panel: Panel, series: dict[str, list[Row]]) -> None:
    width = 0.8 / len(series)
    for index, ((name, rows), (colour, _, _)) in enumerate(zip(series.items(), STYLES)):
        offset = (index + 0.5) * width - 0.4
        heights = [row[panel.y.column] for row in rows]
        bars = axes.bar([place + offset for place in range(len(rows))], heights, width, label=name,
                        color=colour)
        axes.bar_label(bars, ["" if height else "0" for height in heights], color=colour)
        axes.set_xticks(range(len(rows)), [row[panel.x.column].replace("+", "\n+") for row in rows])


def scale(ticks: Any, set_scale: Any, axis: Axis) -> None:
    in_bytes = axis.column.endswith("bytes")
    if axis.log:
        set_scale("log", base=2 if in_bytes else 10)
        low, high = ticks.get_data_interval()
        if not in_bytes and high < 300 * low:  # powers of ten alone would give too few numbers
            ticks.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ticks.set_minor_formatter(NullFormatter())
    else:
        ticks.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ticks.set_major_formatter(FuncFormatter(
        lambda value, _: size_text(round(value)) if in_bytes else f"{value:,.10g}"))
