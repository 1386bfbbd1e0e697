"""`faultline debug` as a command: its endings, its terminal, and where its files may be."""
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

from debugging import SOURCE, batch, find, subject  # noqa: F401
from harness import FAULTLINE, ROOT, TIMEOUT


@pytest.fixture
def scratch(tmp_path):
    """An environment whose runs must leave neither a file nor a process behind."""
    folder = tmp_path / "t m p"
    folder.mkdir()
    yield os.environ | {"TMPDIR": str(folder), "TERM": "dumb", "HOME": str(tmp_path)}
    assert not list(folder.iterdir())
    for process in Path("/proc").glob("[0-9]*/cwd"):
        assert str(folder) not in os.path.realpath(process)


def on_terminal(environment, *arguments):
    gdb = pexpect.spawn(str(FAULTLINE), ["debug", "--timeout", str(TIMEOUT), *map(str, arguments)],
                        env=environment, encoding="utf-8", timeout=TIMEOUT)
    gdb.expect_exact("(gdb) ")
    return gdb


def status(gdb):
    gdb.sendline("quit")
    gdb.expect(pexpect.EOF)
    gdb.close()
    return gdb.exitstatus


def test_a_catch_that_never_fires(subject, scratch):  # noqa: F811
    run = batch("vm catch swap-in; continue; vm step", "--add", subject, "--", "subject", "echo",
                input="!", env=scratch)
    assert run["continue"].startswith("!\n[Inferior 1 (process 1) exited normally]")
    assert "stopped for good" in run["vm step"] and run.status == 1


def test_a_command_that_does_not_start(scratch):
    run = batch("continue", "--", "nothing", env=scratch)
    assert "nothing: command not found" in run.text and run.status == 127


def test_a_time_out(scratch):
    run = batch("continue", "--timeout", "0.5", "--", "thrash", "-d", "1000s", env=scratch)
    assert "timed out" in run.text and run.status == 124


@pytest.mark.parametrize("arguments, complaint", [
    ("--wait --batch", "no effect"), ("--gdbinit x", "goes with --wait"),
    ("--wait --gdbinit /dev/null", "exists already"), ("--reverse --grub -- true", "--grub"),
    ("--checked --optimised", "choose one"), ("--reverse", "needs a command")])
def test_wrong_usage(faultline, arguments, complaint):
    run = faultline("debug", *arguments.split())
    assert run.status == 2 and complaint in run.stderr


def test_the_shell_and_gdb_share_a_terminal(scratch):
    gdb = on_terminal(scratch)
    gdb.sendline("vm catch process echo")
    gdb.sendline("continue")
    gdb.expect(r"[$#>] ")
    gdb.sendline("echo one two")
    gdb.expect(r"Page fault in pid \d+ \(echo\)")
    gdb.expect_exact("(gdb) ")
    gdb.sendline("vm catch off")
    gdb.sendline("continue")
    gdb.expect_exact("one two")
    gdb.sendline("sleep 1000")
    gdb.expect_exact("sleep 1000")
    gdb.sendintr()
    gdb.expect_exact("(gdb) ")
    gdb.sendline("vm ps")
    gdb.expect(r"sh +\w+ +\d+")
    assert status(gdb) == 0


def test_waiting_for_another_gdb(tmp_path, scratch):
    script = tmp_path / "my script"
    with subprocess.Popen([FAULTLINE, "debug", "--wait", "--gdbinit", script, "--timeout", "100",
                           "--", "echo", "hi"], env=scratch, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as waiting:
        command = shlex.split(find("waiting for: (.*)", waiting.stderr.readline()))
        gdb = subprocess.run([*command, "-nx", "-batch", "-ex", "vm catch", "-ex", "continue",
                              "-ex", "detach"], capture_output=True, text=True, timeout=TIMEOUT)
        assert "Step 1 of 6: trap" in gdb.stdout
        assert waiting.communicate()[0] == "hi\n" and waiting.returncode == 0
    assert not script.exists()


def test_ctrl_c_ends_a_batch(scratch):
    with subprocess.Popen([FAULTLINE, "debug", "--batch", "--ex", "continue", "--timeout",
                           str(TIMEOUT), "--", "thrash", "-d", "1000s"], env=scratch, text=True,
                          stdout=subprocess.PIPE) as running:
        assert any(line.startswith("thrash:") for line in running.stdout)
        running.send_signal(signal.SIGINT)
        assert running.wait(TIMEOUT) == 130


def test_an_installation_and_names_with_spaces(tmp_path, scratch):
    prefix, source = tmp_path / "a prefix", tmp_path / "it's my long program.c"
    subprocess.run([sys.executable, "-B", ROOT / "tools/ship/install.py", "install",
                    scratch.pop("FAULTLINE_BUILD")], check=True,
                   env=scratch | {"DESTDIR": str(prefix), "PREFIX": "/"})
    shutil.copy(SOURCE, source)
    run = batch("break store; continue; vm catch &x; continue; info source; bt",
                "--add", source, "--", source.stem, program=prefix / "bin/faultline", env=scratch)
    assert "int doubled = 2 * value;" in run["continue"]
    assert f"Located in {prefix}/lib/faultline/mm/fault.c" in run["info source"]
    assert "value=21" in run["bt"] and run.status == 0
