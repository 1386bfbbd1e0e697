"""Fixtures for all tests. A typical one boots the kernel for a single command:

    def test_sweep(guest, guest_program):
        run = guest("sweep", "64", options="frames=32", add=[guest_program("sweep")]).ok()
        assert run.stats["page_outs"] == 0
"""
import functools
import os
import subprocess
from pathlib import Path

import pytest

from harness import FAULTLINE, ROOT, TIMEOUT, Run, Shell
from faultline_cli import launch, tree
from faultline_cli.machine import Machine


def pytest_sessionstart():
    """Build once, and not again for each command. `make test` has done it already."""
    if "FAULTLINE_BUILD" not in os.environ:
        subprocess.run(["make", "-s", "-j2", "all"], cwd=ROOT, check=True)
    os.environ["FAULTLINE_BUILD"] = str(tree.build_folder())


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and reporter.stats and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(outcome, ()))
                                  for outcome in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")


@pytest.fixture(scope="session")
def guest():
    """guest(COMMAND, ARG..., options="KEY=VALUE ...", add=[PATH], stdin=b"") gives a Run.

    Other keywords are those of Machine: memory_mib, shift, grub, swap_disk, trace, record...
    """
    def run(*command, options=(), add=(), stdin=b"", timeout=TIMEOUT, **machine):
        words = options.split() if isinstance(options, str) else options
        result = launch.capture(Machine([str(word) for word in command], words,
                                        [Path(path) for path in add], timeout=timeout, **machine),
                                stdin)
        stderr = result.stderr.decode(errors="replace") + result.problem
        return Run(result.status, result.stdout, stderr, result.stats)
    return run


@pytest.fixture(scope="session")
def faultline():
    """faultline(ARG..., stdin=b"") runs the command as a user would, and gives a Run."""
    def run(*arguments, stdin=b"", program=FAULTLINE, timeout=TIMEOUT, **keywords):
        words = [word if isinstance(word, bytes) else str(word) for word in arguments]
        done = subprocess.run([program, *words], input=stdin, capture_output=True,
                              timeout=timeout, **keywords)
        return Run(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
    return run


@pytest.fixture(scope="session")
def built():
    """built(NAME) makes a file of the build folder and gives its path."""
    @functools.cache
    def make(name):
        tree.make(name)
        return tree.build_folder() / name
    return make


@pytest.fixture(scope="session")
def guest_program(built):
    """guest_program(NAME) is tests/guest/NAME.c, built with our own C library."""
    return lambda name: built(f"tests/guest/{name}")


@pytest.fixture(scope="session")
def linux_program(built):
    """linux_program(NAME) is tests/linux/NAME.c, built with static glibc."""
    return lambda name: built(f"tests/linux/{name}")


@pytest.fixture
def shell():
    """shell(ARG...) starts `faultline run ARG...` on a terminal, and gives a Shell."""
    shells = []

    def start(*arguments):
        shells.append(Shell(*arguments))
        return shells[-1]
    yield start
    for each in shells:
        each.close(force=True)
