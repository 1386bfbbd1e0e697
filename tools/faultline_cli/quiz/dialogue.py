"""The quiz on a terminal: ask, check and explain."""
import contextlib
import io
import sys
from collections.abc import Iterable

from . import text
from .problem import Problem
from .questions import Question

TRIES = 2


def run(heading: str, problems: Iterable[Problem]) -> None:
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401 (importing it gives input() the arrow keys)
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    print(f"{heading}\nType each answer. Enter alone shows the answer, and q quits.")
    tries: list[int | None] = []
    with contextlib.suppress(EOFError):
        for number, problem in enumerate(problems, 1):
            if number > 1:
                read("\nPress Enter for the next problem. ")
            print(f"\n{text.statement(number, problem)}")
            for question, wording in zip(problem.questions, text.questions(problem)):
                print(f"\n{wording}")
                tries.append(ask(question))
            print(f"\n{text.solution(problem)}")
    print(f"\nYou answered {len(tries) - tries.count(None)} of {len(tries)} correctly, "
          f"{tries.count(1)} at the first try.")


def read(prompt: str) -> str:
    """Raises EOFError if the student wants to stop."""
    typed = input(prompt).strip()
    if typed.lower() in ("q", "quit", "exit"):
        raise EOFError
    return typed


def ask(question: Question) -> int | None:
    """Which try was right, if any was. Text that isn't an answer at all costs no try."""
    attempt = 1
    while attempt <= TRIES and (typed := read("> ")):
        try:
            if question.check(typed):
                print("Right.")
                return attempt
        except ValueError:
            print(f"Please type {question.form}.")
            continue
        print("That is not right." + " Try once more." * (attempt < TRIES))
        attempt += 1
    print(f"The answer is {question.shown()}.")
    return None
