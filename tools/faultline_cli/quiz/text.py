"""Problems as plain text."""
import string
import textwrap
from collections.abc import Iterable, Iterator

from .problem import Block, Problem, Table, Verbatim

WIDTH = 79
INDENT = "    "


def paper(heading: str, problems: Iterable[Problem], answers: bool) -> Iterator[str]:
    """Pieces that are to be printed with an empty line between them."""
    yield heading
    for number, problem in enumerate(problems, 1):
        yield statement(number, problem)
        yield "\n".join(questions(problem))
        if answers:
            yield solution(problem)


def statement(number: int, problem: Problem) -> str:
    title = f"{number}. {problem.title}"
    return f"{title}\n{'-' * len(title)}\n{blocks(problem.statement)}"


def questions(problem: Problem) -> list[str]:
    return [textwrap.fill(question.text, WIDTH, initial_indent=f"({letter}) ",
                          subsequent_indent=INDENT)
            for letter, question in zip(string.ascii_lowercase, problem.questions)]


def solution(problem: Problem) -> str:
    answers = "".join(f"\n({letter}) {question.shown()}"
                      for letter, question in zip(string.ascii_lowercase, problem.questions))
    return f"Working:\n\n{blocks(problem.working)}\n\nAnswers:{answers}"


def blocks(items: Iterable[Block]) -> str:
    return "\n\n".join(block(item) for item in items
                       if not (isinstance(item, Table) and item.to_fill_in))


def block(item: Block) -> str:
    if isinstance(item, str):
        return textwrap.fill(item, WIDTH, break_on_hyphens=False)
    return textwrap.indent(item.text if isinstance(item, Verbatim) else aligned(item), INDENT)


def aligned(table: Table) -> str:
    rows = [list(map(str, row)) for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
                     for row in rows)
