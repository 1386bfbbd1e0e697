"""Choose the subcommand, and turn whatever stops it into a message and an exit status."""
import importlib.util
import os
import signal
import sys

from .errors import BROKEN_PIPE, FAILED, Failure, Interrupted, UsageError, complain
from .tree import version

SUBCOMMANDS = {
    "run": "boot the kernel, and run a command or a shell",
    "sim": "run replacement policies over a reference string",
    "quiz": "set problems on paging, and work them step by step",
    "debug": "run under gdb",
    "report": "turn a trace into a page that replays it",
    "lab": "run an experiment and plot it",
    "exercise": "start a kernel exercise, or check and grade one",
    "bench": "measure what a fault costs, here and on Linux",
    "doctor": "check that this machine has what Faultline needs",
}


def main(argv: list[str]) -> int:
    open_standard_streams()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    try:
        status = dispatch(argv)
        sys.stdout.flush()
        return status
    except Interrupted as interruption:
        return interruption.status
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return BROKEN_PIPE
    except Failure as failure:
        complain(str(failure))
        return failure.status
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return FAILED
    except ModuleNotFoundError as error:
        complain(f"the Python module {error.name} is missing; see `faultline doctor`")
        return FAILED


def open_standard_streams() -> None:
    """If the caller closed one, the next file that we open would be taken for it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.stdout = sys.stdout or open(1, "w")
    sys.stderr = sys.stderr or open(2, "w")


def interrupt(number: int, _frame: object) -> None:
    raise Interrupted(number)


def dispatch(argv: list[str]) -> int:
    if not argv:
        print(usage(), file=sys.stderr)
        return UsageError.status
    name, arguments = argv[0], argv[1:]
    if name == "help" and arguments:
        name, arguments = arguments[0], ["--help"]
    if name in ("help", "-h", "--help"):
        print(usage())
        return 0
    if name == "--version":
        print("faultline", version())
        return 0
    if name not in available():
        raise UsageError(f"unknown command '{name}'; choose from {', '.join(available())}")
    status: int = importlib.import_module(f".{name}.command", __package__).main(arguments)
    return status


def available() -> list[str]:
    return [name for name in SUBCOMMANDS if importlib.util.find_spec(f".{name}", __package__)]


def usage() -> str:
    rows = "".join(f"  {name:10}{SUBCOMMANDS[name]}\n" for name in available())
    return (f"usage: faultline COMMAND [ARGUMENT...]\n\n{rows}\n"
            "Each takes --help. To begin, try: faultline run")
