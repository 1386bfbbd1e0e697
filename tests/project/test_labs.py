"""Runs every `console` block of docs/labs, and checks that it shows what the lab says it does.

In a block, `$ ` starts a shell command and `(gdb) ` a line typed into the gdb that one started.
Words must match, except for `...`, which stands for anything. The simulator's numbers must too.
The kernel's shift as it and the compiler change, so they need only be close, and its addresses
may be any.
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


def matches(shown, seen, exact):
    pattern, numbers = "", []
    shown = re.sub(PICTURE, r"\1...", shown)
    for piece in re.split(rf"(\s*\.\.\.\s*|\s+|{NUMBER})", shown.strip()):
        if piece.strip() == "...":
            pattern += ".*?"
        elif piece.isspace():
            pattern += r"\s+"
        elif re.fullmatch(NUMBER, piece) and not exact:
            pattern += f"({NUMBER})"
            numbers.append(piece)
        else:
            pattern += re.escape(piece)
    found = re.fullmatch(pattern, seen.strip(), re.S)
    return bool(found) and all(map(close, numbers, found.groups()))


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
        else:
            return subprocess.run(line, shell=True, cwd=self.folder, env=self.environment,
                                  text=True, timeout=TIMEOUT, check=True, stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
        self.gdb.expect_exact([PROMPT, pexpect.EOF])
        return self.gdb.before.replace("\r", "")


@pytest.mark.parametrize("lab", sorted(LABS.glob("[0-9]*.md")), ids=lambda lab: lab.stem)
def test_lab(lab, tmp_path):
    script = exchanges(lab)
    assert script
    student = Student(tmp_path, any("> mm/" in line for _, line, _ in script))
    try:
        for prompt, line, shown in script:
            seen = student.type(prompt, line)
            assert matches(shown, seen, exact=" sim " in line), f"{line}\n{seen}"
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


def test_a_wrong_output_is_noticed():
    assert matches("a 100 ... 990ms 0x10", "a  110 b\nc 1.01s 0xff", exact=False)
    assert not matches("100 faults", "200 faults", exact=False)
    assert not matches("100 faults", "101 faults", exact=True)
    assert not matches("clean", "dirty", exact=False)
