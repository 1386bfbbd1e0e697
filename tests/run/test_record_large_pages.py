"""Single-stepping hides a 4 MiB page by its directory entry, and must miss no reference to it."""
from harness import ROOT
from test_record import record, without_plugins  # noqa: F401

SAMPLE = ROOT / "tests/samples/large_and_numa.c"


def test_both_recorders_see_large_pages(record, without_plugins):  # noqa: F811
    arguments = ["hugepages=2", "nodes=2", "--add", SAMPLE, "--", "/large_and_numa"]
    for keywords in ({}, {"env": without_plugins}):
        _, seen = record(*arguments, **keywords)
        assert [line for line in seen if line[0] in "45"] == [
            "40004e00 W", "50000000 W", "50001000 W", "40004e00 R"]
