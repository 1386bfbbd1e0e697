"""Find a function in a C file, by its name and without any marker."""
import re
from typing import NamedTuple

COMMENT = r"/\*.*?\*/|//[^\n]*"
LITERAL = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
DIRECTIVE = r"^[ \t]*#(?:\\\n|[^\n])*"


class Function(NamedTuple):
    """Offsets in the file's text."""
    start: int  # of the comment just above it, or else of its first line
    body: int  # just after its opening brace
    end: int  # of its closing brace


def blanked(text: str, pattern: str) -> str:
    """The text with blanks for whatever matches, so that offsets and lines stay the same."""
    return re.sub(pattern, lambda match: re.sub(r"[^\n]", " ", match[0]), text,
                  flags=re.DOTALL | re.MULTILINE)


def without_comments(text: str) -> str:
    """Offsets stay the same. What only looks like a comment, inside a string, stays."""
    return re.sub(f"({LITERAL})|{COMMENT}", lambda match: match[1] or " " * len(match[0]), text,
                  flags=re.DOTALL)


def definitions(text: str, name: str) -> list[Function]:
    code = blanked(text, f"{COMMENT}|{LITERAL}|{DIRECTIVE}")
    found = []
    for match in re.finditer(rf"\b{re.escape(name)}\s*\([^;{{}}]*\)\s*\{{", code):
        if code.count("{", 0, match.start()) == code.count("}", 0, match.start()):
            found.append(Function(start_of(text, match.start()), match.end(),
                                  closing_brace(code, match.end())))
    return found


def start_of(text: str, name_at: int) -> int:
    line = text.rfind("\n", 0, name_at) + 1
    if text.endswith("*/\n", 0, line):
        comment = text.rfind("/*", 0, line)
        if comment == 0 or text[comment - 1] == "\n":
            return comment
    return line


def closing_brace(code: str, body: int) -> int:
    depth = 1
    for brace in re.compile("[{}]").finditer(code, body):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.start()
    return len(code)
