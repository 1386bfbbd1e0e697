"""Boot a machine and see its run through. Any number of threads may each do so at once.

    result = capture(Machine(command=["thrash"], options=["frames=64"], timeout=60))
    print(result.stats["faults"])
"""
import signal
import tempfile
from collections.abc import Callable

from .emulator.outputs import Outputs
from .emulator.qemu import Qemu
from .emulator.relay import Relay, Streams
from .emulator.terminal import TerminalRelay
from .errors import FAILED, Failure, Interrupted
from .machine import Machine, Result


def run(machine: Machine, streams: Streams = Streams(),
        started: Callable[[Qemu], None] | None = None) -> Result:
    """Raises Failure if QEMU can't be started. `started` is called as soon as it has been."""
    with Outputs(machine) as outputs, Qemu(machine, streams) as qemu:
        relay = (Relay if machine.command else TerminalRelay)(qemu, streams, outputs.receivers)
        if started:
            started(qemu)
        try:
            result = relay.run()
        except Interrupted as interruption:
            outputs.finish(Result(interruption.status, "interrupted"))
            if interruption.status == 128 + signal.SIGINT:
                interruption.doing = "\n".join(relay.doing())
            raise
        except Failure as failure:
            result = Result(FAILED, "crash", str(failure))
        outputs.finish(result)
        return result


def capture(machine: Machine, stdin: bytes = b"",
            started: Callable[[Qemu], None] | None = None) -> Result:
    """As `run`, but with the input given and the output in the result."""
    with (tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as stdout,
          tempfile.TemporaryFile() as stderr):
        source.write(stdin)
        source.seek(0)
        result = run(machine, Streams(source.fileno(), stdout.fileno(), stderr.fileno()), started)
        stdout.seek(0)
        stderr.seek(0)
        result.stdout, result.stderr = stdout.read(), stderr.read()
        return result
