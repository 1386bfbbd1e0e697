"""Swap on an ATA disk, which is used only if mkswap has marked it."""
import random

import pytest

from case_runner import PAGE, make_swap_disk, run_cases

SIGNATURE = slice(PAGE - 10, PAGE)
LAST_PAGE = slice(1028, 1032)


def test_pages_go_to_the_disk_and_its_header_stays(guest, linux_program, tmp_path):
    disk = make_swap_disk(tmp_path)
    before = disk.read_bytes()
    run_cases(guest, linux_program("pressure"), "shuffled_pages", options="frames=32",
              swap_disk=disk)
    after = disk.read_bytes()
    assert after[:PAGE] == before[:PAGE]
    assert sum(any(after[at:at + PAGE]) for at in range(PAGE, len(after), PAGE)) >= 128 - 32


@pytest.mark.parametrize("signature", [b"not swap!!", b"SWAP-SPACE", b"S1SUSPEND\0"])
def test_another_disk_is_refused_and_unchanged(guest, tmp_path, signature):
    """The last two are an obsolete format, and swap that holds a hibernated Linux."""
    disk = make_swap_disk(tmp_path, 1)
    contents = bytearray(disk.read_bytes()[:PAGE] + random.Random(1).randbytes(255 * PAGE))
    contents[SIGNATURE] = signature
    disk.write_bytes(contents)
    run = guest("echo", "started", options="frames=16", swap_disk=disk)
    assert run.status in (2, 125) and run.stdout == ""
    assert "mkswap" in run.stderr and "panic" not in run.stderr
    assert disk.read_bytes() == contents


@pytest.mark.parametrize("size", [16384, 65536])
def test_a_disk_for_another_page_size_is_named(guest, tmp_path, size):
    disk = make_swap_disk(tmp_path, 1)
    contents = bytearray(disk.read_bytes())
    contents[size - 10:size], contents[SIGNATURE] = contents[SIGNATURE], bytes(10)
    disk.write_bytes(contents)
    run = guest("echo", "started", swap_disk=disk)
    assert run.status == 2 and "mkswap --pagesize 4096" in run.stderr
    assert disk.read_bytes() == contents


def test_nothing_is_written_past_the_swap_area(guest, guest_program, tmp_path):
    disk = make_swap_disk(tmp_path, 1)
    beyond = random.Random(1).randbytes(1 << 20)
    disk.write_bytes(disk.read_bytes() + beyond)
    run = guest("glutton", options="frames=32", swap_disk=disk, add=[guest_program("glutton")]).ok()
    assert run.stats["oom_kills"] == 1 and run.stats["swap_outs"] >= 255
    assert disk.read_bytes()[1 << 20:] == beyond


def test_a_header_that_claims_more_than_the_disk_has(guest, tmp_path):
    disk = make_swap_disk(tmp_path, 1)
    contents = bytearray(disk.read_bytes())
    contents[LAST_PAGE] = b"\xff" * 4
    disk.write_bytes(contents)
    run = guest("echo", "started", swap_disk=disk)
    assert run.status == 2 and "smaller than its swap header" in run.stderr
    assert disk.read_bytes() == contents
