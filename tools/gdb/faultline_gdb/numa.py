"""NUMA nodes: mm/numa/node.h says how the frames are divided."""
from . import kernel

HINT_ACTIONS = ("so it stays", "and it moves if that happens again",
                "but that node has no spare frame", "so it moves there")


def node_count() -> int:
    return int(kernel.variable("settings")["nodes"])


def node_of(frame: int, is_large: bool = False) -> int:
    if is_large:
        return frame % node_count()
    return frame * node_count() // int(kernel.variable("frame_table")["count"])


def sentence(kind: str, values: tuple[int, ...]) -> str | None:
    """An event of placement or migration, in words."""
    if kind == "place":
        return f"Frame {values[0]} is on node {values[1]}, which the page's placement chose."
    if kind == "fall_back":
        return f"Node {values[2]} is full, so fall back to frame {values[0]} on node {values[1]}."
    if kind == "hint":
        return (f"A hinting fault: frame {values[0]} on node {values[1]} is used from node "
                f"{values[2]}, {HINT_ACTIONS[values[3]]}.")
    if kind == "move":
        return f"The page was copied from frame {values[1]} to frame {values[0]}."
    return None
