"""Runs every `console` block of docs/labs, and checks that it shows what the lab says it does.

In a block, `$ ` starts a shell command and `(gdb) ` a line typed into the gdb that one started.
Words must match, except for `...`, which stands for anything. The simulator's numbers must too.
The kernel's counts and times shift as it changes, so they need only be close. A number that only
says where something lies depends on the compiler and the C library. So addresses, offsets and the
kernel's line numbers may be any, and frames may be renumbered, but in one way for a whole session.
"""
import os
import re
import shutil
import subprocess

import pexpect
import pytest

from harness import ROOT, TIMEOUT

LABS = ROOT / "docs/labs"
PROMPT = "(gdb) "
NUMBER = r"0x[0-9a-f]+|\d+(?:\.\d+)?(?:[mu]?s\b)?"
PICTURE = r"(?m)^(  0x\w+  )[.cdCDs]+$"  # which pages `vm map` shows depends on the C library
BEFORE_A_PLACE = r"(<\w+\+|\bindex |\b(mm|kernel|user)/[\w/]+\.\w+:)$"
BEFORE_A_FRAME = r"\b[Ff]rame $"
KERNEL_LINE = r"(?m)(\b(?:mm|kernel)/[\w/]+\.\w+:\d+\n)\d+"  # gdb repeats the number
UNITS = {"": 1, "us": 0.001, "ms": 1, "s": 1000}


def exchanges(lab):
    """(prompt, what is typed, what is shown) for each command."""
    blocks = "".join(re.findall(r"^```console\n(.*?)^```", lab.read_text(), re.M | re.S))
    _, *parts = re.split(r"^(\$ |\(gdb\) )((?:.*[\\|]\n)*.*)\n", blocks, flags=re.M)
    return list(zip(parts[::3], parts[1::3], parts[2::3]))


def close(shown, seen):
    if shown.startswith("0x") or seen.startswith("0x"):
        return shown[:2] == seen[:2]
    a, b = (float(value) * UNITS[unit] for value, unit in
            (re.fullmatch(r"([\d.]+)(\w*)", number).groups() for number in (shown, seen)))
    return abs(a - b) <= max(2, a / 4)


def same_frame(frames, shown, seen):
    """`frames` holds the pairs so far. No frame has two numbers, and no two frames have one."""
    frames.add((shown, seen))
    return all((a == shown) == (b == seen) for a, b in frames)


def matches(shown, seen, exact, frames):
    pattern, text, numbers = "", "", []
    shown = re.sub(KERNEL_LINE, r"\1...", re.sub(PICTURE, r"\1...", shown))
    for piece in re.split(rf"(\s*\.\.\.\s*|\s+|{NUMBER})", shown.strip()):
        if piece.strip() == "...":
            pattern += ".*?"
        elif piece.isspace():
            pattern += r"\s+"
        elif exact or not re.fullmatch(NUMBER, piece):
            pattern += re.escape(piece)
        elif re.search(BEFORE_A_PLACE, text):
            pattern += r"\d+"
        else:
            pattern += f"({NUMBER})"
            numbers.append((piece, re.search(BEFORE_A_FRAME, text)))
        text += " " if piece.isspace() else piece
    found = re.fullmatch(pattern, seen.strip(), re.S)
    return bool(found) and all(same_frame(frames, a, b) if is_frame else close(a, b)
                               for (a, is_frame), b in zip(numbers, found.groups()))


class Student:
    """Types at a terminal, in a folder that looks like the checkout."""

    def __init__(self, folder, edits_source):
        self.folder = folder / "faultline"
        self.environment = os.environ | {"TERM": "dumb", "HOME": str(folder)}
        self.gdb = None
        if edits_source:
            build = self.environment.pop("FAULTLINE_BUILD")
            shutil.copytree(ROOT, self.folder, ignore=shutil.ignore_patterns(".*", "build*"))
            subprocess.run(["cp", "-Rp", build, self.folder / "build"])  # saves compiling
        else:
            self.folder.mkdir()
            for name in ("tools", "docs"):
                (self.folder / name).symlink_to(ROOT / name)

    def type(self, prompt, line):
        if prompt == PROMPT:
            self.gdb.sendline(line)
        elif " debug " in line:
            self.gdb = pexpect.spawn("/bin/sh", ["-c", f"exec {line}"], cwd=self.folder,
                                     env=self.environment, encoding="utf-8", timeout=TIMEOUT,
                                     echo=False)
        else:  # Python's own time-out would end the shell and leave its commands running.
            return subprocess.run(["timeout", str(TIMEOUT), "sh", "-c", line], cwd=self.folder,
                                  env=self.environment, text=True, check=True,
                                  stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT).stdout
        self.gdb.expect_exact([PROMPT, pexpect.EOF])
        return self.gdb.before.replace("\r", "")


@pytest.mark.parametrize("lab", sorted(LABS.glob("[0-9]*.md")), ids=lambda lab: lab.stem)
def test_lab(lab, tmp_path):
    script = exchanges(lab)
    assert script
    student = Student(tmp_path, any("> mm/" in line for _, line, _ in script))
    try:
        for prompt, line, shown in script:
            if prompt != PROMPT:
                frames = set()
            seen = student.type(prompt, line)
            assert matches(shown, seen, " sim " in line, frames), f"{line}\n{seen}"
    finally:
        if student.gdb:
            student.gdb.close(force=True)


@pytest.mark.parametrize("page", sorted(LABS.glob("*.md")), ids=lambda page: page.stem)
def test_what_a_lab_points_to_exists(page, faultline):
    text = page.read_text()
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (LABS / link).exists()
    for names, path in re.findall(r"((?:`\w+`(?:, | and )?)+) in \[`([\w/.-]+)`\]", text):
        for name in re.findall(r"`(\w+)`", names):
            assert re.search(rf"\b{name}\(", (ROOT / path).read_text()), f"{name} in {path}"
    for experiment in re.findall(r"faultline lab ([\w-]+)", text):
        assert f"\n  {experiment} " in faultline("lab", "--help").stdout
    assert f"({page.name})" in (LABS / "README.md").read_text() or page.name == "README.md"


@pytest.mark.parametrize("shown, seen, exact, agree", [
    ("a 100 ... 990ms 0x10", "a  110 b\nc 1.01s 0xff", False, True),
    ("100 faults", "200 faults", False, False),
    ("100 faults", "101 faults", True, False),
    ("clean", "dirty", False, False),
    ("<f+16> at mm/a.c:6\n6 f();", "<f+40> at mm/a.c:60\n60\tf();", False, True),
    ("Frame 48, frame 48, frame 50", "Frame 73, frame 73, frame 9", False, True),
    ("Frame 48, frame 48", "Frame 48, frame 49", False, False),
    ("Frame 48, frame 49", "Frame 48, frame 48", False, False)])
def test_a_wrong_output_is_noticed(shown, seen, exact, agree):
    assert matches(shown, seen, exact, set()) == agree
