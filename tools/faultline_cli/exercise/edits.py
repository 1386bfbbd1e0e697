"""Apply an .edit file, which cuts a hole, plants a bug or makes a wrong answer.

exercises/README.md has the format. An edit names a function and not a line, so it survives most
changes to the source. If it no longer fits, we stop and say so, and never guess.
"""
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..errors import Failure
from .c_source import COMMENT, Function, definitions, without_comments

TO_DO = "    /* TODO: README.md says what to write here. */\n"
NOT_WRITTEN = "is not written yet"
PANIC_HEADER = "kernel/base/log.h"


class Edit(NamedTuple):
    source: Path
    line: int
    action: str
    words: list[str]
    text: str  # the lines under its heading


class Mismatch(Exception):
    """The source is not as the edit expects."""


def read(path: Path) -> list[Edit]:
    whole = path.read_text(encoding="utf-8")
    return [Edit(path, whole.count("\n", 0, match.start()) + 1, match[1], match[2].split(),
                 match[3].strip("\n") + "\n" if match[3].strip() else "")
            for match in re.finditer(r"^== (\w+)(.*)\n?((?:(?!== ).*\n)*)", whole + "\n",
                                     re.MULTILINE)]


def apply(path: Path, tree: Path) -> None:
    for edit in read(path):
        try:
            if edit.action not in ACTIONS or not edit.words:
                raise Mismatch(f"write one of {', '.join(ACTIONS)}, and what it applies to")
            ACTIONS[edit.action](edit, tree)
        except Mismatch as mismatch:
            raise Failure(f"{path}:{edit.line}: {mismatch}. The exercise does not fit this source: "
                          "undo your changes to the source, or change the exercise") from None


def function_in(text: str, edit: Edit) -> Function:
    if len(edit.words) != 2:
        raise Mismatch(f"'{edit.action}' needs a file and a function")
    file, name = edit.words
    found = definitions(text, name)
    if len(found) != 1:
        raise Mismatch(f"{file} has {'more than one' if found else 'no'} function {name}()")
    return found[0]


def rewriting(change: Callable[[str, Edit], str]) -> Callable[[Edit, Path], None]:
    def action(edit: Edit, tree: Path) -> None:
        path = tree / edit.words[0]
        if not path.is_file():
            raise Mismatch(f"there is no file {edit.words[0]}")
        path.write_text(change(path.read_text(encoding="utf-8"), edit), encoding="utf-8")
    return action


@rewriting
def cut(text: str, edit: Edit) -> str:
    function = function_in(text, edit)
    body = edit.text or f'    panic("{edit.words[1]}() {NOT_WRITTEN}");\n'
    text = f"{text[:function.body]}\n{TO_DO}{body}{text[function.end:]}"
    return text if edit.text else including(text, PANIC_HEADER)


def including(text: str, header: str) -> str:
    """The line joins the last group of includes, in alphabetical order."""
    line = f'#include "{header}"\n'
    groups = list(re.finditer(r'(?:^#include ".*\n)+', text, re.MULTILINE))
    if line in text:
        return text
    if not groups:
        return line + text
    lines = sorted([line, *groups[-1][0].splitlines(keepends=True)])
    return text[:groups[-1].start()] + "".join(lines) + text[groups[-1].end():]


@rewriting
def remove(text: str, edit: Edit) -> str:
    function = function_in(text, edit)
    return text[:function.start] + text[function.end + 1:].lstrip("\n")


@rewriting
def change(text: str, edit: Edit) -> str:
    """The old lines are found whatever their spacing, line breaks and comments."""
    start, end = 0, len(text)
    if len(edit.words) > 1:
        _, start, end = function_in(text, edit)
    lines = edit.text.splitlines()
    old = without_comments("\n".join(line[1:] for line in lines if line.startswith(("-", " "))))
    new = "\n".join(line[1:] for line in lines if not line.startswith("-"))
    pattern = r"\s*".join(map(re.escape, re.findall(r"\w+|\S", old)))
    found = list(re.compile(pattern).finditer(without_comments(text), start, end))
    if len(found) != 1:
        raise Mismatch(f"{' '.join(edit.words)} has `{' '.join(old.split())}` "
                       f"{len(found)} times, and it must be there once")
    before, after = text[:found[0].start()], text[found[0].end():]
    # A comment beside the old code would describe it, and so give a planted bug away.
    after = re.sub(rf"\A *(?:{COMMENT})", "", after, flags=re.DOTALL)
    if not new.strip() and after.startswith("\n"):  # Leave no empty line to show the place.
        before = before.rstrip(" ")
        after = after[1:] if before.endswith("\n") else after
    return before + new.strip() + after


def copy(edit: Edit, tree: Path) -> None:
    source = edit.source.parent / edit.words[-1]
    if len(edit.words) != 2 or not source.is_file():
        raise Mismatch("'copy' needs a file to write, and a file of the exercise to copy")
    (tree / edit.words[0]).write_bytes(source.read_bytes())


def delete(edit: Edit, tree: Path) -> None:
    for name in edit.words:
        if not (tree / name).is_file():
            raise Mismatch(f"there is no file {name}")
        (tree / name).unlink()


ACTIONS: dict[str, Callable[[Edit, Path], None]] = {
    "cut": cut, "remove": remove, "change": change, "copy": copy, "delete": delete,
    "expect": lambda edit, tree: None,  # The tests read it.
}
