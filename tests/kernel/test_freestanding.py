"""The kernel's freestanding code on the host, under ASan and UBSan."""
import os
import re
import subprocess

import pytest

from case_runner import report_of
from harness import TIMEOUT

SECONDS = int(os.environ.get("FUZZ_SECONDS", 0))  # set by `make fuzz`
EFFORT = [f"-max_total_time={SECONDS}"] if SECONDS else ["-seed=1", "-runs=10000"]


def test_library(built):
    program = built("tests/host/library")
    done = subprocess.run([program], capture_output=True, text=True, timeout=TIMEOUT)
    assert done.stdout.splitlines() == report_of(program), done.stderr


def valid_inputs(parser, built):
    if parser == "elf":
        return [built("user/echo").read_bytes()[:8192]]
    if parser == "cpio":
        return [subprocess.run(["cpio", "-o", "-H", "newc"], input=b".\n./compile\nlink\n",
                               cwd=built("programs/link").parent, capture_output=True,
                               check=True).stdout]
    if parser == "path":
        return [b"/a/./b/../../f", b"k/l/m/\na\nb\n/f", b"a/l\nk\n../k", b"n" * 255,
                b"k" + b"/." * 2047 + b"\n" + b"./" * 2040 + b"a/l\nb/m/\n.."]
    return [b"frames=64", b"policy=opt", b"swap.size=1.5MiB", b"swap.latency=200us",
            b"cleaner=on", b'"init=thrash 8M" pool=4', b"fail.read=4294967295"]


@pytest.mark.parametrize("parser", ["elf", "cpio", "options", "path"])
def test_fuzz(built, tmp_path, parser):
    """An input that fails is left in the build folder, as tests/fuzz/PARSER-crash-*."""
    fuzzer = built(f"tests/fuzz/{parser}")
    for number, seed in enumerate(valid_inputs(parser, built)):
        (tmp_path / str(number)).write_bytes(seed)
    done = subprocess.run([fuzzer, *EFFORT, "-timeout=10", f"-artifact_prefix={fuzzer}-", tmp_path],
                          capture_output=True, errors="replace", timeout=TIMEOUT + SECONDS)
    assert done.returncode == 0, done.stderr[-4000:]
    print(f"\n{parser}:", re.search(r"Done \d+ runs", done.stderr)[0])
