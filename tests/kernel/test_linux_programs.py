"""The programs in tests/linux pass on Linux, which is the reference, and on Faultline."""
import platform
import resource
import subprocess

import pytest

from case_runner import BUFFERING, LINUX_PROGRAMS, make_data_file, report_of, run_cases
from harness import TIMEOUT, Run

BEHAVIOURS = [name for name in LINUX_PROGRAMS if name not in ("torture", "processes")]
ABOUT_FILES_AND_CALLS = ["advice", "calls", "files", "folders", "limits", "locks", "procfs",
                         "remap", "signals", "truncation"]


def usual_limits():
    """A core limit of 1 also keeps the deliberate crashes from a crash reporter."""
    for limit, value in (resource.RLIMIT_STACK, 8 << 20), (resource.RLIMIT_CORE, 1):
        hard = resource.getrlimit(limit)[1]
        resource.setrlimit(limit, (value if hard < 0 else min(value, hard), hard))


@pytest.fixture
def on_linux(tmp_path):
    if platform.machine() not in ("x86_64", "i686"):
        pytest.skip("this host is not a PC")
    make_data_file(tmp_path)

    def run(*command):
        try:
            done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=TIMEOUT,
                                  preexec_fn=usual_limits)
        except OSError as error:
            pytest.skip(f"this host can't run i386 programs: {error}")
        return Run(done.returncode, done.stdout, done.stderr.decode())
    return run


@pytest.mark.parametrize("name", LINUX_PROGRAMS)
def test_on_linux(on_linux, linux_program, name):
    program = linux_program(name)
    assert on_linux(program).ok().stdout.splitlines() == report_of(program)


def test_a_failing_case_is_reported(on_linux, linux_program, tmp_path):
    (tmp_path / "data").unlink()
    run = on_linux(linux_program("filemap"), "reads_from_an_offset", "msync_checks_its_arguments")
    assert run.status == 1
    assert run.stdout == "FAIL reads_from_an_offset (status 99)\nok msync_checks_its_arguments\n"


@pytest.mark.parametrize("name", BEHAVIOURS)
def test_on_faultline(guest, linux_program, name):
    run = run_cases(guest, linux_program(name), options="frames=48 swap.latency=0")
    assert run.stats["frames_peak"] <= 48


@pytest.mark.parametrize("name", ABOUT_FILES_AND_CALLS)
def test_with_many_frames(guest, linux_program, name):
    run_cases(guest, linux_program(name), options="frames=2048")


def test_readers_cannot_starve_truncation(guest, linux_program):
    """Without reclaim, the readers keep a page in transit all the time."""
    run_cases(guest, linux_program("truncation"), "truncation_races_with_faults", seed=11,
              options="frames=2048 reclaim=off")


def test_processes(guest, linux_program):
    assert run_cases(guest, linux_program("processes")).stats["swap_outs"] > 0


@pytest.mark.parametrize("name", ["filemap", "residency", "truncation"])
def test_with_buffering(guest, linux_program, name):
    run = run_cases(guest, linux_program(name), options=f"frames=48 swap.latency=0 {BUFFERING}")
    assert run.stats["pool_refills"] > 0


@pytest.mark.parametrize("options", ["swap.latency=0", "swap.latency=1ms"])
def test_progress_in_the_fewest_frames(guest, linux_program, options):
    """Guards against livelock: processes taking each other's pages before any can use them."""
    run_cases(guest, linux_program("pressure"), "six_page_instructions_finish",
              "one_read_larger_than_memory", options=f"frames=16 load=off {options}")
