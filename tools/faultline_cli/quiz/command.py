"""faultline quiz: set problems on paging, and work them step by step."""
import argparse
import contextlib
import json
import secrets
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ..arguments import Parser, whole_number
from ..emulator.outputs import same_place
from ..errors import UsageError
from ..output_file import OutputFile
from . import dialogue, sheet, text
from .dice import Dice
from .problem import Problem
from .topics import access_time, belady, replacement, shares, translation, variable, victim

TOPICS: dict[str, tuple[Callable[[Dice], Problem], str]] = {
    "replacement": (replacement.make, "a table for FIFO, LRU, OPT, Clock or another policy"),
    "belady": (belady.make, "finding Belady's anomaly"),
    "victim": (victim.make, "the victim, from a table of times and of R and M bits"),
    "working-set": (variable.working_set, "working sets, their faults and their mean size"),
    "pff": (variable.fault_frequency, "page-fault frequency"),
    "shares": (shares.make, "equal and proportional allocation of frames"),
    "access-time": (access_time.make, "effective access time, with faults or with a TLB"),
    "translation": (translation.make, "an address's way through two levels of page tables"),
}
OTHER_NAMES = {"ws": "working-set", "eat": "access-time", "allocation": "shares"}
LEAST_DEFAULT_COUNT = 5

DESCRIPTION = """\
Set problems on paging. One seed gives the same problems on every machine.
On a terminal, the quiz asks each question, checks your answer and explains it."""
EPILOG = "topics:\n" + "".join(f"  {name:13}{summary}\n" for name, (_, summary) in TOPICS.items())
EXAMPLES = """
examples:
  faultline quiz --topic replacement
  faultline quiz --seed 7 --answers
  faultline quiz --topic belady,shares --count 4 --sheet quiz.html --key key.html"""


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    chosen = [arguments.topic[index % len(arguments.topic)] for index in range(arguments.count)]
    problems, heading = make_problems(chosen, arguments.seed), f"Paging quiz, seed {arguments.seed}"
    if arguments.sheet or arguments.key:
        write_files(arguments, heading, list(problems))
    elif arguments.json:
        print(json.dumps([{"topic": topic, "seed": arguments.seed,
                           **as_json(problem, arguments.answers)}
                          for topic, problem in zip(chosen, problems)], indent=2))
    elif sys.stdin.isatty() and sys.stdout.isatty() and not arguments.answers:
        dialogue.run(heading, problems)
    else:
        print("\n\n".join(text.paper(heading, problems, arguments.answers)))
    return 0


def make_problems(topics: Sequence[str], seed: int) -> Iterator[Problem]:
    """A topic's nth problem depends on the seed alone, and not on the other topics chosen."""
    for index, topic in enumerate(topics):
        make, _ = TOPICS[topic]
        yield make(Dice(f"{seed} {topic} {topics[:index].count(topic)}"))


def as_json(problem: Problem, answers: bool) -> dict[str, Any]:
    fields = problem.given | {"statement": text.blocks(problem.statement),
                              "questions": {each.key: each.text for each in problem.questions}}
    if answers:
        fields |= {each.key: each.answer for each in problem.questions}
        fields["working"] = text.blocks(problem.working)
    return fields


def write_files(arguments: argparse.Namespace, heading: str, problems: list[Problem]) -> None:
    """The sheet doesn't show the seed, with which a student could print the key."""
    wanted = [("--sheet", arguments.sheet, "Paging quiz", False),
              ("--key", arguments.key, f"{heading}: answers", True)]
    with contextlib.ExitStack() as stack:
        files = []
        for flag, path, title, answers in wanted:
            if path:
                files.append(stack.enter_context(OutputFile(flag, path)))
                files[-1].write(document(path, title, problems, answers).encode())
        for file in files:
            file.keep()
    print(f"Wrote {' and '.join(f'the {flag[2:]}' for flag, path, *_ in wanted if path)} for "
          f"--seed {arguments.seed}.", file=sys.stderr)


def document(path: Path, title: str, problems: list[Problem], answers: bool) -> str:
    if path.suffix.lower() == ".txt":
        return "\n\n".join(text.paper(title, problems, answers)) + "\n"
    return sheet.page(title, problems, answers)


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser("quiz", description=DESCRIPTION, epilog=EPILOG + EXAMPLES)
    add = parser.add_argument
    add("--topic", action="extend", type=topics_named, metavar="T",
        help="one of the topics below, or a list such as belady,pff (default: all)")
    add("--seed", type=whole_number(0, 2**64 - 1), metavar="N",
        help="which problems (default: a new seed, which is shown)")
    add("--count", type=whole_number(1, 1000), metavar="N",
        help=f"how many (default: one for each topic, and at least {LEAST_DEFAULT_COUNT})")
    add("--answers", action="store_true", help="ask nothing, and work each problem step by step")
    add("--json", action="store_true", help="print a list of objects")
    add("--sheet", type=document_path, metavar="FILE",
        help="write the problems for printing, as .html or .txt")
    add("--key", type=document_path, metavar="FILE", help="write their worked answers likewise")
    arguments = parser.parse_args(argv)
    if (arguments.sheet or arguments.key) and (arguments.json or arguments.answers):
        raise UsageError("--sheet and --key don't go with --json or --answers; the file of --key "
                         "holds the answers")
    if arguments.sheet and arguments.key and same_place(arguments.sheet, arguments.key):
        raise UsageError(f"--sheet and --key both name {arguments.key}")
    if arguments.key and not arguments.sheet and arguments.seed is None:
        raise UsageError("--key needs --sheet, or the --seed with which the sheet was made")
    arguments.topic = list(dict.fromkeys(arguments.topic or TOPICS))
    arguments.count = arguments.count or max(len(arguments.topic), LEAST_DEFAULT_COUNT)
    if arguments.seed is None:
        arguments.seed = secrets.randbelow(10**9)
    return arguments


def topics_named(words: str) -> list[str]:
    topics: list[str] = []
    for word in words.split(","):
        name = "-".join(word.lower().replace("_", " ").split())
        name = OTHER_NAMES.get(name, name)
        if name != "all" and name not in TOPICS:
            raise argparse.ArgumentTypeError(f"unknown topic '{word}'; choose from "
                                             f"{', '.join(TOPICS)}")
        topics += TOPICS if name == "all" else [name]
    return topics


def document_path(name: str) -> Path:
    if Path(name).suffix.lower() not in (".html", ".htm", ".txt"):
        raise argparse.ArgumentTypeError(f"the name '{name}' must end in .html or .txt; for a PDF, "
                                         "print the .html from a browser")
    return Path(name)
