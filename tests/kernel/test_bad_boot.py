"""The kernel names the cause of a bad option, module or program. It neither hangs nor panics."""
import struct

import pytest

ENTRY, HEADERS_AT, HEADER_COUNT = 24, 28, 44  # offsets in an ELF file
TYPE, OFFSET, ADDRESS, FILE_SIZE, MEMORY_SIZE = 52, 56, 60, 68, 72  # of its first segment


def check_refusal(run, status, *words):
    assert (run.status, run.stdout) == (status, ""), run.stderr
    assert all(word in run.stderr for word in words) and "panic" not in run.stderr, run.stderr


@pytest.mark.parametrize("option, choices", [
    ("colour=red", "swap.latency"),
    ("policy=best", "clock-dirty"),
    ("frames=4294967360", "16"),
    ("frames=1000000", "frames"),
    ("swap.size=3G", "swap.size"),
    ("swap.latency=5", "ms"),
])
def test_a_bad_option(guest, option, choices):
    check_refusal(guest("echo", "hi", options=option), 2, option.partition("=")[0], choices)


@pytest.mark.parametrize("memory_mib", [2, 3, 4, 6])
def test_little_ram_works_or_is_named(faultline, memory_mib):
    run = faultline("run", "--mem", str(memory_mib), "--", "echo", "hi")
    if run.status == 0:
        assert run.stdout == "hi\n"
    else:
        assert run.status in (2, 125)
        check_refusal(run, run.status, "RAM")


def test_no_module(guest):
    check_refusal(guest("echo", "hi", qemu_arguments=["-initrd", ""]), 125, "module")


@pytest.mark.parametrize("damage, cause", [
    (lambda archive: archive[:archive.index(b"\x7fELF") + 8], "past the end"),
    (lambda archive: archive[:archive.rindex(b"TRAILER!!!") - 8], "before its trailer"),
    (lambda archive: b"\x1f\x8b" + archive, "newc"),
    (lambda archive: archive[:20] + b"?" + archive[21:], "hexadecimal"),
], ids=["cut in a file", "cut in a header", "compressed", "garbled"])
def test_a_damaged_module(guest, built, tmp_path, damage, cause):
    module = tmp_path / "damaged"
    module.write_bytes(damage(built("programs.cpio").read_bytes()))
    run = guest("echo", "hi", qemu_arguments=["-initrd", f"{module},added.cpio"])
    check_refusal(run, 125, "module", cause)


def test_bad_programs(shell, built, tmp_path):
    good = built("user/echo").read_bytes()

    def changed(offset, value, form="<I"):
        image = bytearray(good)
        struct.pack_into(form, image, offset, value)
        return image

    programs = [
        (b"", "not an ELF"),
        (good[:30], "truncated"),
        (good[:200], "truncated"),
        (changed(4, 2, "B"), "64-bit"),
        (changed(18, 40, "<H"), "another machine"),
        (changed(TYPE, 3), "dynamically linked"),
        (changed(ENTRY, 0xc0100000), "entry point"),
        (changed(HEADERS_AT, 0xfffffff0), "program headers"),
        (changed(HEADER_COUNT, 0xffff, "<H"), "program headers"),
        (changed(OFFSET, 0xfffff000), "truncated"),
        (changed(ADDRESS, 0xc0000000), "outside"),
        (changed(MEMORY_SIZE, 0xfffff000), "outside"),
        (changed(FILE_SIZE, 0xffffffff), "larger in the file"),
    ]
    arguments = []
    for number, (image, _) in enumerate(programs):
        (tmp_path / f"bad{number}").write_bytes(image)
        arguments += ["--add", tmp_path / f"bad{number}"]
    session = shell(*arguments)
    for number, (_, cause) in enumerate(programs):
        assert cause in session.run(f"bad{number}")
    session.sendline("poweroff")
    assert session.until_exit() == 0
