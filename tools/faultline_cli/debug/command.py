"""faultline debug: run under gdb, stopped before the program's first instruction."""
import argparse
import contextlib
import dataclasses
import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from ..arguments import Parser
from ..emulator.outputs import Outputs
from ..emulator.qemu import Qemu
from ..emulator.relay import Streams
from ..errors import Failure, Interrupted, UsageError, complain
from ..machine import Machine, Result
from ..run import command as run
from ..tree import ROOT, build_folder
from . import replay as debug_replay
from .proxy import PAUSE_AT_SHUTDOWN, QEMU_ARGUMENTS, Proxy
from .relay import DebugRelay, DebugTerminalRelay

DESCRIPTION = """\
Start the machine and gdb together, stopped before the program's first instruction.
In gdb, `help vm` lists the commands that catch a page fault and follow it."""
EPILOG = """\
examples:
  faultline debug --add prog.c -- /prog
  faultline debug --batch --ex 'vm catch &x' --ex continue --ex bt --add prog.c -- /prog
  faultline debug --reverse frames=32 -- thrash -s 256K

exit status: as for `faultline run` if the command ended and failed; otherwise gdb's,
which with --batch is 1 if the last gdb command failed"""


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    machine = dataclasses.replace(run.machine_from(arguments), debug=True,
                                  checked=not arguments.optimised)
    if not arguments.wait and not shutil.which(gdb_program()):
        raise Failure(f"{gdb_program()} is not installed; see `faultline doctor`")
    if not arguments.reverse:
        return debug(machine, Outputs(machine), arguments)
    with debug_replay.recorded(machine) as (replay, status):
        gdb_status = debug(replay, Outputs(Machine()), arguments)
        return status or gdb_status


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser("debug", usage=run.USAGE, description=DESCRIPTION, epilog=EPILOG)
    add = parser.add_argument
    add("--ex", action="append", default=[], metavar="COMMAND",
        help="run a gdb command once the program is stopped; repeatable")
    add("--batch", action="store_true", help="quit after the --ex commands")
    add("--reverse", action="store_true",
        help="record the whole run, then debug its replay, where reverse-continue works")
    add("--boot", action="store_true",
        help="stop at the start of the kernel, before its first page fault")
    add("--optimised", "--optimized", action="store_true",
        help="debug the optimised kernel that `faultline run` boots, not the checked one")
    add("--wait", action="store_true", help="don't start gdb: wait for one, on a Unix socket")
    add("--gdbinit", type=Path, metavar="FILE",
        help="with --wait: where to write the script that connects gdb, for an editor")
    run.add_arguments(parser)
    arguments = run.parse(parser, argv)
    if arguments.optimised and arguments.checked:
        raise UsageError("choose one of --checked and --optimised")
    if arguments.wait and (arguments.ex or arguments.batch):
        raise UsageError("--wait starts no gdb, so --ex and --batch would have no effect")
    if arguments.gdbinit and not arguments.wait:
        raise UsageError("--gdbinit goes with --wait")
    if arguments.gdbinit and os.path.lexists(arguments.gdbinit):
        raise UsageError(f"--gdbinit {arguments.gdbinit}: exists already")
    return arguments


def gdb_program() -> str:
    """On a host that isn't x86, only gdb-multiarch knows the i386."""
    return os.environ.get("GDB") or ("gdb-multiarch" if shutil.which("gdb-multiarch") else "gdb")


def debug(machine: Machine, outputs: Outputs, arguments: argparse.Namespace) -> int:
    machine = dataclasses.replace(machine, qemu_arguments=[
        *machine.qemu_arguments, *QEMU_ARGUMENTS, *PAUSE_AT_SHUTDOWN * (not arguments.reverse)])
    # Piped input is the guest's, unless gdb reads its commands there.
    gdb_reads_input = not (arguments.batch or arguments.wait)
    with (outputs, Qemu(machine) as qemu, Proxy(qemu, arguments.reverse) as proxy,
          open(os.devnull, "rb") as nothing):
        guest_reads_input = not arguments.reverse and (os.isatty(0) or not gdb_reads_input)
        streams = Streams(stdin=0 if guest_reads_input else nothing.fileno())
        relay_type = DebugRelay if machine.command else DebugTerminalRelay
        relay = relay_type(qemu, streams, outputs.receivers)
        script = start_script(qemu, proxy, arguments.boot)
        try:
            if arguments.wait:
                with offered(script, arguments.gdbinit):
                    result, gdb_status = relay.serve(proxy, None), 0
            else:
                with started_gdb(script, arguments) as gdb:
                    result = relay.serve(proxy, gdb)
                    gdb_status = 0 if result.ending == "timeout" else gdb.wait()
        except Interrupted as interruption:
            outputs.finish(Result(interruption.status, "interrupted"))
            raise
        outputs.finish(result)
    if result.problem:
        complain(result.problem)
    if machine.stats and not result.stats and result.ending != "refused":
        complain(f"{machine.stats} was not written: the command didn't run to its end")
    return result.status or (gdb_status if gdb_status >= 0 else 128 - gdb_status)


def start_script(qemu: Qemu, proxy: Proxy, at_boot: bool) -> Path:
    """A gdb script that loads the extension, connects, and runs up to the program."""
    settings = {
        "socket": str(proxy.path), "root": str(ROOT), "build": str(build_folder()),
        "added": {name: str(path.resolve()) for name, path in qemu.files.items()},
        "kernel_file": str(qemu.kernel), "replay": proxy.is_replay, "at_boot": at_boot}
    script = qemu.scratch / "gdbinit"
    script.write_text(f"python import sys; sys.path.insert(0, {ascii(str(ROOT / 'tools/gdb'))})\n"
                      "python import faultline_gdb.session\n"
                      f"python faultline_gdb.session.start(**{ascii(settings)})\n")
    return script


@contextlib.contextmanager
def offered(script: Path, copy: Path | None) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if copy:
            with copy.open("x") as file:
                stack.callback(copy.unlink, missing_ok=True)
                file.write(script.read_text())
        complain(f"waiting for: {shlex.join([gdb_program(), '-q', '-x', str(copy or script)])}")
        yield


@contextlib.contextmanager
def started_gdb(script: Path, arguments: argparse.Namespace) -> Iterator["subprocess.Popen[bytes]"]:
    command = [gdb_program(), "-q", *["-nx", "-batch"] * arguments.batch, "-x", str(script)]
    command += [word for line in arguments.ex for word in ("-ex", line)]
    sys.stdout.flush()
    with subprocess.Popen(command, stdin=subprocess.DEVNULL if arguments.batch else None) as gdb:
        # At gdb's prompt Ctrl-C is gdb's alone. In a batch it ends everything.
        handler = signal.getsignal(signal.SIGINT)
        if not arguments.batch:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            yield gdb
        finally:
            signal.signal(signal.SIGINT, handler)
            if not arguments.batch:
                gdb.terminate()  # which lets it put the terminal back
                with contextlib.suppress(subprocess.TimeoutExpired):
                    gdb.wait(1)
            gdb.kill()
