"""`faultline run` on a terminal. Without a command, that terminal is the guest's serial port."""
import os
import re
import shlex
import signal
import subprocess
import termios

import pexpect
import pytest

from harness import FAULTLINE, ROOT, TIMEOUT

USES_TERMINAL = ROOT / "tests/samples/terminal.c"


def test_a_glibc_program_reads_one_key_from_the_serial_port(shell):
    session = shell("--add", USES_TERMINAL)
    session.send("terminal key; echo status $?\r")
    session.expect(r"25 rows of 80 columns\s+press a key\r*\n")
    session.send("a")
    assert session.until_prompt().splitlines() == ["read 97", "status 0"]


def test_a_glibc_command_sees_the_hosts_terminal():
    command = [str(FAULTLINE), "run", "--add", str(USES_TERMINAL), "--", "terminal"]
    said, status = pexpect.run(shlex.join(command), dimensions=(31, 97), withexitstatus=True,
                               encoding="utf-8", timeout=TIMEOUT)
    assert status == 0 and said.endswith(" sees 31 rows of 97 columns\r\n"), said


def test_ctrl_c_goes_to_the_guest_and_the_announced_key_quits(shell, guest_program):
    session = shell("--add", guest_program("puppet"))
    assert "Ctrl-]" in session.greeting
    session.send("puppet spin\r")
    session.expect_exact("spinning")
    session.sendcontrol("c")
    session.until_prompt()
    assert session.run("echo alive").strip() == "alive"
    session.send("vmtop\r")
    session.expect_exact("\x1b[?25l")
    session.sendcontrol("]")
    assert session.until_exit() == 0
    assert "\x1b[?25h" in session.before, "the cursor is left hidden"


@pytest.mark.parametrize("ending", ["poweroff", "signal"])
def test_the_terminal_is_restored(ending):
    keyboard, terminal = os.openpty()
    before = termios.tcgetattr(terminal)
    with subprocess.Popen([FAULTLINE, "run", "--timeout", str(TIMEOUT)], stdin=terminal,
                          stdout=subprocess.PIPE) as process:
        process.stdout.read(1)
        assert termios.tcgetattr(terminal) != before
        if ending == "signal":
            process.terminate()
        else:
            os.write(keyboard, b"poweroff\r")
        assert process.wait() == (128 + signal.SIGTERM if ending == "signal" else 0)
    assert termios.tcgetattr(terminal) == before
    os.close(keyboard)
    os.close(terminal)


def test_a_piped_script_runs_whole_and_ends_the_shell(faultline):
    script = "\n".join(f"echo line {number} {'x' * 60}" for number in range(100))
    run = faultline("run", "--grub", stdin=script.encode()).ok()
    assert re.findall(r"^line (\d+) x{60}$", run.stdout, re.MULTILINE) == list(map(str, range(100)))
    assert not re.search("SeaBIOS|GRUB|\r|\x1bc", run.stdout)
