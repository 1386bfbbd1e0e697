"""Answers from the kernel's own files: through the simulator, or through tools/quiz."""
from collections.abc import Sequence
from typing import NamedTuple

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
    words = ["--why", "--policy", policy, size_flag, str(size), *as_words(references)]
    run, = sim.results(words)
    resident = [sorted(int(frame["page"]) for frame in step["frames"] if frame)
                for step in run["steps"]]
    victims = [int(page) for step in run["steps"] for page in step["victims"]]
    return Replay(run["faults"], victims, resident, tables(words))


def sweep(policy: str, sizes: Sequence[int], references: Sequence[int]) -> list[str]:
    """The simulator's arguments for a run with each number of frames."""
    return ["--policy", policy, "--frames", ",".join(map(str, sizes)), *as_words(references)]


def as_words(references: Sequence[int]) -> list[str]:
    return ["--format", "pages", *map(str, references)]


def fault_counts(words: list[str]) -> list[int]:
    return [run["faults"] for run in sim.results(words)]


def tables(words: list[str]) -> str:
    return sim.simulate(sim.parse(["--table", *words])).tables.strip("\n")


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
