"""A student's mistakes in the kernel. Each is planted in a copy of the tree, and must be named."""
import os
import re
import shutil
import signal
import subprocess

import pexpect
import pytest

from faultline_cli.tree import build_folder
from harness import ROOT, TIMEOUT, Run, make

# The copy of the tree is made once, so one worker runs them all.
pytestmark = pytest.mark.xdist_group("mistakes")

PLANTED = "/* planted */"
PAGING = ["frames=16", "swap.latency=0", "--", "thrash", "-s", "256K"]

POLICY = """#include "mm/policy/queue.h"
static struct policy_page *victim(struct policy_run *run)
{
    BODY /* planted */
}
const struct policy policy_NAME = {.name = "NAME", .summary = "a test",
    .state_size = queue_state_size, .start = queue_start, .insert = queue_insert,
    .remove = queue_remove, .victim = victim};
"""
POLICIES = {
    "nothing": "return NULL;",
    "foreign": "static struct policy_page other; return &other;",
    "endless": 'for (;;) { queue_victim(run); } return NULL;',
    "talker": 'policy_print("choice %d\\n", 42); return queue_victim(run);',
}
CONTROLLER = """#include "mm/load/controller.h"
#include "mm/policy.h"
static void decide(void)
{
    policy_print("reached\\n");
    for (;;) {} /* planted */
}
const struct controller controller_stuck = {.name = "stuck", .decide = decide};
"""


class Copy:
    """A copy of the tree and its build, so that a mistake costs the compiling of one file."""

    def __init__(self, folder):
        self.folder = folder
        self.changed = None
        self.environment = os.environ | {"FAULTLINE_BUILD": str(folder / "build")}
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "build*", "node_modules"))
        shutil.copytree(build_folder(), folder / "build",
                        ignore=shutil.ignore_patterns("clang", "tests", "glibc", "sim*", "web"))
        for name, body in POLICIES.items():
            (folder / f"mm/policy/{name}.c").write_text(
                POLICY.replace("BODY", body).replace("NAME", name))
        (folder / "mm/load/controller/stuck.c").write_text(CONTROLLER)

    def plant(self, file=None, pattern="", replacement="", kernel="kernel.elf"):
        """Undo the previous mistake, make this one, and build."""
        if self.changed:
            shutil.copyfile(ROOT / self.changed, self.folder / self.changed)
        self.changed = file
        if file:
            text, count = re.subn(pattern, f"{replacement} {PLANTED}", (ROOT / file).read_text())
            assert count == 1
            (self.folder / file).write_text(text)
        make("-s", f"build/{kernel}", cwd=self.folder).ok()

    def plant_in_step(self, step, code):
        self.plant("mm/fault.c", rf"(\bfault_{step}\([^;{{]*\)\n{{)", rf"\1\n{code}")

    def place(self, file):
        """As a backtrace names the planted line."""
        text = (self.folder / file).read_text()
        return f"({file}:{len(text[:text.index(PLANTED)].splitlines())})"

    def command(self, *arguments, subcommand="run"):
        return [str(self.folder / "tools/faultline"), subcommand, *arguments]

    def run(self, *arguments, subcommand="run"):
        done = subprocess.run(self.command(*arguments, subcommand=subcommand), env=self.environment,
                              capture_output=True, stdin=subprocess.DEVNULL, timeout=TIMEOUT)
        return Run(done.returncode, done.stdout, done.stderr.decode())

    def until_time_out(self, *arguments):
        """On a slow host the time may run out before the mistake is met. Then we allow more."""
        for seconds in ("2", "8", "30"):
            run = self.run("--timeout", seconds, *arguments)
            assert run.status == 124, run.stderr
            if "reached" in run.stderr:
                break
        return run.stderr


def once(code):
    """C that says "reached" the first time, and then does `code`."""
    return ('static int said; void log_line(const char *, ...); '
            f'if (!said++) {{ log_line("reached"); }} {code}')


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return Copy(tmp_path_factory.mktemp("mistakes") / "tree")


@pytest.fixture
def plug_ins(copy):
    """The copy with no mistake but in its extra policies and controller."""
    copy.plant()
    return copy


@pytest.mark.parametrize("name", ["nothing", "foreign"])
def test_a_policys_bad_victim_is_named(plug_ins, name):
    run = plug_ins.run(f"policy={name}", *PAGING)
    assert run.status == 125 and f"policy {name} chose" in run.stderr
    assert "out of memory" not in run.stderr


def test_a_policy_can_print(plug_ins):
    run = plug_ins.run("policy=talker", *PAGING).ok()
    assert "choice 42\n" in run.stderr and "choice" not in run.stdout


def test_a_policy_that_never_returns_ends_the_run_unasked(plug_ins):
    run = plug_ins.run("policy=endless", *PAGING)
    assert run.status == 125
    assert "looping in the replacement policy endless, which never returns" in run.stderr
    assert f"victim {plug_ins.place('mm/policy/endless.c')}" in run.stderr


def test_ctrl_c_names_a_controller_that_never_returns_even_in_the_shell(plug_ins):
    program, *arguments = plug_ins.command("--timeout", str(TIMEOUT), "init=vmctl load=stuck; "
                                           "thrash -d 99s")
    shell = pexpect.spawn(program, arguments, env=plug_ins.environment, encoding="utf-8",
                          timeout=TIMEOUT)
    try:
        shell.expect_exact("reached")
        shell.sendintr()
        shell.expect_exact("looping in the load controller stuck, which never returns")
        shell.expect_exact(f"decide {plug_ins.place('mm/load/controller/stuck.c')}")
    finally:
        shell.close(force=True)


@pytest.mark.parametrize("code, reason", [
    ("*(volatile int *)0 = 1;", "panic: page fault"),
    ('void panic(const char *, ...); panic("not written yet");', "panic: not written yet"),
    ('__asm__ volatile("mov $0, %esp; push %eax");', "triple fault"),
], ids=["bad pointer", "panic", "triple fault"])
def test_a_crash_of_the_kernel_has_names_and_lines(copy, code, reason):
    copy.plant_in_step("map", code)
    run = copy.run("frames=32", "--", "true")
    assert run.status == 125 and reason in run.stderr
    assert f"  in fault_map {copy.place('mm/fault.c')}\n" in run.stderr
    if reason.startswith("panic"):
        assert re.search(r"called from page_fault \(mm/fault.c:\d+\)\n(.*\n)*.* trap ", run.stderr)
        assert "faultline debug --ex continue frames=32 -- true\n" in run.stderr


def test_a_panic_in_the_shell_has_them_too(plug_ins):
    run = plug_ins.run("frames=16", "policy=nothing", "init=thrash")
    assert run.status == 125 and "  called from page_fault (mm/fault.c:" in run.stdout


def test_a_loop_in_the_kernel_is_found_by_a_time_out_and_by_ctrl_c(copy):
    copy.plant_in_step("frame", once("for (;;) {}"))
    expected = ("the kernel was looping, on behalf of pid 5 (true)\n"
                f"  in fault_frame {copy.place('mm/fault.c')}\n  called from page_fault")
    assert expected in copy.until_time_out("--", "true")
    with subprocess.Popen(copy.command("--timeout", str(TIMEOUT), "--", "true"), text=True,
                          env=copy.environment, stderr=subprocess.PIPE) as process:
        assert "reached" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert expected in process.stderr.read() and process.wait() == 130


@pytest.mark.parametrize("mapping, left", [
    ("", "not present"), ("pte_map(fault->pte, frame, 0);", "read-only"),
], ids=["never mapped", "never writable"])
def test_a_pte_that_is_never_fixed_is_an_endless_fault(copy, mapping, left):
    copy.plant("mm/fault.c", r"\b(pte_map\(.*;)", r"if (0) { \1 } " + once(mapping))
    said = copy.until_time_out("swap.latency=0", "--", "true")
    assert "faulting on one instruction over and over: a write to 0xbffff" in said
    assert f"the PTE still {left}" in said


def test_the_checked_kernel_finds_a_missing_tlb_flush(copy):
    copy.plant("mm/pagetable.c", r"cpu_invlpg\(pte_address\(pte\)\);", "{}", "checked/kernel.elf")
    run = copy.run("--checked", *PAGING)
    assert run.status == 125 and "TLB" in run.stderr, run.stderr
    assert "segmentation fault" not in run.stderr
    run = copy.run("--mmu", "--policy", "fifo", "--frames", "3", *"1234125", subcommand="sim")
    assert run.status == 125 and "TLB" in run.stderr and not run.stdout, run.stderr
