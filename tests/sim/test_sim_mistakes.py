"""A student's mistakes, planted in a copy of the tree, are named by `faultline sim`."""
import json
import os
import re
import shutil
import subprocess

import pytest

from faultline_cli import tree
from harness import ROOT
from sim_support import BELADY

POLICY = """\
#include "mm/policy/queue.h"

int printf(const char *pattern, ...);

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *queue = run->state;
    struct policy_page *page = queue_front(queue);

    BODY
    return queue_take(queue, page);
}

const struct policy policy_NAME = {.name = "NAME", .summary = "", .state_size = queue_state_size,
    .start = queue_start, .insert = queue_insert, .remove = queue_remove, .victim = victim};
"""
BODIES = {
    "null": "return NULL;",
    "stranger": "static struct policy_page other; return &other;",
    "wild": "return (struct policy_page *)(uintptr_t)run->now;",
    "kept": "return page;",
    "endless": "while (page_referenced(page)) continue;",
    "crash": "if (run->now) page = (struct policy_page *)(uintptr_t)run->now;",
    "talks": 'policy_print("now is %d", (int)run->now);',
    "noisy": 'printf("{\\"policy\\": \\"x\\"} and no line end");',
}


def copy_tree(faultline, folder):
    """Returns a function that runs `faultline sim` in the copy, which builds what has changed."""
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "build*", "docs"))
    subprocess.run(["cp", "-Rp", tree.build_folder(), folder / "build"], check=True)
    environment = {k: v for k, v in os.environ.items() if k != "FAULTLINE_BUILD"}
    return lambda *words: faultline("sim", "--frames", 3, *words, *BELADY, timeout=600,
                                    program=folder / "tools/faultline", env=environment)


@pytest.fixture(scope="module")
def sim(faultline, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mistakes") / "tree"
    run = copy_tree(faultline, folder)
    for name, body in BODIES.items():
        (folder / f"mm/policy/{name}.c").write_text(POLICY.replace("NAME", name)
                                                    .replace("BODY", body))
    return run


def test_a_broken_policy_is_named(sim):
    for name, mistake in (("null", "returned NULL"), ("kept", "still on its list"),
                          ("stranger", "returned a page that it doesn't hold"),
                          ("wild", "returned a page that it doesn't hold"),
                          ("endless", "never returns"), ("crash", "crashed")):
        run = sim("--policy", f"fifo,{name},opt")
        assert (run.status, run.stdout) == (2, "")
        assert f"the policy {name} with 3 frames, at reference 4: victim() " in run.stderr
        assert mistake in run.stderr


def test_what_a_policy_prints_stays_out_of_the_results(sim):
    run = sim("--json", "--policy", "noisy,lru,talks").ok()
    assert [(row["policy"], row["faults"]) for row in json.loads(run.stdout)] == [
        ("noisy", 9), ("lru", 10), ("talks", 9)]
    assert "and no line end" in run.stderr
    with_table = sim("--policy", "talks").ok()
    assert re.findall(r"now is (\d+)\n", with_table.stderr) == "4 5 6 7 10 11".split()


def test_the_mmu_notices_a_missing_tlb_flush(faultline, built, tmp_path):
    built("checked/kernel.elf")
    sim = copy_tree(faultline, tmp_path / "tree")
    source = tmp_path / "tree/mm/pagetable.c"
    broken, count = re.subn(r"cpu_invlpg\(pte_address\(pte\)\);", "(void)0;", source.read_text())
    assert count == 1
    source.write_text(broken)
    run = sim("--mmu", "--summary", "--policy", "fifo")
    assert run.status != 0 and not run.stdout
    assert "missing TLB flush" in run.stderr
