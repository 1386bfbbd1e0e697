"""Bringing a program and its data to the guest, and its results back."""
import os
import random
import shlex
import subprocess

import pytest

from faultline_cli.emulator.compiler import c_compiler
from harness import ROOT

DATA = random.Random(2).randbytes(1_000_003)
NO_GLIBC = os.environ | {"LINUX_CC": shlex.join([*c_compiler(), "-nostdinc"])}


def test_large_input_and_output_arrive_exactly(guest):
    assert guest("cat", stdin=DATA).ok().stdout_bytes == DATA


def test_get_brings_back_what_the_guest_wrote(faultline, tmp_path):
    (tmp_path / "data").write_bytes(DATA)
    (tmp_path / "note").write_text("old\n")
    (tmp_path / "empty").touch()
    faultline("run", "--add", "data", "--add", "note", "--add", "empty", "--get", "/data=a=b",
              "--get", "note=note", "--get", "empty=none", "frames=16", "--", "sh", "-c",
              "echo new >note", cwd=tmp_path).ok()
    assert (tmp_path / "a=b").read_bytes() == DATA
    assert ((tmp_path / "note").read_text(), (tmp_path / "none").read_text()) == ("new\n", "")


@pytest.mark.parametrize("arguments, status, message", [
    ("--get gone=old -- true", 125, "old was not written: in the guest, gone: No such file"),
    ("--get gone=old -- false", 1, "No such file"),
    ("--get /=old -- true", 125, "not an ordinary file"),
    ("--get cat=old --timeout 0.5 --realtime -- sleep 99", 124, "ended before cat was sent"),
    ("--get cat=old -- nonesuch", 127, "command not found"),
    ("--get old -- true", 2, "'old' is not NAME=FILE"),
    ("--get cat=old --get ls=./old -- true", 2, "both name"),
    ("--get cat=old --get ls=no/folder -- true", 2, "No such file"),
])
def test_a_failed_get_leaves_the_old_file(faultline, tmp_path, arguments, status, message):
    (tmp_path / "old").write_text("precious")
    run = faultline("run", *arguments.split(), cwd=tmp_path)
    assert run.status == status and message in run.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_folder_keeps_its_shape(faultline, tmp_path):
    (tmp_path / "top/sub").mkdir(parents=True)
    (tmp_path / "top/sub/x.c").write_text("not compiled")
    run = faultline("run", "--add", "top/", "--", "cat", "/top/sub/x.c", cwd=tmp_path)
    assert run.ok().stdout == "not compiled"
    (tmp_path / "top/sub/loop").symlink_to("..")
    run = faultline("run", "--add", "top", "--", "true", cwd=tmp_path)
    assert run.status == 2 and "a link to a folder that contains it" in run.stderr


def test_several_sources_in_c_and_cxx_with_flags(faultline, tmp_path):
    (tmp_path / "main.cpp").write_text(
        '#include <cstdio>\n#include <vector>\nextern "C" int part(void);\n'
        "int main() { try { throw std::vector<int>{part()}; }\n"
        '             catch (std::vector<int> &v) { std::printf("%d", v[0]); } }\n')
    (tmp_path / "part.c").write_text("int part(void) { int class = SIZE; return class; }\n")
    run = faultline("run", "--add", "main.cpp,part.c", "--cflags", "-O1 -DSIZE=7", "--", "/main",
                    cwd=tmp_path)
    assert run.ok().stdout == "7"


@pytest.mark.parametrize("text, lacks_main", [
    ("int part(void) { return 0; }", True), ("int mains(); int main() { return mains(); }", False)])
def test_a_program_with_a_source_missing(faultline, tmp_path, text, lacks_main):
    (tmp_path / "half.c").write_text(text)
    run = faultline("run", "--add", "half.c", "--", "half", cwd=tmp_path)
    assert run.status == 2 and "join their names with commas" in run.stderr
    assert ("there is no function main" in run.stderr) == lacks_main


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be"])
def test_the_advice_for_a_utf16_source_works(faultline, tmp_path, encoding):
    (tmp_path / "my prog.c").write_text("int main(void) { return 7; }\r\n", encoding=encoding)
    run = faultline("run", "--add", "my prog.c", "--", "true", cwd=tmp_path)
    assert run.status == 2 and "is UTF-16 text" in run.stderr
    subprocess.run(run.stderr.splitlines()[-1], shell=True, cwd=tmp_path, check=True)
    assert faultline("run", "--add", "my prog-utf8.c", "--", "my prog-utf8",
                     cwd=tmp_path).status == 7


def test_our_c_library_behaves_as_glibc_does(faultline):
    arguments = ["run", "--add", ROOT / "tests/samples/bring.c", "--", "bring", "word"]
    glibc = faultline(*arguments, stdin=b"one\ntwo").ok()
    ours = faultline(*arguments, stdin=b"one\ntwo", env=NO_GLIBC).ok()
    assert ours.stdout == glibc.stdout and ours.stdout.endswith("3 5")
    assert "no glibc" in ours.stderr and len(ours.stderr.splitlines()) == 1 and not glibc.stderr


def test_the_labs_programs_work_without_glibc(faultline):
    sources = sorted((ROOT / "docs/labs").glob("*.c"))
    run = faultline("run", *(word for path in sources for word in ("--add", path)), "--", "sh",
                    "-c", "touch && share", env=NO_GLIBC).ok()
    assert run.stderr.count("no glibc") == len(sources)
    assert "x[0] is 42\n" in run.stdout and "child writes: 100 faults\n" in run.stdout
