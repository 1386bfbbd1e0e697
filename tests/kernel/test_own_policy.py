"""An application's own policy: VMCTL_OWN_POLICY and withpolicy."""
import json
import random

import pytest

import naive_model
from case_runner import run_cases

# Those whose victims don't depend on the kernel's timer, or on bits that only the MMU sets.
EXACT = ["fifo", "lifo", "lru", "mru", "lfu", "mfu", "clock"]


def test_cases(guest, guest_program):
    run_cases(guest, guest_program("own_policy"))


@pytest.mark.parametrize("frames", [3, 7])
def test_real_faults_are_the_textbooks(guest, guest_program, frames):
    """The kernel sees a reference that is repeated at once only once, so the string has none."""
    chooser, pages = random.Random(frames), [0]
    while len(pages) < 200:
        pages.append((pages[-1] + chooser.randrange(1, 11)) % 11)
    run = guest("own_references", "".join(chr(ord("a") + page) for page in pages), frames, *EXACT,
                "lru-counter", options="swap.latency=0", add=[guest_program("own_references")]).ok()
    assert list(map(int, run.stdout.split())) == [
        naive_model.run(policy, frames, list(map(str, pages)))[0] for policy in [*EXACT, "lru"]]


def test_withpolicy_binds_an_unmodified_program(guest):
    line = "withpolicy {} 64 thrash -s 320K -t 800 --json"
    run = guest("sh", "-c", f"{line.format('lru')}; {line.format('random')}",
                options="swap.latency=0").ok()
    lru, any_page = (json.loads(each)["processes"][0]["faults"] for each in run.stdout.splitlines())
    assert lru >= 800 and any_page < lru * 0.8


def test_a_linux_program_runs_in_one_frame(guest, linux_program):
    run = guest("withpolicy", "lru", 1, "heap", "--list", options="swap.latency=0",
                add=[linux_program("heap")]).ok()
    assert run.stdout and run.stats["evictions"] > 100


def test_pmap_names_the_policy(guest):
    assert "[stack], mfu in 20 frames" in guest("withpolicy", "mfu", 20, "pmap").ok().stdout


def test_explain_names_the_policy(guest):
    run = guest("explain", "experiment", "movs", "--frames", 5).ok()
    assert "the region has its own policy, fifo, and 5 frames" in run.stdout + run.stderr


@pytest.mark.parametrize("words, complaint", [
    ("lur 8 true", "there is no policy 'lur'; choose from"),
    ("opt 8 true", "opt needs to know the future"),
    ("lru 0 true", "FRAMES"),
    ("lru 60 true", "cannot reserve 60 of the 64 frames"),
])
def test_refusals(guest, words, complaint):
    run = guest("withpolicy", *words.split(), options="frames=64")
    assert run.status == 2 and complaint in run.stderr


def test_torture(guest, linux_program):
    run = run_cases(guest, linux_program("torture"), "two_families_with_own_policies",
                    options="frames=64 swap.latency=20us prepage=4")
    assert run.stats["own_policies"] > 10
