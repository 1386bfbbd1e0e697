"""Answers from the kernel's own files: through the simulator, or through tools/quiz."""
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import Failure
from ..sim import command as sim
from ..tree import built, run_tool


class Replay(NamedTuple):
    faults: int
    victims: list[int]
    resident: list[list[int]]  # after each reference, in order of page number
    table: str  # the simulator's, with its reasons


class ResidentPage(NamedTuple):
    page: int
    loaded: int
    last_used: int
    r: int
    m: int


def replay(policy: str, size_flag: str, size: int, references: Sequence[int]) -> Replay:
    """`size_flag` is the simulator's --frames, --last or --window."""
    options = ["--why", "--policy", policy, size_flag, str(size)]
    (run,), _ = simulate(["--json", *options], references)
    _, table = simulate(["--table", *options], references)
    resident = [sorted(int(frame["page"]) for frame in step["frames"] if frame)
                for step in run["steps"]]
    victims = [int(page) for step in run["steps"] for page in step["victims"]]
    return Replay(run["faults"], victims, resident, table)


def sweep(policy: str, sizes: Sequence[int], references: Sequence[int]) -> tuple[list[int], str]:
    """The faults with each number of frames, and the simulator's tables."""
    runs, tables = simulate(["--table", "--policy", policy, "--frames", ",".join(map(str, sizes))],
                            references)
    return [run["faults"] for run in runs], tables


def simulate(options: list[str], references: Sequence[int]) -> tuple[list[dict[str, Any]], str]:
    outcome = sim.simulate(sim.parse([*options, "--format", "pages", *map(str, references)]))
    return outcome.rows, outcome.tables.strip("\n")


def victim(policy: str, pages: Sequence[ResidentPage]) -> int:
    queue = sorted(pages, key=lambda page: page.loaded)
    position, = ask("victim", policy, *(f"{page.last_used},{page.r},{page.m}" for page in queue))
    return queue[position].page


def shares(frames: int, least: int, weights: Sequence[int]) -> list[int]:
    return ask("shares", frames, least, *weights)


def ask(*words: object) -> list[int]:
    done = run_tool([str(built("faultline-quiz")[0]), *map(str, words)])
    if done.returncode:
        raise Failure(f"faultline-quiz {words[0]} {words[1]} ended with status {done.returncode}")
    return [int(word) for word in done.stdout.split()]
