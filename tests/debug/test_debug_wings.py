"""What the `vm` commands show of prepaging and of a program's own policy."""
from debugging import batch


def test_a_fault_that_prepages():
    run = batch("break touch_all; continue; delete; vm catch swap-in; continue; continue; "
                "continue; vm step; vm step; vm step; vm frames",
                "frames=32", "policy=fifo", "prepage=4", "--",
                "experiment", "touch", "--pages", "64", "--touches", "64", "--advice", "sequential")
    _, frame, fill = (" ".join(each.split()) for each in run.all("vm step"))
    assert frame.count("It was written") <= 1
    assert "The same request prepaged 4 neighbouring pages." in fill
    assert run["vm frames"].count("prepaged, not used yet") >= 4


def test_a_region_with_its_own_policy():
    run = batch("vm catch swap-in; continue; vm map", "--",
                "experiment", "database", "-p", "fifo", "-f", "5")
    assert "with its own policy fifo in 5 frames" in " ".join(run["vm map"].split())
