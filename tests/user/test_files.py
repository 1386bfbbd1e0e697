"""Files as the shell and its commands use them."""
import subprocess

import pytest

from screen import Screen

# Each line prints what it does in a POSIX shell with GNU's tools.
SESSION = [
    ("cd /tmp; echo one > f; echo two >> f; echo three 2>> f >&2; cat f", "one\ntwo\nthree"),
    ("echo short > f; cat < f", "short"),
    ("mkdir -p a/b/c a/b; cd a/b; pwd; ls; cd ../..", "/tmp/a/b\nc"),
    ("mkdir a 2> /dev/null; echo $?; cd f 2> /dev/null; echo $?; pwd", "1\n1\n/tmp"),
    ("echo x > a/b/.x; rm a 2> /dev/null; echo $?; rm -r a; ls", "1\nf"),
    ("rm -r . 2> /dev/null; echo $?; rm -f missing f; echo $?; ls", "1\n0"),
    ("echo 1 > f; echo 2 >> f; echo -n 3 >> f; head -2 f; head -c 1 f; head -n 9 < f; echo",
     "1\n2\n11\n2\n3"),
    ("head -n 1 f f", "==> f <==\n1\n\n==> f <==\n1"),
    ("cat f >> f 2> /dev/null; echo $?; grep -c '' f", "1\n3"),
    ("grep 4 f; echo $?; grep 1 f missing 2> /dev/null; echo $?", "1\nf:1\n2"),
    ("sleep 100 & sleep 100 | sleep 100 & kill -9 %2 %1; wait %2; echo $?; wait %1; echo $?",
     "137\n137"),
    ("kill %7 2> /dev/null; echo $?", "1"),
    ("grep -c '^Vm[RS]' /proc/self/status", "4"),
]
LINES = ["", "a", "aa", "ab", "Ab", "b", "a+b", "a.b", "a|b", "*a", "VmRSS:\t 12 kB", "x]y", "$5",
         "caf\u00e9", "a" * 5000 + "b"]
SEARCHES = ["a", "-v a", "-i '^AB$'", "-n '^$'", "-c 'a*'", "'^a*$'", "'a.b'", "-F a.b", r"'a\.b'",
            "'a+b'", "-E 'a+b'", r"'^a\+$'", "-E '^aa?b$|kB'", r"'^b\|y$'", "'a|b'", "'*a'",
            "'[]]'", "'[^a-z]$'", "'[[:digit:]][[:space:]]'", "'$5'", "-c 'a*a*a*a*a*a*c'",
            "-n -A1 '^ab\\|^a.b'", "\u00e9"]


def test_a_session(guest):
    run = guest("sh", "-c", "\n".join(line for line, _ in SESSION), options="frames=24").ok()
    assert (run.stdout, run.stderr) == ("".join(output + "\n" for _, output in SESSION), "")


def test_grep_agrees_with_the_hosts(guest, tmp_path):
    (tmp_path / "text").write_text("\n".join(LINES), encoding="utf-8")
    script = "".join(f"grep {search} text; echo status $?\n" for search in SEARCHES)
    due = subprocess.run(["sh", "-c", "export LC_ALL=C\n" + script], cwd=tmp_path, check=True,
                         capture_output=True).stdout
    assert guest("sh", "-c", script, add=[tmp_path / "text"]).ok().stdout_bytes == due


def test_grep_refuses_what_it_would_misread(guest):
    mistakes = {"-E '(a|b)c'": "groups", "'[a'": "without a ']'", r"'\w'": r"'\w'",
                "'[[:word:]]'": "unknown class"}
    run = guest("sh", "-c", "".join(f"grep {words} /dev/null; echo $?;" for words in mistakes))
    assert run.stdout == "2\n" * len(mistakes)
    for message, line in zip(mistakes.values(), run.stderr.splitlines(), strict=True):
        assert message in line


def test_a_given_file_grows_without_harming_the_next(guest, tmp_path):
    """In the boot module, `second` starts in the page where `first` ends."""
    first, second = b"1" * 5000, b"2" * 5000
    (tmp_path / "first").write_bytes(first)
    (tmp_path / "second").write_bytes(second)
    run = guest("sh", "-c", "cat second >> first; thrash -s 256K > /dev/null; cat first second",
                options="frames=16", add=sorted(tmp_path.iterdir())).ok()
    assert run.stdout_bytes == first + second + second


@pytest.mark.parametrize("options", ["swap.size=0", "swap.size=1M"])
def test_files_never_starve_the_shell(guest, options):
    run = guest("sh", "-c", "cat /dev/zero > big; echo more > other; ls | grep big; rm big; "
                "echo again > other; cat other", options=f"frames=32 swap.latency=0 {options}").ok()
    assert run.stdout == "big\nagain\n" and run.stderr.count("no space left") == 2
    assert run.stats["oom_kills"] == 0


def test_the_frames_are_not_lowered_until_files_fill_them(guest):
    run = guest("sh", "-c", "cat /dev/zero > big; vmctl frames=130; echo $?; ls | grep big; "
                "rm big; vmctl frames=130; echo $?", options="frames=256 swap.size=0").ok()
    assert run.stdout == "2\nbig\n0\n" and "the files would leave too few frames" in run.stderr


def test_a_file_that_hides_a_standard_folder_is_reported(guest, tmp_path):
    (tmp_path / "proc").write_text("mine\n")
    run = guest("cat", "proc", add=[tmp_path / "proc"]).ok()
    assert run.stdout == "mine\n" and "takes the place of the folder /proc" in run.stderr


def test_scripts_as_editors_save_them(guest, tmp_path):
    (tmp_path / "windows").write_bytes(b"#!/bin/sh\r\necho one > f\r\ncat f\r\n")
    (tmp_path / "marked").write_bytes(b"\xef\xbb\xbfecho two\n")
    (tmp_path / "foreign").write_bytes(b"#!/usr/bin/perl -w\n")
    run = guest("sh", "-c", "windows; sh marked; ./foreign", add=sorted(tmp_path.iterdir()))
    assert (run.status, run.stdout) == (127, "one\ntwo\n")
    assert "its interpreter, /usr/bin/perl, does not exist" in run.stderr


def test_random_bytes_repeat_from_boot_to_boot(guest):
    first, second = (guest("head", "-c", "64", "/dev/urandom").ok().stdout_bytes for _ in range(2))
    assert first == second and len(set(first)) > 40


def test_at_the_terminal(shell, linux_program):
    session = shell("--add", linux_program("terminal"))
    assert session.run("terminal").strip() == "ok"
    assert session.run("sleep 1000 && echo never &").startswith("%1 [")
    assert "%1 [" in session.run("jobs")
    session.run("kill %1; wait; mkdir -p folder/inner; echo found > folder/inner/file")
    assert "sleep" not in session.run("ps").split()
    screen = Screen(session)
    screen.type("cd /tmp; clear\r", lambda screen: screen.text == "$")
    screen.type("ech\t/fol\ti\t\t\r", "$ echo /folder/inner/file\n/folder/inner/file\n$")
