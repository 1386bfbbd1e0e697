"""`faultline run` with a command, as scripts use it."""
import json
import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import FAULTLINE, ROOT, TIMEOUT
from faultline_cli.emulator import relay
from faultline_cli.emulator.compiler import compile_program

ORDINARY = ROOT / "tests/samples/ordinary.c"


@pytest.fixture(scope="module")
def puppet(guest_program):
    """The arguments that run tests/guest/puppet.c."""
    return ["--add", guest_program("puppet"), "--", "puppet"]


def test_arguments_streams_and_status_arrive_exactly(faultline, puppet):
    words = [b"", b"a b", b"--", b"--mem", b"a=b,c", b"$x;'\"\\\n\r", b"\xff\x1b", b"x" * 70000]
    run = faultline("run", *puppet, "arguments", *words)
    assert run.stdout_bytes == b"".join(word + b"\0" for word in words)
    assert (run.stderr, run.status) == ("done\n", len(words))


def test_standard_input_arrives_exactly(faultline):
    data = bytes(range(256)) + random.Random(1).randbytes(20000)
    assert faultline("run", "--", "cat", stdin=data).ok().stdout_bytes == data


def test_standard_input_is_left_for_the_next_command():
    script = '"$0" run -- echo hi; cat'
    done = subprocess.run(["sh", "-c", script, FAULTLINE], input=b"unread", capture_output=True)
    assert done.stdout == b"hi\nunread"


def test_closed_streams_are_empty_ones():
    script = '"$0" run --timeout 60 -- sh -c "cat && echo hi && exit 3" <&- >&- 2>&-'
    assert subprocess.run(["sh", "-c", script, FAULTLINE]).returncode == 3


@pytest.mark.parametrize("flags", ["--mem 32", "--mem 3072", "--grub --shift 3"])
def test_an_ordinary_program_behaves_as_on_linux(faultline, tmp_path, flags):
    program = compile_program([ORDINARY], tmp_path / "ordinary")
    linux = subprocess.run(["qemu-i386", program], capture_output=True)
    run = faultline("run", "--add", ORDINARY, "frames=64", *flags.split(), "swap.latency=2ms",
                    "--stats", tmp_path / "stats", "--", "/ordinary")
    assert (run.status, run.stdout_bytes) == (42, linux.stdout)
    stats = json.loads((tmp_path / "stats").read_text())
    assert stats["frames_peak"] <= 64
    assert min(stats["page_ins"], stats["page_outs"]) >= 2048 - 64
    transfers = stats["page_ins"] + stats["page_outs"]
    assert stats["idle_ns"] == pytest.approx(transfers * 2e6, rel=0.05)


def test_odd_file_names_and_folders(faultline, tmp_path):
    folder = tmp_path / "a, b: c"
    folder.mkdir()
    (folder / "random.py").write_text("raise SystemExit('imported from the working folder')")
    (folder / "-é, x.c").write_text("int main(void) { return 7; }")
    (folder / "link").symlink_to(FAULTLINE)
    run = faultline("run", "--add=-é, x.c", "--", "/-é, x", program=folder / "link", cwd=folder,
                    env={**os.environ, "TMPDIR": str(folder)})
    assert run.status == 7, run.stderr
    assert len(list(folder.iterdir())) == 3


def test_an_added_file_replaces_ours(faultline, tmp_path):
    (tmp_path / "ls").write_text("mine")
    assert faultline("run", "--add", tmp_path / "ls", "--", "cat", "ls").ok().stdout == "mine"


@pytest.mark.parametrize("arguments, status, message", [
    ("--colour", 2, "--colour; the options are --help, --add"),
    ("--mem lots", 2, "'lots' is not a whole number from 1 to"),
    ("--shift 11", 2, "from 0 to 10"),
    ("--shift 1 --realtime", 2, "one of --shift and --realtime"),
    ("--timeout nan", 2, "'nan' is not a number of seconds"),
    ("echo hi", 2, "a command goes after --"),
    ("--", 2, "no command"),
    ("--record r", 2, "needs a command"),
    ("--add gone\x1b", 2, r"gone\x1b: No such file"),
    ("--add /dev/null", 2, "is not an ordinary file or a folder"),
    ("--add bad.c", 2, "bad.c:1:1: error"),
    ("--add bad --add bad.c", 2, "would both be /bad"),
    ("--add bad.c --stats ./bad.c", 2, "both name"),
    ("--trace no/such/folder", 2, "No such file"),
    ("--swap-disk gone", 2, "gone: No such file"),
    ("--swap-disk bad", 2, "mkswap"),
    ("policy=it's", 2, "policy=it's: a kernel option"),
    ("policy=" + "x" * 1100, 2, "longer than"),
    ("frames=15 -- echo", 2, "frames=15"),
    ("frames=15", 2, "frames=15"),
    ("--grub --realtime policy=$a;b#{c} -- echo", 2, "$a;b#{c}"),
    ("--mem 1 -- echo", 125, "too little memory"),
    ("--add bad -- bad", 126, "bad"),
    ("-- nonesuch", 127, "nonesuch"),
], ids=lambda value: ascii(value)[:30])
def test_bad_input_is_named(faultline, tmp_path, arguments, status, message):
    (tmp_path / "bad.c").write_text("this is not C")
    (tmp_path / "bad").write_text("this is not a program")
    run = faultline("run", *arguments.split(), cwd=tmp_path)
    assert run.status == status
    assert message in run.stderr + run.stdout
    assert "Traceback" not in run.stderr


def test_an_unknown_subcommand_lists_the_real_ones(faultline):
    run = faultline("walk")
    assert run.status == 2 and "'walk'; choose from run" in run.stderr


def test_a_signal_in_the_guest_is_128_plus_its_number(faultline, puppet):
    run = faultline("run", *puppet, "crash")
    assert (run.status, run.stdout) == (128 + signal.SIGSEGV, "")
    assert "2000" in run.stderr


def test_a_triple_fault_is_a_failure(faultline, built, tmp_path):
    """QEMU ends with status 0 then, just as it does on a power-off."""
    (tmp_path / "k.asm").write_text(
        "dd 0x1badb002, 0, -0x1badb002\nglobal _start\n_start: lidt [none]\nud2\nnone: dq 0\n")
    subprocess.run("nasm -f elf32 k.asm && ld.lld -N -Ttext 0x100000 --image-base 0 k.o "
                   "-o kernel.elf", shell=True, cwd=tmp_path, check=True)
    shutil.copy(built("programs.cpio"), tmp_path)
    run = faultline("run", "--", "echo", env={**os.environ, "FAULTLINE_BUILD": str(tmp_path)})
    assert run.status == 125 and "triple fault" in run.stderr


def test_qemus_own_error_is_shown(guest):
    run = guest("echo", qemu_arguments=["-device", "nonesuch"])
    assert run.status == 125 and "nonesuch" in run.stderr


def test_a_time_out_is_124_even_if_nobody_reads_the_output(puppet):
    with subprocess.Popen([FAULTLINE, "run", "--timeout", "1", *puppet, "chatter"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.wait(TIMEOUT) == 124
        assert b"timed out" in process.stderr.read()


def test_a_closed_output_ends_the_run_quietly(puppet):
    with subprocess.Popen([FAULTLINE, "run", *puppet, "chatter"], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdout.read(1)
        process.stdout.close()
        assert (process.wait(TIMEOUT), process.stderr.read()) == (128 + signal.SIGPIPE, b"")


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_the_command(puppet, tmp_path, number):
    with subprocess.Popen([FAULTLINE, "run", *puppet, "spin"], stdout=subprocess.PIPE,
                          env={**os.environ, "TMPDIR": str(tmp_path)}) as process:
        assert process.stdout.readline() == b"spinning\n"
        qemu = next(int(link.parent.name) for link in Path("/proc").glob("[0-9]*/cwd")
                    if works_in(link, tmp_path))
        process.send_signal(number)
    deadline = time.monotonic() + 30
    while (is_running(qemu) or any(tmp_path.iterdir())) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not is_running(qemu) and not any(tmp_path.iterdir())


def works_in(cwd_link, folder):
    try:
        return cwd_link.readlink().parent == folder.resolve()
    except OSError:
        return False


def test_doctor_boots_the_kernel(faultline):
    assert "the kernel boots" in faultline("doctor").ok().stdout


def test_a_late_power_off_keeps_the_result_of_a_run_without_a_time_out(guest, monkeypatch):
    monkeypatch.setattr(relay, "POWER_OFF_SECONDS", 0)
    assert guest("echo", "hi", timeout=None).ok().stdout == "hi\n"
