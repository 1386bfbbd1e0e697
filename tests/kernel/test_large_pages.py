"""4 MiB pages: the calls, and everything that shows them."""
import json
import re

import pytest

from case_runner import run_cases
from harness import ROOT

SAMPLE = ROOT / "tests/samples/large_and_numa.c"


@pytest.mark.parametrize("options", ["", "nodes=2"])
def test_cases(guest, guest_program, options):
    run_cases(guest, guest_program("large"), options=f"hugepages=4 swap.latency=0 {options}")


def test_torture(guest, linux_program):
    run = run_cases(guest, linux_program("torture"), "two_families_briefly",
                    options="hugepages=8 frames=32 swap.latency=50us")
    assert min(run.stats[kind] for kind in ("large_zero_fills", "large_copies", "swap_ins")) > 0


@pytest.mark.parametrize("flags", ["0", "MAP_NORESERVE"])
def test_without_a_reserve_mmap_fails(guest, tmp_path, flags):
    """Guards against a large region that is silently given 4 KiB pages."""
    source = tmp_path / "map.c"
    source.write_text(SAMPLE.read_text().replace("MAP_HUGETLB", f"MAP_HUGETLB | {flags}"))
    run = guest("/map", add=[source])
    assert run.status == 1 and "Cannot allocate memory" in run.stderr


def test_the_largest_reserve_that_a_refusal_offers_works(guest):
    run = guest("echo", options="hugepages=16", memory_mib=64)
    most = re.search(r"hugepages=16: with 6\d MiB of RAM .* takes 0 to (\d+)", run.stderr)
    assert run.status == 2 and most, run.stderr
    assert guest("echo", options=f"hugepages={int(most[1]) + 1}", memory_mib=64).status == 2
    guest("largepages", "dense", "4M", options=f"hugepages={most[1]}", memory_mib=64).ok()


def test_pmap_and_proc(guest):
    text = guest("/large_and_numa", "pmap --pages %d", "cat /proc/%d/smaps", "cat /proc/%d/status",
                 "cat /proc/meminfo", add=[SAMPLE], options="hugepages=4").ok().stdout
    for line in (r"40000000-40800000 rw-p +2 +1 +0 .*4 MiB pages",
                 r"  40000000 pde \w{6}[ae][57] large frame 0 .*",
                 r"40000000-40800000 rw-p .* /anon_hugepage \(deleted\)\nSize: +8192 kB\n"
                 r"KernelPageSize: +4096 kB\nMMUPageSize: +4096 kB\nRss: +0 kB",
                 r"Shared_Hugetlb: +0 kB\nPrivate_Hugetlb: +4096 kB", r"VmFlags: .* ht ",
                 r"HugetlbPages:\s+4096 kB", r"Hugepagesize: +4096 kB",
                 r"HugePages_Total: +4\nHugePages_Free: +3\nHugePages_Rsvd: +1"):
        assert re.search(f"^{line}$", text, re.MULTILINE), f"no {line} in:\n{text}"


def test_explain_and_the_trace(guest, faultline, tmp_path):
    trace = tmp_path / "trace.jsonl"
    run = guest("explain", "largepages", "sparse", "4M", options="hugepages=8", trace=trace).ok()
    assert (run.stdout + run.stderr).count("fill all 4 MiB with zeros") == 8
    events = [json.loads(line) for line in trace.read_text().splitlines()]
    maps = [event for event in events if event.get("event") == "large_map"]
    assert [event["large_frame"] for event in maps] == list(range(8))
    faultline("report", trace, "-o", tmp_path / "replay.html").ok()
