"""The kernel depends neither on QEMU nor on gcc."""
import os
import shutil

import pexpect.fdpexpect
import pytest

from harness import ROOT, TIMEOUT, make

BOCHSRC = """\
megs: 32
cpu: ips=50000000, reset_on_triple_fault=0
romimage: file=/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file=/usr/share/bochs/VGABIOS-lgpl-latest
ata1-master: type=cdrom, path=faultline.iso, status=inserted
boot: cdrom
display_library: term
com1: enabled=1, mode=term, dev={com1}
sound: driver=dummy
log: log
panic: action=fatal
"""


def test_the_iso_pages_in_bochs(built, tmp_path):
    shutil.copy(built("faultline.iso"), tmp_path)
    ours, com1 = os.openpty()
    (tmp_path / "bochsrc").write_text(BOCHSRC.format(com1=os.ttyname(com1)))
    (tmp_path / "commands").write_text("c\n")
    bochs = pexpect.spawn("bochs -q -f bochsrc -rc commands", cwd=tmp_path, timeout=TIMEOUT,
                          env={**os.environ, "TERM": "xterm"})
    serial = pexpect.fdpexpect.fdspawn(ours, timeout=TIMEOUT)
    try:
        serial.expect_exact("Self-test")
        serial.send("t")
        outcomes = ["\nself-test passed", "Booting `Faultline: the shell", "panic"]
        assert serial.expect_exact(outcomes) == 0, serial.before
        bochs.expect(pexpect.EOF)
    finally:
        bochs.close(force=True)
        serial.close()
        os.close(com1)
    assert "Shutdown port" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("cpu, lacks", [
    ("486", "SSE"), ("pentium", "SSE"), ("pentium2", "SSE"), ("qemu32,-pse", "4 MiB pages")])
def test_an_old_cpu_is_named(guest, cpu, lacks):
    run = guest("echo", "hi", qemu_arguments=["-cpu", cpu])
    assert (run.status, run.stdout) == (125, "") and f"this CPU has no {lacks}" in run.stderr


def test_a_pentium_3_is_enough(guest):
    guest("thrash", "-s", "256K", options="frames=32", qemu_arguments=["-cpu", "pentium3"]).ok()


def test_the_kernel_pages_when_built_with_clang(faultline, built, tmp_path):
    build = os.path.relpath(built("programs.cpio").parent / "clang", ROOT)
    make("-j2", "TARGET_CC=clang --target=i386-elf", "TARGET_LD=ld.lld", f"BUILD={build}",
         f"{build}/kernel.elf").ok()
    assert b"clang version" in (ROOT / build / "kernel.elf").read_bytes()
    shutil.copy(ROOT / build / "kernel.elf", tmp_path)
    shutil.copy(built("programs.cpio"), tmp_path)
    faultline("run", "frames=32", "--", "sh", "-c", "thrash -n 2 -s 512K && vmctl audit",
              env={**os.environ, "FAULTLINE_BUILD": str(tmp_path)}).ok()
