"""Sort out the command line's words, as people type them, before argparse sees them."""
import os
import re
import unicodedata
from collections.abc import Collection

from ..errors import UsageError
from . import engine

LISTS = ("--frames", "--window", "--last")  # of numbers, with commas between them
LONGEST_NAME = 4  # words, as in "first in first out"


def tidy(argv: list[str], valued: Collection[str]) -> list[str]:
    """Gives options as `--key=value`, and the references after `--`.

    `valued` are the options that take a value. Each may also be written `key=value`, as the
    kernel's options are for `faultline run`.
    """
    options: list[str] = []
    references: list[str] = []
    rest = list(argv)
    while rest:
        word = rest.pop(0)
        if re.match(r"[–—−]-?[a-z]{3}", word):  # a word processor made a dash of the two hyphens
            word = "--" + word.lstrip("–—−-")
        key, equals, value = word.partition("=")
        if word == "--":
            references += rest
            break
        if equals and f"--{key.lower()}" in valued and (key == "warm" or not has_list(value)):
            key = f"--{key.lower()}"
        if key in valued and (equals or (rest and not is_option(rest[0]))):
            options.append(f"{key}={whole_value(key, value if equals else rest.pop(0), rest)}")
        else:
            (options if is_option(word) else references).append(word)
    return options + ["--", *references] if references else options


def is_option(word: str) -> bool:
    """An arrow or a dash between two references is none."""
    return bool(re.match(r"--?[A-Za-z]", word))


def has_list(value: str) -> bool:
    """Whether `frames=3 refs=1 2 3` was given as one word, which is then text for the reader."""
    return bool(re.search(r"\d[\s,;]*\s", value))


def whole_value(key: str, value: str, rest: list[str]) -> str:
    """Takes from `rest` the words that belong to a list, as in `--policy fifo, lru`."""
    if key == "--policy":
        return policy_list(value, rest)
    while key in LISTS and value.endswith(",") and rest and rest[0].rstrip(",").isdigit():
        value += rest.pop(0)
    return unicodedata.normalize("NFKC", value) if key in LISTS else value


def policy_list(value: str, rest: list[str]) -> str:
    """Also joins a name of several words, and takes further names that have no comma."""
    while rest:
        begun = value.rpartition(",")[2]
        words = [word for word in rest[:LONGEST_NAME] if re.fullmatch(r"[A-Za-z][\w,-]+", word)]
        for count in range(len(words), 0, -1):
            more = " ".join(rest[:count])
            name = more.partition(",")[0]
            if engine.is_policy(f"{begun} {name}"):
                value += f" {more}"
            elif engine.is_policy(name):
                value += f",{more}"
            else:
                continue
            del rest[:count]
            break
        else:
            break
    return value


def refuse_file_names(references: list[str]) -> None:
    """A name among the references that is also a file's was probably meant for --file."""
    for word in references:
        looks_like_file = re.search(r"^[.~]*/|[A-Za-z]{2}/|/\w*[A-Za-z]{2}|\w\.[A-Za-z]\w+$", word)
        if os.path.isfile(word) and (looks_like_file or all(map(os.path.isfile, references))):
            raise UsageError(f"{word} is a file; to read it, put --file before it. If it is a "
                             "page's name, say --format pages")
        if looks_like_file and len(references) == 1 and re.fullmatch(r"[\w./~-]+", word):
            raise UsageError(f"{word} looks like a file's name, but there is no such file; a file "
                             "is read with --file. If it is a page's name, say --format pages")
