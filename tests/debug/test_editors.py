"""What editors use: VS Code's launch and task files, gdb's TUI, and compile_commands.json."""
import json
import os
import re
import subprocess
import time

import pexpect
import pyte
import pytest

from debugging import find
from faultline_cli.tree import build_folder
from harness import FAULTLINE, ROOT, TIMEOUT

PROGRAM = ROOT / "docs/labs/touch.c"


class Editor:
    """Starts a launch configuration as VS Code does: first its task, and then gdb with MI."""

    def __init__(self, workspace, name):
        variables = {"workspaceFolder": workspace, "file": PROGRAM,
                     "fileBasenameNoExtension": PROGRAM.stem}

        def read(file, key):
            text = re.sub(r"(?m)^ *//.*", "", (ROOT / ".vscode" / file).read_text())
            return json.loads(re.sub(r"\$\{(\w+)\}", lambda m: str(variables[m[1]]), text))[key]
        launch, = (c for c in read("launch.json", "configurations") if c["name"].startswith(name))
        task, = (t for t in read("tasks.json", "tasks") if t["label"] == launch["preLaunchTask"])
        assert os.path.exists(launch["program"])
        self.task = pexpect.spawn(task["command"], task["args"], cwd=workspace, encoding="utf-8",
                                  timeout=TIMEOUT)
        self.task.expect(task["problemMatcher"]["background"]["endsPattern"])
        self.gdb = pexpect.spawn(launch["miDebuggerPath"], ["-nx", "--interpreter=mi"], echo=False,
                                 cwd=launch["cwd"], encoding="utf-8", timeout=TIMEOUT)
        self.send("-gdb-set mi-async on")
        for command in launch["setupCommands"] + launch["customLaunchSetupCommands"]:
            assert "*running" not in self.send(command["text"])
        self.go = "-" + launch["launchCompleteCommand"]

    def send(self, command, until=r"(?m)^7\^\w+[^\n]*\n"):
        """Returns all that gdb printed, which must be MI's records and nothing else."""
        if not command.startswith("-"):
            command = f'-interpreter-exec console "{command}"'
        self.gdb.sendline("7" + command)
        self.gdb.expect([until, r"(?m)^&.*\n"])
        output = self.gdb.before + self.gdb.after
        for line in output.splitlines():
            assert re.match(r"7?[\^*=~&@]|\(gdb\)|$", line), output
        assert "^error" not in output and '&"' not in output, output  # & marks a warning
        return output

    def run(self, command):
        return self.send(command, until=r"\*stopped.*?\n")


@pytest.fixture
def editor(tmp_path):
    workspace = tmp_path / "my course"
    (workspace / ".vscode").mkdir(parents=True)
    (workspace / "tools").symlink_to(ROOT / "tools")
    (workspace / "build").symlink_to(build_folder())
    editors = []

    def start(name):
        editors.append(Editor(workspace, name))
        return editors[-1]
    yield start
    for each in editors:
        each.gdb.close(force=True)
        each.task.close(force=True)


def test_vs_code_debugs_the_open_program(editor):
    session = editor("The open program")
    session.send(f"-break-insert -f --source {PROGRAM} --line 8")
    find(r'breakpoint-hit.*func="store".*line="8"', session.run(session.go))
    session.send("-break-insert -f fault_fill")
    find(r'breakpoint-hit.*func="fault_fill"', session.run("-exec-continue"))
    find(r'func="page_fault".*func="store".*func="main"', session.send("-stack-list-frames"))
    assert 'value="true"' in session.send("-data-evaluate-expression fault->write")
    session.send("-break-delete 2")
    assert "stored nowhere" in session.send("vm walk &x")
    assert "exited-normally" in session.run("-exec-continue")
    session.task.expect_exact("x[0] is 42")
    session.task.expect(pexpect.EOF)


def test_vs_code_debugs_the_kernel_and_can_pause_it(editor):
    session = editor("The kernel")
    session.send(f"-break-insert -t -f --source {ROOT}/mm/fault.c --function page_fault")
    find(r'breakpoint-hit.*func="page_fault"', session.run(session.go))
    assert "Step 1 of 6" in session.send("vm step", until=r'~"#0 .*?\n')
    session.send("-exec-continue")
    session.task.expect(r"[$#>] ")
    assert "SIGINT" in session.run("-exec-interrupt")
    session.gdb.sendline("-gdb-exit")
    session.task.expect(pexpect.EOF)


def test_the_tui_is_not_garbled(tmp_path):
    """The test terminal sees every byte, so whatever bypasses curses shows in the wrong place."""
    screen = pyte.Screen(100, 36)
    stream = pyte.ByteStream(screen)
    gdb = pexpect.spawn(str(FAULTLINE), ["debug", "--add", str(PROGRAM), "--", "/touch"],
                        env=os.environ | {"TERM": "linux", "HOME": str(tmp_path)},
                        dimensions=(screen.lines, screen.columns))

    def type_and_see(command, pattern):
        gdb.send(command + "\r")
        deadline, text = time.monotonic() + TIMEOUT / 4, ""
        while not re.search(rf"(?s){pattern}.*\n\(gdb\)$", text):
            assert time.monotonic() < deadline, f"after {command}:\n{text}"
            if gdb.expect([r"(?s).+", pexpect.TIMEOUT], timeout=1) == 0:
                stream.feed(gdb.after)
            text = "\n".join(line.rstrip() for line in screen.display).rstrip()
        assert text.startswith("┌"), text

    try:
        gdb.expect_exact("(gdb) ")
        type_and_see("tui enable", "In: _start")
        type_and_see("vm catch &x", "\nCatching")
        type_and_see("continue", r"> +\d+ +fault_trap\(.*\nStep 1.*\n#0 ")
        type_and_see("vm step", r"> +\d+ [^\n]*fault_validate\(.*\nStep 2.*\n#0 ")
        type_and_see("print x[0]", r"\n\$1 = 0")
        type_and_see("continue", r"\nx\[0\] is 42\n\[Inferior 1")
    finally:
        gdb.close(force=True)


@pytest.mark.parametrize("file", ["mm/fault.c", "user/ps.c", "tools/sim/main.c",
                                  "docs/labs/share.c"])
def test_clangd_finds_no_errors(file):
    """One file for each way of compiling. --check-lines leaves out clangd's tests of itself."""
    check = subprocess.run(["clangd", f"--compile-commands-dir={build_folder()}", f"--check={file}",
                            "--check-lines=1"], cwd=ROOT, capture_output=True, text=True)
    assert "Compile command from CDB" in check.stderr and "inferred" not in check.stderr
    assert check.returncode == 0, check.stderr
