"""Argument parsing that all subcommands share."""
import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from .errors import UsageError


class Parser(argparse.ArgumentParser):
    """Refuses abbreviations, which a later flag would break, and names the valid choices."""

    def __init__(self, subcommand: str, **keywords: Any) -> None:
        super().__init__(prog=f"faultline {subcommand}", allow_abbrev=False,
                         formatter_class=argparse.RawDescriptionHelpFormatter, **keywords)

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized"):
            flags = (flag for action in self._actions for flag in action.option_strings[-1:])
            message += f"; the options are {', '.join(flags)}"
        raise UsageError(message)


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isascii() and text.isdigit() and low <= int(text) <= high:
            return int(text)
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
    return parse


def seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 1e7:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds above 0, up to 1e7")
