"""Boots an experiment's machines, several at once, and shows how far it has got."""
import argparse
import json
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from .. import launch
from ..emulator.qemu import Qemu
from ..errors import Failure, UsageError
from ..machine import Machine, Result
from .findings import Row

TIMEOUT = 1800


def json_lines(result: Result) -> list[Row]:
    return [json.loads(line) for line in result.stdout.splitlines()]


class Lab:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.started: list[Qemu] = []
        self.abandoned = False

    def options(self, *defaults: str, varied: Sequence[str] = ()) -> list[str]:
        """The experiment's kernel options, overridden by the user's. It sets `varied` itself."""
        values = dict(word.split("=", 1) for word in (*defaults, *self.arguments.options))
        for key in varied:
            if key in values:
                raise UsageError(f"{key}={values[key]}: {self.arguments.name} varies {key} itself")
        return [f"{key}={value}" for key, value in values.items()]

    def run(self, machines: Sequence[Machine]) -> list[Result]:
        """Each machine's result, in order. The first that fails ends the experiment."""
        results: list[Result] = []
        with ThreadPoolExecutor(self.arguments.parallel) as pool:
            try:
                self.show_progress(0, len(machines))
                for result in pool.map(self.run_one, machines):
                    results.append(result)
                    self.show_progress(len(results), len(machines))
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                self.abandon()
                raise
            finally:
                if sys.stderr.isatty():
                    print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        return results

    def run_one(self, machine: Machine) -> Result:
        result = launch.capture(replace(machine, timeout=TIMEOUT), started=self.note_start)
        why = (result.stderr.decode(errors="replace") + result.problem).strip()
        if result.ending == "refused":
            raise (Failure if result.status == Failure.status else UsageError)(
                why.removeprefix("faultline: "))
        if result.status:
            raise Failure(f"`{' '.join(machine.command)}` with {' '.join(machine.options)} ended "
                          f"with status {result.status}\n{why}".strip())
        return result

    def note_start(self, qemu: Qemu) -> None:
        self.started.append(qemu)
        if self.abandoned:
            qemu.process.kill()

    def abandon(self) -> None:
        self.abandoned = True
        for qemu in self.started:
            qemu.process.kill()

    def show_progress(self, done: int, total: int) -> None:
        """A terminal gets one line that changes, and a log gets a line for each quarter."""
        text = f"{self.arguments.name}: {done} of {total} runs"
        if sys.stderr.isatty():
            print(f"\r{text}", end="", file=sys.stderr, flush=True)
        elif done and done * 4 // total > (done - 1) * 4 // total:
            print(text, file=sys.stderr, flush=True)
