"""Problems as a web page that is made for printing: the students' sheet, or its key."""
from collections.abc import Iterable, Sequence
from html import escape

from .problem import Block, Problem, Table, Verbatim

STYLE = """
body { font: 11pt/1.4 Georgia, serif; max-width: 180mm; margin: 1em auto; color: #000; }
h1 { font-size: 16pt; }
h2 { font-size: 12pt; margin: 1.6em 0 0.4em; break-after: avoid; }
section, table, pre { break-inside: avoid; }
pre { font-size: 8.5pt; white-space: pre-wrap; }
.statement pre { font-size: 11pt; margin-left: 2em; }
table { display: inline-table; border-collapse: collapse; margin: 0.3em 1em 0.3em 0;
        font-size: 9.5pt; }
th, td { border: 1px solid #777; padding: 0.1em 0.5em; text-align: center; white-space: nowrap; }
th:first-child, td:first-child { text-align: left; }
.fill { width: 100%; }
.fill td { height: 1.7em; }
ol { list-style: lower-alpha; }
li { margin: 0.7em 0; }
.blank { display: inline-block; width: 45mm; border-bottom: 1px solid #000; }
@page { margin: 15mm; }
"""
BLANK = '<span class="blank"></span>'


def page(heading: str, problems: Iterable[Problem], answers: bool) -> str:
    name_line = "" if answers else f"<p>Name: {BLANK}{BLANK} Date: {BLANK}</p>\n"
    sections = "".join(section(number, problem, answers)
                       for number, problem in enumerate(problems, 1))
    return (f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
            f"<title>{escape(heading)}</title>\n<style>{STYLE}</style>\n"
            f"<h1>{escape(heading)}</h1>\n{name_line}{sections}</html>\n")


def section(number: int, problem: Problem, answers: bool) -> str:
    statement = [item for item in problem.statement
                 if not (answers and isinstance(item, Table) and item.to_fill_in)]
    items = "".join(f"<li>{escape(question.text)} "
                    f"{f'<b>{escape(question.shown())}</b>' if answers else BLANK}</li>\n"
                    for question in problem.questions)
    return (f"<section>\n<h2>{number}. {escape(problem.title)}</h2>\n"
            f'<div class="statement">\n{blocks(statement)}</div>\n<ol>\n{items}</ol>\n'
            f"{blocks(problem.working) if answers else ''}</section>\n")


def blocks(items: Iterable[Block]) -> str:
    return "".join(f"{block(item)}\n" for item in items)


def block(item: Block) -> str:
    if isinstance(item, str):
        return f"<p>{escape(item)}</p>"
    if isinstance(item, Verbatim):
        return f"<pre>{escape(item.text)}</pre>"
    heading, *body = item.rows
    start = '<table class="fill">' if item.to_fill_in else "<table>"
    return "\n".join([start, row("th", heading), *(row("td", cells) for cells in body), "</table>"])


def row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"
