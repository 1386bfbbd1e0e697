"""A student's mistakes in a program: what `faultline run` and `explain` say about them."""
import re
import shlex
import signal
import subprocess

import pexpect
import pytest

from faultline_cli.emulator.compiler import compile_program
from harness import FAULTLINE, ROOT, TIMEOUT

SOURCE = ROOT / "tests/samples/mistakes.c"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return compile_program([SOURCE], tmp_path_factory.mktemp("program") / "mistakes")


def place(function, comment):
    """A pattern for a backtrace's mention of the line that has this comment."""
    text = SOURCE.read_text()
    line = len(text[:text.index(f"/* {comment} */")].splitlines())
    return rf"{function} \(\S*mistakes.c:{line}\)"


@pytest.mark.parametrize("mistake, number, calls", [
    ("null", signal.SIGSEGV, [place("store", "null"), place("main", "calls store")]),
    ("library", signal.SIGSEGV, [r"\w*strlen\w*", place("main", "library")]),
    ("division", signal.SIGFPE, [place("main", "division")]),
    ("pointer", signal.SIGSEGV, ["no function, at 0x00000000", place("main", "pointer")]),
    ("assertion", signal.SIGABRT, [r"\w*assert\w*", place("main", "assertion")]),
    ("recursion", signal.SIGSEGV, ["recurse .*", place("recurse", "recursion") + r", \d+ times"]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_crash_names_function_file_and_line(guest, program, mistake, number, calls):
    run = guest("/mistakes", mistake, add=[program], options="frames=16 swap.latency=0")
    assert run.status == 128 + number
    assert re.search("\n  in " + "\n  called from ".join(calls), run.stderr), run.stderr


def test_the_suggested_command_stops_there(faultline):
    run = faultline("run", "--add", SOURCE, "--", "/mistakes", "null", "a b", "null", cwd=ROOT)
    _, subcommand, *rest = shlex.split(re.search(r"in gdb:\n(.*)", run.stderr)[1])
    assert rest[-3:] == ["null", "a b", "null"]
    assert re.search(place("<store.*>", "null"), faultline(subcommand, "--batch", *rest).stdout)


def test_in_the_shell_the_calls_come_before_the_prompt(shell, program):
    said = shell("--add", program).run("mistakes null")
    assert re.search(r"segmentation fault.*\n  in " + place("store", "null"), said)
    assert "\0" not in said


@pytest.mark.parametrize("redirection, expected", [
    ("", "isatty 1 1"), ("2>/dev/null", "isatty 1 0"), ("| cat", None)])
def test_output_to_a_terminal_survives_a_crash(program, redirection, expected):
    script = f'"$0" run --add "$1" -- /mistakes null {redirection}'
    said = pexpect.run(shlex.join(["sh", "-c", script, str(FAULTLINE), str(program)]),
                       timeout=TIMEOUT, encoding="utf-8")
    assert said.startswith(f"{expected}\r\n") if expected else "isatty" not in said


@pytest.mark.parametrize("mistake, doing", [
    ("spin", r"was running\n  in spin \(\S*mistakes.c:\d+\)\n  called from main"),
    ("input", r"(?s)for standard input, in the system call read.*" + place("main", "input")),
], ids=["spin", "input"])
def test_a_time_out_says_what_the_program_was_doing(program, mistake, doing):
    """On a slow host the time may run out before the program gets there. Then we allow more."""
    for seconds in ("2", "8", "30"):
        with subprocess.Popen([FAULTLINE, "run", "--timeout", seconds, "--add", program, "--",
                               "/mistakes", mistake], stdin=subprocess.PIPE, text=True,
                              stderr=subprocess.PIPE) as process:
            said = process.stderr.read()
            assert process.wait() == 124
        if re.search(doing, said):
            return
    pytest.fail(said)


@pytest.mark.parametrize("mistake, named", [
    ("thread", "clone (for threads)"), ("semaphore", "link (for hard links and sem_open)"),
    ("mount", "mount"), ("harmless", None), ("status", None)])
def test_a_failure_after_an_unsupported_call_names_it(guest, program, mistake, named):
    said = guest("/mistakes", mistake, add=[program]).stderr
    assert f"the system call {named}, which Faultline does not" in said if named else not said


def test_an_out_of_memory_kill_says_what_to_do(guest, program):
    run = guest("/mistakes", "memory", add=[program], memory_mib=16, options="swap.latency=0")
    assert run.status == 128 + signal.SIGKILL
    assert re.search(r"out of memory.*killed pid(.*\n)+.*--mem", run.stderr)


def test_explain_names_the_function_and_the_variable(guest, program):
    said = guest("explain", "/mistakes", "table", add=[program]).ok().stderr
    assert re.search(r"write to \w+ \(table\+8192\) by the instruction at \w+ \(in fill_table\)",
                     said)


@pytest.mark.parametrize("line, steps_in_output, own_output", [
    ("explain echo hi | cat", True, True),
    ("explain echo hi >/dev/null", False, False),
    ("explain echo hi 2>/dev/null", False, True),
    ("explain echo hi 2>&1 >/dev/null | cat", True, False),
    ("explain sh -c 'echo hi; true' | cat", True, True),
])
def test_explain_obeys_redirection(guest, line, steps_in_output, own_output):
    run = guest("sh", "-c", line).ok()
    assert run.stderr == ""
    assert ("6 restart" in run.stdout, "hi" in run.stdout.split()) == (steps_in_output, own_output)


def test_explain_loses_no_step_in_a_full_pipe(guest):
    run = guest("sh", "-c", "explain thrash -s 512K | cat", options="frames=16").ok()
    assert run.stdout.count(" 1 trap ") == run.stdout.count(" 6 restart ") > 128


def test_explain_stops_when_its_reader_has_gone(guest):
    run = guest("sh", "-c", "explain thrash -s 1M -d 999s | true", options="frames=32").ok()
    assert run.stats["faults"] < 200
