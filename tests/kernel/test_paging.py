"""The programs in tests/guest, which look inside the memory system with vmctl."""
import random
import re

import pytest

from case_runner import run_cases


@pytest.mark.parametrize("name", ["demand", "shared", "races", "buffering"])
def test_cases(guest, guest_program, name):
    run_cases(guest, guest_program(name))


def test_scheduling(guest, guest_program):
    """A slow CPU makes the seconds of spinning cheap."""
    run_cases(guest, guest_program("scheduling"), shift=6)


def test_injected_failures(guest, guest_program):
    assert run_cases(guest, guest_program("failures")).stats["io_errors"] > 0


def test_storage(guest, guest_program):
    run_cases(guest, guest_program("storage"), options="frames=256 swap.size=1M", memory_mib=16)


def test_exhaustion(guest, guest_program):
    run = run_cases(guest, guest_program("exhaustion"), options="swap.size=1M", memory_mib=64,
                    shift=3)
    assert re.search("out of memory", run.stderr, re.IGNORECASE)


@pytest.mark.parametrize("options", ["swap.size=0", "swap.size=1M"])
def test_the_shell_survives_exhaustion(shell, guest_program, options):
    session = shell("--add", guest_program("glutton"), "frames=32", "swap.latency=0", options)
    for _ in range(2):
        assert "out of memory" in session.run("glutton").lower()
        assert session.run("echo alive").strip() == "alive"
    session.sendline("poweroff")
    assert session.until_exit() == 0


@pytest.mark.parametrize("grub", [False, True])
def test_modules_are_intact_after_exhaustion(guest, guest_program, tmp_path, grub):
    """The boot loader's memory map calls the modules free, wherever it has put them."""
    witness = tmp_path / "witness"
    witness.write_bytes(random.Random(1).randbytes(300_000))
    run = guest("glutton", "cat", "witness", options="frames=1024 swap.latency=0", memory_mib=32,
                grub=grub, add=[guest_program("glutton"), witness]).ok()
    assert run.stats["oom_kills"] >= 1
    assert run.stdout_bytes == witness.read_bytes()
