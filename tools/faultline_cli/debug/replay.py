"""Record a run with QEMU, so that gdb can move both ways in its replay.

QEMU logs every interrupt and input against the count of instructions. To go back, it loads a
snapshot of the start and runs forward again.
"""
import contextlib
import dataclasses
import subprocess
from collections.abc import Iterator

from ..emulator.outputs import Outputs
from ..emulator.qemu import Qemu
from ..emulator.relay import Stop, Streams
from ..errors import Failure, Interrupted, UsageError, complain
from ..machine import Machine, Result
from ..tree import run_tool
from .relay import LineRelay

LOG = "replay.log"
SNAPSHOTS = "snapshots.qcow2"
INPUT_AT_ONCE = 12


class Recorder(Qemu):
    def start(self, arguments: list[str], guard: "subprocess.Popen[bytes]") -> None:
        made = run_tool(["qemu-img", "create", "-q", "-f", "qcow2", SNAPSHOTS, "1M"], self.scratch)
        if made.returncode:
            raise Failure(made.stdout.strip())
        super().start(arguments, guard)


class RecordingRelay(LineRelay):
    def on_want_input(self, payload: bytes) -> None:
        """While it records, QEMU drops whatever doesn't fit in the serial port's buffer."""
        super().on_want_input(payload)
        self.wanted = min(self.wanted, INPUT_AT_ONCE)

    def on_exit(self, payload: bytes) -> None:
        """The machine can't power itself off."""
        super().on_exit(payload)
        assert self.result
        raise Stop(self.result)


def with_log(machine: Machine, mode: str, folder: str) -> Machine:
    """QEMU 7.2's replay is delicate. It hangs with sleep=off or without blkreplay, and deadlocks
    when it resets the vAPIC. It also replays a power-off early, so the machine gets no ACPI."""
    return dataclasses.replace(
        machine, icount=f"rr={mode},rrfile={folder}/{LOG},rrsnapshot=start",
        qemu_arguments=["-drive", f"file={folder}/{SNAPSHOTS},format=qcow2,if=none,id=snapshots",
                        "-drive", "driver=blkreplay,image=snapshots,if=none,id=replayed",
                        "-global", "apic-common.vapic=off", "-machine", "acpi=off"])


@contextlib.contextmanager
def recorded(machine: Machine) -> Iterator[tuple[Machine, int]]:
    """Run the machine to its end, and give the machine that replays it and the status."""
    if not machine.command:
        raise UsageError("--reverse needs a command, after --; for several, use sh -c")
    for flag, used in (("--grub", machine.grub), ("--swap-disk", machine.swap_disk),
                       ("--realtime", machine.shift is None)):
        if used:
            raise UsageError(f"--reverse can't replay a run with {flag}")
    with contextlib.ExitStack() as stack:
        with Outputs(machine) as outputs:
            qemu = stack.enter_context(Recorder(with_log(machine, "record", ".")))
            result = record(qemu, outputs)
            outputs.finish(result)
        again = dataclasses.replace(machine, add=list(qemu.added.values()), stats=None)
        status = 0 if result.ending in ("interrupted", "timeout") else result.status
        yield with_log(again, "replay", f"../{qemu.scratch.name}"), status


def record(qemu: Qemu, outputs: Outputs) -> Result:
    complain("recording the run; gdb starts when it ends, or at Ctrl-C")
    relay = RecordingRelay(qemu, Streams(), outputs.receivers)
    try:
        result = relay.run()
    except Interrupted as interruption:
        if interruption.status != 130:
            raise
        result = Result(interruption.status, "interrupted")
    relay.deadline = None
    relay.end_line()
    if result.ending == "refused":
        failure = Failure("the command didn't start, so there is nothing to replay")
        failure.status = result.status
        raise failure
    if result.problem:
        complain(result.problem)
    qemu.process.terminate()  # It finishes the log on its way out.
    with contextlib.suppress(subprocess.TimeoutExpired):
        qemu.process.wait(5)
    qemu.process.kill()
    return result
