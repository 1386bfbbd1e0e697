"""The shell: its language in scripts, then its behaviour on a terminal."""
import re

from screen import Screen

UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")
HOME, END, DELETE = "\x1b[H", "\x1b[4~", "\x1b[3~"

# Each line prints what it does in a POSIX shell.
LANGUAGE = [
    (r"""echo a   'b  c' "d  'e'" f\ g '' h""", "a b  c d  'e' f g  h"),
    (r"""echo '$?' "$?" \$? "\$?" "\n" '\' a#b # comment""", r"$? 0 $? $? \n \ a#b"),
    ("echo ';' \\| \"&\" '>'x", "; | & >x"),
    ("echo 'a\nb' \\\n c", "a\nb c"),
    ("false; echo $?;true;echo $?", "1\n0"),
    ("false && echo no || echo yes", "yes"),
    ("true || echo no &&\n\n echo yes", "yes"),
    ("echo piped | cat |\n cat", "piped"),
    ("false | true; echo $?; true | false; echo $?", "0\n1"),
    ("cat /dev/zero | true; echo broken pipe", "broken pipe"),
    ("echo lost >/dev/null; >/dev/null echo lost; cat </dev/null; echo 2 >&1", "2"),
    ("help >/dev/null; echo restored", "restored"),
    ("cat </missing 2>/dev/null; echo $?", "1"),
    ("missing 2>/dev/null; echo $?", "127"),
    ("sh -c 'exit 7'; echo $?", "7"),
    ("sh -c 'kill -9 $$'; echo $?", "137"),
    ("sh -c 'exit 3' & wait $!; echo $?", "3"),
    ("sleep 1000 & kill $!; wait $!; echo $?", "143"),
    ("sleep 0.2 && echo second & echo first; wait", "first\nsecond"),
    ("wait 9999; echo $?", "127"),
    ("exit 5 | true; echo alive", "alive"),
]
SCRIPT = "\n".join(line for line, _ in LANGUAGE)
OUTPUT = "".join(output + "\n" for _, output in LANGUAGE)


def test_language(guest):
    assert guest("sh", "-c", SCRIPT, options="frames=16").ok().stdout == OUTPUT


def test_script_in_a_file(guest, tmp_path):
    (tmp_path / "script").write_text(SCRIPT + "\nexit 9\necho too far")
    run = guest("sh", "script", add=[tmp_path / "script"])
    assert (run.status, run.stdout) == (9, OUTPUT)


def test_script_on_standard_input_leaves_the_rest_to_its_commands(guest):
    assert guest("sh", stdin=b"echo one\ncat\necho two\n").ok().stdout == "one\necho two\n"


def test_no_part_of_a_bad_line_runs(guest, tmp_path):
    mistakes = {
        "echo no; | cat": "unexpected '|'",
        "echo no >": "needs a file name",
        "echo $(no)": "no subshells",
        "echo 'no": "ends inside a quote",
        "echo " + "x" * 4091: "too long",
    }
    scripts = [tmp_path / f"script{number}" for number in range(len(mistakes))]
    for script, line in zip(scripts, mistakes):
        script.write_text(f"echo yes\n{line}\necho no")
    run = guest("sh", "-c", "".join(f"sh {script.name}; echo $?;" for script in scripts),
                add=scripts)
    assert run.stdout == "yes\n2\n" * len(mistakes)
    for message, line in zip(mistakes.values(), run.stderr.splitlines(), strict=True):
        assert message in line


def test_longest_line(guest):
    assert guest("sh", "-c", "echo " + "x" * 4090).ok().stdout == "x" * 4090 + "\n"


def test_files_as_commands_and_as_output(guest, tmp_path):
    (tmp_path / "notes").write_text("0123456789\n")
    run = guest("sh", "-c", "notes; echo $?; echo new > fresh; echo $?; sh ls; echo $?; "
                "echo ABCDEFGHIJ > notes; cat < notes", add=[tmp_path / "notes"]).ok()
    assert run.stdout == "126\n0\n2\nABCDEFGHIJ\n"
    assert "notes: cannot run" in run.stderr and "not a text file" in run.stderr


def test_time_counts_its_own_command_only(guest):
    run = guest("sh", "-c", "thrash -s 1M & time sleep 5; time thrash -n 2 -s 512K",
                options="frames=64").ok()
    pattern = r"time: (\d+) faults, (\d+) page-ins, (\d+) page-outs, \S+ CPU, ([\d.]+)s elapsed"
    idle, busy = ([float(field) for field in line] for line in re.findall(pattern, run.stderr))
    assert idle[0] < 30 and 5 <= idle[3] < 5.2
    assert busy[0] > busy[1] > 256 and busy[2] >= 256 - 64
    assert busy[3] >= (busy[1] + busy[2]) / 1000


def test_editing_history_and_completion(shell):
    screen = Screen(shell())

    def enter(keys, output):
        screen.type("\x0c", lambda screen: screen.text == "$")
        screen.type(keys + "\r", lambda screen: screen.text.endswith(f"\n{output}\n$"))

    enter(f"cho bd{LEFT}c{HOME}e{END}e", "bcde")
    assert screen.lines[0] == "$ echo bcde"
    enter(f"echo xyz\x7f{LEFT}{LEFT}{DELETE}{RIGHT}!", "y!")
    enter("junk\x15echo one two\x17three", "one three")
    enter(UP * 3 + DOWN, "y!")
    enter(f"echo draft{UP}{DOWN}", "draft")
    enter("ec\tvmto\tpowe\t", "vmtop poweroff")
    enter("echo " + "a" * 100 + HOME + RIGHT * 5 + "b", "b" + "a" * 79 + "\n" + "a" * 21)
    assert "".join(screen.lines[:2]) == "$ echo b" + "a" * 100
    screen.type("vm\t", "vmctl   vmstat  vmtop\n$ vm")


def test_ctrl_c(shell):
    sh = shell("frames=64")
    sh.send("echo never\x03")
    sh.until_prompt()

    sh.send("thrash -n 2 -d 1000s; echo never\r")
    sh.expect_exact("2 processes")
    sh.sendintr()
    assert "never" not in sh.until_prompt()
    assert sh.run("echo $?").strip() == "130"
    assert "thrash" not in sh.run("ps")

    sh.run("sleep 1000 &")
    sh.send("wait\r")
    sh.expect_exact("\n")
    sh.sendintr()
    sh.until_prompt()
    assert "running: sleep 1000" in sh.run("jobs")
    sh.send("poweroff\r")
    assert sh.until_exit() == 0


def test_a_job_is_reported_when_it_ends_and_the_typed_text_survives(shell):
    screen = Screen(shell())
    screen.type("sleep 0.5 && false &\r", lambda screen: screen.text.endswith("started\n$"))
    screen.type("wait $!; exi", "status 1: sleep 0.5 && false\n$ wait $!; exi")
    screen.shell.send("t\r")
    assert screen.shell.until_exit() == 1


def test_mistakes_do_not_end_an_interactive_shell(shell):
    sh = shell()
    assert "unexpected '&&'" in sh.run("&& echo")
    assert "'soon'" in sh.run("exit soon")
    sh.send("echo 'two\r")
    sh.expect_exact("> ")
    assert sh.run("lines'").strip() == "two\nlines"
    sh.sendeof()
    assert sh.until_exit() == 0


def test_what_the_greeting_suggests_works(shell):
    sh = shell()
    assert {"thrash", "vmtop", "explain", "time"} <= set(re.findall(r"\w+", sh.run("help")))
    suggestions = re.findall(r"^  (\S.*?)(?:  |$)", sh.greeting, re.M)
    assert len(suggestions) == 4
    assert "hi" in sh.run(suggestions[0]).split()
    sh.run(suggestions[2])
    Screen(sh).type(suggestions[3] + "\r", lambda screen: screen.text.count(" thrash ") >= 5)


def test_init_runs_a_line_and_stays(shell):
    sh = shell("init=echo started")
    if "started" not in sh.greeting:  # the prompt before that line arrived by itself
        sh.greeting += sh.after + sh.until_prompt()
    assert "$ echo started\nstarted" in sh.greeting
    assert sh.run(UP).strip() == "started"


def test_the_shell_is_locked_at_its_prompt_only(shell):
    screen = Screen(shell())
    screen.type("sleep 0.3 && pmap -r $$ &\r", "sh, locked")
    screen.type("vmctl frames=16 && echo shrunk to $?\r", "shrunk to 0")
