"""A fault handler that is broken from its first use, which is before any program has started."""
import os
import re
import shutil

import pexpect
import pytest

from debugging import batch, find
from faultline_cli.tree import build_folder
from harness import ROOT, TIMEOUT, make

# The copy of the tree is made once, so one worker runs them all.
pytestmark = pytest.mark.xdist_group("broken kernel")


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """plant(STEP, CODE) starts that step's function with CODE, in a copy of the tree. It gives
    that copy's `faultline` command and its environment, as keywords for `batch`."""
    copy = tmp_path_factory.mktemp("broken") / "tree"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build*", "node_modules"))
    shutil.copytree(build_folder(), copy / "build",
                    ignore=shutil.ignore_patterns("clang", "tests", "glibc", "sim*", "web"))

    def broken(step, code):
        source, planted = re.subn(rf"(\bfault_{step}\([^;{{]*\)\n{{\n)", rf"\1{code}\n",
                                  (ROOT / "mm/fault.c").read_text())
        assert planted == 1
        (copy / "mm/fault.c").write_text(source)
        make("-s", "build/checked/kernel.elf", cwd=copy).ok()
        return {"program": copy / "tools/faultline",
                "env": os.environ | {"FAULTLINE_BUILD": str(copy / "build"), "TERM": "dumb"}}
    return broken


@pytest.mark.parametrize("code", [
    "*(volatile int *)0 = 1;", 'void panic(const char *, ...); panic("not written yet");'],
    ids=["null pointer", "panic"])
def test_a_panic_stops_at_its_cause(plant, code):
    run = batch("continue; print fault->write; bt", "--", "true", **plant("map", code))
    find(r"(?s)stopped before the program's first.*has panicked.* fault_map \(", run.greeting)
    assert code in run.greeting
    assert "failed already" in run["continue"]
    assert run["print fault->write"].endswith("= true\n")
    find(r"(?s) fault_map .* page_fault .*<page fault>", run["bt"])
    assert run.status == 125


def test_a_wrong_refusal_stops(plant):
    broken = plant("validate", "fault->outcome = FAULT_NO_REGION; return false;")
    run = batch("bt", "--", "true", **broken)
    find(r"(?s)write to 0xbffff.*Refused: no region holds the address \(the stack", run.greeting)
    assert "<page fault>" in run["bt"] and run.status == 125


def test_a_triple_fault_stops(plant):
    broken = plant("fill", '__asm__ volatile("mov $0, %esp; push %eax");')
    run = batch("continue; continue", "--", "true", **broken)
    find(r"(?s)triple fault.* fault_fill \(", run.greeting)
    assert "exited" in run.all("continue")[1] and run.status == 125


def test_ctrl_c_in_an_early_loop_gives_a_prompt(plant):
    broken = plant("frame", 'void log_line(const char *, ...); log_line("looping"); for (;;) {}')
    gdb = pexpect.spawn(str(broken["program"]), ["debug", "--timeout", str(TIMEOUT), "--", "true"],
                        env=broken["env"], encoding="utf-8", timeout=TIMEOUT)
    try:
        gdb.expect_exact("looping")
        gdb.sendintr()
        gdb.expect_exact("stopped before the program's first instruction")
        gdb.expect_exact("(gdb) ")
        gdb.sendline("bt")
        gdb.expect(r"(?s) fault_frame \(.*<page fault>")
    finally:
        gdb.close(force=True)


def test_boot_stops_before_the_first_fault():
    run = batch("vm catch; continue; bt; vm step; vm catch off; continue", "--boot", "--", "true")
    assert "kernel_main" in run.greeting and run.steps() == ["trap", "validate"]
    assert "by the kernel, on its behalf" in run["continue"] and run.status == 0
