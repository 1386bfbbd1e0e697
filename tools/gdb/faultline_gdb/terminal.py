"""Talking to the user, on a terminal that the guest writes to as well."""
import contextlib
import textwrap
from collections.abc import Iterator, Sequence

import gdb


def send_packet(packet: str) -> bytes:
    """Returns the answer."""
    for connection in gdb.connections():
        if isinstance(connection, gdb.RemoteTargetConnection):
            return connection.send_packet(packet)
    return b""


def tell_proxy(request: str) -> bytes:
    """tools/faultline_cli/debug/proxy.py lists the requests."""
    return send_packet(f"Qfaultline.{request}")


def has_plain_console() -> bool:
    try:
        return "not active" in (gdb.execute("info win", to_string=True) or "")
    except gdb.error:  # This gdb was built without the TUI.
        return True


def show(command: str) -> None:
    """Run a command that prints. gdb.execute writes straight to the terminal, even in the TUI."""
    if has_plain_console():
        gdb.execute(command)  # which keeps the colours
    else:
        gdb.write(gdb.execute(command, to_string=True) or "")


def say(sentence: str, indent: str = "") -> None:
    width = gdb.parameter("width")
    if isinstance(width, int) and width > 20:
        sentence = textwrap.fill(sentence, min(width, 100) - 1, initial_indent=indent,
                                 subsequent_indent=indent, break_on_hyphens=False)
    else:
        sentence = indent + sentence
    gdb.write(sentence + "\n")
    gdb.flush()


def table(heading: str, rows: Sequence[Sequence[object]]) -> None:
    """A column whose title in `heading` ends with > is aligned right."""
    titles = heading.split()
    lines = [[title.rstrip(">") for title in titles], *([str(c) for c in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for line in lines:
        cells = (cell.rjust(width) if title.endswith(">") else cell.ljust(width)
                 for cell, width, title in zip(line, widths, titles))
        gdb.write("  ".join(cells).rstrip() + "\n")


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def quietly(command: str) -> None:
    with gdb.with_parameter("suppress-cli-notifications", True):
        gdb.execute(command, to_string=True)


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    """Otherwise gdb would present its own error as a failure of Python's."""
    try:
        yield
    except gdb.error as error:
        raise gdb.GdbError(str(error)) from None
    except KeyboardInterrupt:
        raise gdb.GdbError("Quit") from None
