"""The simulator's results as text: a summary for people, CSV or JSON."""
import argparse
import csv
import io
import json
from collections.abc import Callable

from .engine import Outcome, Row, anomalies

MAX_ANOMALIES = 8
RUN_KEYS = ("hits", "hit_ratio", "fault_rate", "window_references", "cost")  # beside each sample
SPARK_WIDTH = 64
SPARK_BARS = "▁▂▃▄▅▆▇█"


def render(outcome: Outcome, arguments: argparse.Namespace) -> str:
    rows = outcome.rows
    if arguments.form == "json":
        return "[\n" + ",\n".join(f"  {json.dumps(row)}" for row in rows) + "\n]\n"
    if arguments.form == "csv":
        return as_csv(samples(rows) if arguments.working_set else rows)
    parts = [heading(rows[0], arguments), columns(rows, arguments), describe_anomalies(rows),
             describe_windows(rows, arguments), describe_cheapest(rows)]
    if arguments.working_set:
        parts.append("".join(sparkline(row) for row in rows))
    return outcome.tables + "\n".join(part for part in parts if part)


def as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: int(value) if isinstance(value, bool) else value
                      for key, value in row.items()} for row in rows)
    return text.getvalue()


def samples(rows: list[Row]) -> list[Row]:
    return [{"policy": row["policy"], "frames": row["frames"], "window": row["window"],
             "time": time, "size": size} | {key: row[key] for key in RUN_KEYS if key in row}
            for row in rows for time, size in row["working_set"]]


def size_text(size: int) -> str:
    """Exact if a unit divides it, and otherwise to one decimal place."""
    power = min(3, max(0, size.bit_length() - 1) // 10)
    return f"{size / 1024**power:,.1f}".removesuffix(".0") + " " + ("B", "KiB", "MiB", "GiB")[power]


def percent(fraction: float) -> str:
    """To one decimal place, with halves rounded up; to more if that would show 0 or 100."""
    places = 1
    while 0 < min(fraction, 1 - fraction) * 100 < 10**-places:
        places += 1
    return f"{100 * fraction + 1e-12:.{places}f}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def window_size(row: Row) -> str:
    size = row["window_references"]
    return "" if size is None else f" ({counted(size, 'reference')})"


def heading(row: Row, arguments: argparse.Namespace) -> str:
    text = counted(row["references"], "reference")
    if not arguments.sweep:
        text += f" to {counted(row['pages'], 'page')}" if row["pages"] else " to pages"
        text += f" of {size_text(row['page_size'])}" if row["page_size"] else ""
    where = " on the MMU" if arguments.mmu else ""
    return f"{text.removesuffix(' to pages')}{where}, read as {row['read_as']}\n"


def columns(rows: list[Row], arguments: argparse.Namespace) -> str:
    variable = any(row["frames"] is None for row in rows)
    layout: list[tuple[str, str, Callable[..., str], object]] = [
        ("policy", "policy", str, True),
        ("page size", "page_size", size_text, arguments.sweep),
        ("frames", "frames", str, True),
        ("window", "window", str, variable or arguments.window or arguments.last),
        ("references in window", "window_references", str,
         any(row["window_references"] is not None for row in rows)),
        ("faults", "faults", str, True),
        ("write-backs", "writebacks", str, True),
        ("mean frames", "mean_frames", "{:.2f}".format, not arguments.sweep),
        ("peak", "peak_frames", str, variable),
        ("ratio to opt", "opt_ratio", "{:.2f}".format, any(row["opt_ratio"] for row in rows)),
        ("extra traps", "traps", str, arguments.mmu),
        ("moved", "bytes_moved", size_text, arguments.sweep),
        ("fragmentation", "fragmentation_bytes", size_text, arguments.sweep),
        ("table", "table_bytes", size_text, arguments.sweep),
        ("hits", "hits", str, True),
        ("hit ratio", "hit_ratio", percent, True),
        ("fault rate", "fault_rate", percent, True),
        ("cost", "cost", str, "cost" in rows[0])]
    cells = [[title] + ["-" if row[key] is None else show(row[key]) for row in rows]
             for title, key, show, wanted in layout if wanted]
    widths = [max(map(len, column)) for column in cells]
    return "".join("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) + "\n"
                   for first, *rest in zip(*cells))


def describe_anomalies(rows: list[Row]) -> str:
    lines = [f"Belady's anomaly: {more['policy']} has {more['faults']} faults with "
             f"{more['frames']} frames, but {fewer['faults']} with {fewer['frames']}\n"
             for fewer, more in anomalies(rows)]
    if len(lines) > MAX_ANOMALIES:
        lines[MAX_ANOMALIES:] = [f"...and {len(lines) - MAX_ANOMALIES} more; --csv marks each\n"]
    return "".join(lines)


def describe_windows(rows: list[Row], arguments: argparse.Namespace) -> str:
    if arguments.last or not any(row["policy"] == "ws" for row in rows):
        return ""
    return "With --window N, the window of ws holds N+1 references. For exactly N, use --last N.\n"


def describe_cheapest(rows: list[Row]) -> str:
    """For each policy that was run more than once, the runs with the least cost."""
    lines = []
    for policy in dict.fromkeys(row["policy"] for row in rows if "cost" in row):
        runs = [row for row in rows if row["policy"] == policy]
        least = min(row["cost"] for row in runs)
        keys = [key for key in ("frames", "window", "page_size")
                if len({row[key] for row in runs}) > 1]
        best = [" and ".join(f"{key.replace('_', ' ')} {row[key]}" for key in keys)
                for row in runs if row["cost"] == least]
        if len(best) > MAX_ANOMALIES:
            best[MAX_ANOMALIES - 1:-1] = ["..."]
        if keys:
            lines.append(f"Least cost: {policy} costs {least} with {', '.join(best)}\n")
    return "".join(lines)


def sparkline(row: Row) -> str:
    """The size after each reference of a short string, or a small chart of a long one's."""
    sizes = [size for _, size in row["working_set"]]
    title = f"{row['policy']}, window {row['window']}{window_size(row)}, frames held over time"
    if len(sizes) <= SPARK_WIDTH:
        return f"{title}:\n  {' '.join(map(str, sizes))}\n"
    peaks = [max(sizes[i * len(sizes) // SPARK_WIDTH:(i + 1) * len(sizes) // SPARK_WIDTH])
             for i in range(SPARK_WIDTH)]
    bars = "".join(SPARK_BARS[(peak * len(SPARK_BARS) - 1) // max(peaks)] for peak in peaks)
    return f"{title}, from 0 to {max(peaks)}:\n  {bars}\n"
