"""NUMA nodes: the calls, the options, and everything that shows them."""
import re

import pytest

from case_runner import BUFFERING, run_cases
from harness import ROOT

SAMPLE = ROOT / "tests/samples/large_and_numa.c"


def test_cases(guest, guest_program):
    run_cases(guest, guest_program("numa"), options="nodes=4 frames=256 hugepages=4", shift=3)


@pytest.mark.parametrize("options", [
    "nodes=2 frames=16 swap.latency=100us",
    f"nodes=3 frames=64 swap.latency=0 hugepages=8 numa.affinity=off {BUFFERING}",
])
def test_torture(guest, linux_program, options):
    run = run_cases(guest, linux_program("torture"), "two_families_briefly",
                    options=f"numa.migrate=on numa.scan=10ms {options}")
    assert min(run.stats[kind] for kind in ("swap_ins", "moves", "fall_backs")) > 0


def test_random_system_calls(guest, guest_program):
    run = run_cases(guest, guest_program("monkey"), shift=5, options="frames=48 swap.latency=50us "
                    "nodes=3 hugepages=2 numa.migrate=on numa.affinity=off")
    assert run.stats["hinting_faults"] > 0


@pytest.mark.parametrize("options, cause", [
    ("nodes=0", "1 to 16"), ("nodes=17", "1 to 16"), ("nodes=4 frames=16", "nodes takes 1 to 2"),
    ("nodes=2 alloc=equal", "alloc can't"), ("nodes=2 load=pff", "load controller can't"),
])
def test_options_that_cannot_go_together(guest, options, cause):
    run = guest("echo", "hi", options=options)
    assert run.status == 2 and cause in run.stderr and not run.stdout


def test_what_cannot_change_while_there_are_nodes(guest):
    run = guest("sh", "-c", "vmctl frames=64; vmctl alloc=equal; vmctl policy=fifo; numactl -H",
                options="nodes=3 frames=100").ok()
    assert "divided among the nodes" in run.stderr and "its own pages" in run.stderr
    assert re.findall(r"^ +(\d) +(\d+) +(\d+) +\d+$", run.stdout, re.MULTILINE) == [
        ("0", "0", "34"), ("1", "34", "33"), ("2", "67", "33")]


def test_numactl(guest):
    run = guest("sh", "-c", "numactl -N 2 -i 0,2-3 numactl --show; numactl -m 4 echo no",
                options="nodes=4")
    assert run.stdout == "policy: interleave\nmemory nodes: 0 2 3\ncpu nodes: 2\nrunning on: 2\n"
    assert run.status == 2 and "they are 0 to 3" in run.stderr


def test_pmap_and_proc(guest):
    text = guest("/large_and_numa", "cat /proc/%d/numa_maps", "cat /proc/%d/status",
                 "pmap --pages %d", add=[SAMPLE], options="hugepages=4 nodes=2").ok().stdout
    for line in (r"40000000 default file=/anon_hugepage\\040\(deleted\) huge anon=1 dirty=1 "
                 r"(mapmax=2 )?N1=1 kernelpagesize_kB=4096",
                 r"50000000 interleave:0-1 anon=2 dirty=2 N0=1 N1=1 kernelpagesize_kB=4",
                 r"\w{8} default file=/large_and_numa mapped=\d+ .*",
                 r"\w{8} default stack anon=.*",
                 r"Cpus_allowed_list:\t1", r"Mems_allowed_list:\t0-1",
                 r"  50001000 pte \w+ frame \d+ node 1 .*"):
        assert re.search(f"^{line}$", text, re.MULTILINE), f"no {line} in:\n{text}"


def test_explain_and_the_trace(guest, faultline, tmp_path):
    trace = tmp_path / "trace.jsonl"
    run = guest("explain", "numajobs", "-n", "1", "-s", "8K", "-t", "80ms", shift=4, trace=trace,
                options="nodes=2 numa.migrate=on").ok()
    for words in ("where the process is running", "it moves if that happens again",
                  "so it moves there", "and free the first"):
        assert words in run.stdout + run.stderr
    assert trace.read_text().count('"hint"') >= run.stats["hinting_faults"] >= 4
    faultline("report", trace, "-o", tmp_path / "replay.html").ok()
