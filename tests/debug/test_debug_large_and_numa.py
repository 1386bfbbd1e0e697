"""The `vm` commands on 4 MiB pages and NUMA nodes."""
from debugging import batch, find
from harness import ROOT

SAMPLE = ROOT / "tests/samples/large_and_numa.c"


def test_a_large_page_and_two_nodes():
    run = batch("vm catch zero 0x40004e20; continue; vm walk 0x40004e20; vm step; "
                "vm catch 0x50001000; continue; vm step; vm step; vm walk 0x40004e20; "
                "print *(int *)0x40004e20; print *(int *)0x40400000; vm walk 0x50000000; vm map; "
                "vm frames", "hugepages=4", "nodes=2", "--add", SAMPLE, "--", "/large_and_numa")
    before, after = run.all("vm walk 0x40004e20")
    assert "write to 0x40004e20" in run["continue"] and "from zeros" in before
    steps = [" ".join(step.split()) for step in run.all("vm step")]
    assert "large frame 1 was filled with zeros" in steps[0] and "is on node 1" in steps[2]
    pde = int(find(r"^PDE +(0x\w+)", after), 16)
    assert pde & 0x3fffff == 0xe7 and f"physical 0x{pde - 0xe7 + 0x4e20:08x}" in after
    find(r"^page +in large frame 1\n.*\nnode +1\nregion .* in 4 MiB pages", after)
    assert "= 42" in run["print *(int *)0x40004e20"] and "= 0" in run["print *(int *)0x40400000"]
    find(r"^node +0$", run["vm walk 0x50000000"])
    find(r"^  0x40000000  D\.$", run["vm map"])
    find(r"0x50000000 +A +D +node 0$", run["vm frames"])
