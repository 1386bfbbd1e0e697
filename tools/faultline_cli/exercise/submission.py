"""Take the files that the task names out of a student's folder, and nothing else."""
import os
import re
from pathlib import Path

from ..emulator.compiler import check_encoding
from ..errors import UsageError
from .c_source import COMMENT, LITERAL
from .catalogue import Exercise
from .working_tree import LARGEST_FILE

INCLUDE = re.compile(r"^\s*(?:#|%:|\?\?=)\s*(?:include\w*|import|embed)\b(.*)", re.MULTILINE)
HEADER_OF_THE_TREE = re.compile(r'(["<])\w[\w-]*(/\w[\w-]*)*\.h[">]')
ASSEMBLER_INCLUDE = re.compile(r"\.(incbin|include)\b\s*\\\"", re.IGNORECASE)


class Refused(Exception):
    """The work cannot be run, for this reason. It scores nothing."""


def take(exercise: Exercise, folder: Path, tree: Path) -> list[str]:
    """Copy them into the clean tree. Returns the names of those that were not handed in."""
    missing = []
    for name in exercise.files:
        # A file that is uploaded by itself arrives without its folders.
        places = (folder / name, folder / Path(name).name)
        path = next(filter(os.path.lexists, places), None)
        if path is None:
            missing.append(name)
            continue
        contents = read(path, folder)
        check_includes(name, contents.decode("utf-8-sig", errors="replace"))
        if contents != (tree / name).read_bytes():
            (tree / name).write_bytes(contents)
    if len(missing) == len(exercise.files):
        raise Refused(f"None of the files to hand in is there: {', '.join(missing)}")
    return missing


def read(path: Path, folder: Path) -> bytes:
    name = path.relative_to(folder)
    if not Path(os.path.realpath(path)).is_relative_to(folder.resolve()):
        raise Refused(f"{name} is a link to a file outside the folder. Hand in the file itself.")
    try:
        if not path.is_file() or path.stat().st_size > LARGEST_FILE:
            raise Refused(f"{name} must be an ordinary file of at most 1 MiB.")
        check_encoding(path)
        return path.read_bytes()
    except UsageError as error:
        raise Refused(str(error)) from None
    except OSError as error:
        raise Refused(f"{name} cannot be read: {error.strerror}") from None


def check_includes(name: str, text: str) -> None:
    """The grader's machine has the solution on it, which a path could reach."""
    text = re.sub(r"(\\|\?\?/)[ \t]*\n", "", re.sub(r"\r\n?", "\n", text))
    text = re.sub(f"({LITERAL})|{COMMENT}", lambda match: match[1] or " ", text, flags=re.DOTALL)
    for match in INCLUDE.finditer(text):
        if not HEADER_OF_THE_TREE.fullmatch(match[1].strip()):
            raise Refused(f"{name} has `{match[0].strip()}`. Include only the tree's headers, by "
                          'their paths from its top, as in: #include "mm/frame.h"')
    if ASSEMBLER_INCLUDE.search(text):
        raise Refused(f"{name} has the assembler read another file, which is not allowed.")
