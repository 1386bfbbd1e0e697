"""The kernel depends neither on QEMU nor on gcc."""
import os
import shutil
import time

import pexpect

from harness import ROOT, TIMEOUT, make

BOCHSRC = """\
megs: 32
cpu: ips=50000000, reset_on_triple_fault=0
romimage: file=/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file=/usr/share/bochs/VGABIOS-lgpl-latest
ata1-master: type=cdrom, path=faultline.iso, status=inserted
boot: cdrom
display_library: term
com1: enabled=1, mode=file, dev=serial
sound: driver=dummy
log: log
panic: action=fatal
"""


def test_the_iso_pages_in_bochs(built, tmp_path):
    shutil.copy(built("faultline.iso"), tmp_path)
    (tmp_path / "bochsrc").write_text(BOCHSRC)
    (tmp_path / "commands").write_text("c\n")
    serial = tmp_path / "serial"
    serial.touch()
    bochs = pexpect.spawn("bochs -q -f bochsrc -rc commands", cwd=tmp_path,
                          env={**os.environ, "TERM": "xterm"})
    try:
        deadline = time.monotonic() + TIMEOUT
        chosen = False
        while bochs.expect([pexpect.EOF, pexpect.TIMEOUT], timeout=0.1):
            assert time.monotonic() < deadline, serial.read_text(errors="replace")[-2000:]
            if not chosen and b"Self-test" in serial.read_bytes():
                chosen = bochs.send("t")
    finally:
        bochs.close(force=True)
    assert "\nself-test passed" in serial.read_text(errors="replace")


def test_the_kernel_pages_when_built_with_clang(faultline, built, tmp_path):
    build = os.path.relpath(built("programs.cpio").parent / "clang", ROOT)
    make("-j2", "TARGET_CC=clang --target=i386-elf", "TARGET_LD=ld.lld", f"BUILD={build}",
         f"{build}/kernel.elf").ok()
    assert b"clang version" in (ROOT / build / "kernel.elf").read_bytes()
    shutil.copy(ROOT / build / "kernel.elf", tmp_path)
    shutil.copy(built("programs.cpio"), tmp_path)
    faultline("run", "frames=32", "--", "sh", "-c", "thrash -n 2 -s 512K && vmctl audit",
              env={**os.environ, "FAULTLINE_BUILD": str(tmp_path)}).ok()
