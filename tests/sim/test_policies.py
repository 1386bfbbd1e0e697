"""The policies: known answers, agreement with a naive model, and laws that they must obey."""
import itertools
import os
import random
import re
import shutil
import subprocess

import pytest

import naive_model
from harness import ROOT
from sim_support import BELADY, counts, random_string, simulate

POLICIES = sorted(path.stem for path in (ROOT / "mm/policy").glob("*.c"))
TEXTBOOK = "7 0 1 2 0 3 0 4 2 3 0 3 0 3 2 1 2 0 1 7 0 1".split()
TABLED = "fifo,lru,opt,lfu,mfu,clock,second-chance"
on_both = pytest.mark.parametrize("where", [{}, {"mmu": True}], ids=["sim", "mmu"])


@on_both
def test_known_faults(where):
    rows = simulate(*BELADY, policy=TABLED, frames="3,4", **where)
    assert [row["faults"] for row in rows[0::2]] == [9, 10, 7, 10, 9, 9, 10]
    assert [row["faults"] for row in rows[1::2]] == [10, 8, 6, 8, 10, 10, 8]
    rows = simulate(*TEXTBOOK, policy=TABLED, frames=3, **where)
    assert [row["faults"] for row in rows] == [15, 12, 9, 13, 12, 14, 11]


@on_both
def test_known_writebacks(where):
    rows = simulate("1w 2 3 4w 1 2 5 1w 2 3 4 5", policy="clock,clock-dirty", frames=4, **where)
    assert [counts(row) for row in rows] == [(10, 3), (9, 1)]


@on_both
@pytest.mark.parametrize("policy, window, warm, mean",
                         [("ws", 3, "4 3 0", 3.2), ("pff", 2, "4 3 0", 3.7), ("vmin", 3, "3", 1.6)])
def test_known_variable_answers(where, policy, window, warm, mean):
    row, = simulate("2 2 3 1 2 4 2 4 0 3", policy=policy, window=window, warm=warm, **where)
    assert (row["references"], row["faults"], row["mean_frames"]) == (10, 5, mean)


def check_against_model(seed, frames, length=150, pages=12, **where):
    string, warm = random_string(seed, length, pages), random_string(-seed, seed % 3 * 5, pages)
    settings = {"window": seed % 9 + 1, "seed": seed, **({"tick": seed % 5} if seed % 5 else {})}
    modelled = [policy for policy in naive_model.FIXED + naive_model.VARIABLE
                if policy != "clock-dirty" or pages <= naive_model.LOOK]
    for row in simulate(*string, policy=",".join(modelled), frames=frames, warm=" ".join(warm),
                        **settings, **where):
        faults, writebacks, sizes = naive_model.run(row["policy"], row["frames"], string, warm,
                                                    **settings)
        assert counts(row) == (faults, writebacks), row
        assert row["mean_frames"] == pytest.approx(sum(sizes) / len(sizes)), row
        assert row["peak_frames"] == max(sizes), row


@pytest.mark.parametrize("seed", range(1, 25))
def test_simulator_agrees_with_the_model(seed):
    check_against_model(seed, "1-9")  # enough runs of lru for the one-pass curve


@pytest.mark.parametrize("seed", range(25, 31))
def test_simulator_agrees_with_the_model_in_larger_memories(seed):
    check_against_model(seed, "17,33,40", length=700, pages=90)


@pytest.mark.parametrize("seed", range(31, 34))
def test_kernel_agrees_with_the_model(seed):
    check_against_model(seed, "1,2,3,5,8", mmu=True)


@pytest.mark.parametrize("seed, frames, pages", [(1, "1,3,4", 8), (5, "33", 60)])
def test_kernel_and_simulator_print_the_same_tables(faultline, seed, frames, pages):
    """Every page, bit and hand after every reference, for every policy there is."""
    def tables(*where):
        return faultline("sim", *where, "--table", "--policy", "all", "--frames", frames,
                         "--window", 6, "--tick", 4, *random_string(seed, 4 * pages, pages)
                         ).ok().stdout.partition(" read as ")[0].splitlines()[:-1]

    simulated, real = tables(), tables("--mmu")
    assert sum(line.startswith("frame 0") for line in simulated) >= len(POLICIES)
    assert [re.sub(r", \d+ extra traps?$", "", line) for line in real] == simulated


def test_only_policies_that_need_every_reference_cost_extra_traps():
    clock, lru = simulate(*TEXTBOOK, policy="clock,lru", frames=3, mmu=True)
    assert clock["traps"] == 0
    assert 0 < lru["traps"] <= len(TEXTBOOK) - lru["faults"]


@pytest.mark.parametrize("seed", range(20))
def test_nothing_beats_opt_and_stack_policies_have_no_anomaly(seed):
    string = random_string(seed, 600, 40)
    rows = [row for row in simulate(*string, policy="all", frames="1-40") if row["frames"]]
    assert min(row["opt_ratio"] for row in rows) == 1
    # Eight at a time, so that this is lru.c's doing and not the curve's.
    lru = [row for first in range(1, 41, 8)
           for row in simulate(*string, policy="lru", frames=f"{first}-{first + 7}")]
    assert list(map(counts, lru)) == [counts(row) for row in rows if row["policy"] == "lru"]
    for curve in (lru, [row for row in rows if row["policy"] == "opt"]):
        assert all(a["faults"] >= b["faults"] for a, b in itertools.pairwise(curve))


@pytest.mark.parametrize("seed", range(20))
def test_vmin_faults_as_ws_does_in_no_more_frames(seed):
    string = random_string(seed, 400, 30)
    for ws, vmin in zip(simulate(*string, policy="ws", window="0-40"),
                        simulate(*string, policy="vmin", window="1-41"), strict=True):
        assert vmin["faults"] == ws["faults"]
        assert vmin["mean_frames"] <= ws["mean_frames"]


def test_vmin_with_no_window_keeps_nothing():
    row, = simulate("1 1 1w 2", policy="vmin", window=0)
    assert (row["faults"], row["writebacks"], row["mean_frames"]) == (4, 1, 1)


def test_aging_with_a_tick_at_every_reference_is_lru():
    aging, lru = simulate(*random_string(3, 500, 30), policy="aging,lru", frames=7, tick=1)
    assert counts(aging) == counts(lru)


def test_the_seed_decides_randoms_lots():
    string = random_string(5, 500, 30)
    faults = [simulate(*string, policy="random", frames=4, seed=seed)[0]["faults"]
              for seed in (1, 1, 2, 3)]
    assert faults[0] == faults[1] and len(set(faults)) > 1


def test_clock_dirty_still_saves_writes_when_its_look_is_bounded():
    draw = random.Random(1)
    string = [f"{page}{'w' * (page % 3 == 0)}" for page in draw.choices(range(300), k=8000)]
    clock, clock_dirty = simulate(*string, policy="clock,clock-dirty", frames=150)
    assert clock_dirty["writebacks"] < 0.85 * clock["writebacks"]


@pytest.mark.parametrize("frames", [20, 50, 256])
@pytest.mark.parametrize("after_other_work", [False, True])
def test_clock_pro_beats_clock_on_a_loop(frames, after_other_work):
    """Stale hot pages once stayed for ever, since a loop outran the memory of evicted pages."""
    other = [1000 + i * i % (2 * frames + 1) for i in range(20 * frames * after_other_work)]
    clock, pro = simulate(*other, *list(range(frames * 11 // 10)) * 40, policy="clock,clock-pro",
                          frames=frames)
    assert pro["faults"] < 0.4 * clock["faults"]


@pytest.mark.parametrize("touches", [1, 4])
def test_clock_pro_keeps_a_hot_set_through_scans(touches):
    draw, string, scanned = random.Random(1), [], 0
    for _ in range(20):
        string += draw.choices(range(48), k=256)
        string += [1000 + scanned + step // touches for step in range(128 * touches)]
        scanned += 128
    clock, pro = simulate(*string, policy="clock,clock-pro", frames=64)
    assert pro["faults"] - scanned < 0.2 * (clock["faults"] - scanned)


@pytest.mark.parametrize("policy", POLICIES)
def test_conformance(built, policy):
    """tests/host/conformance.c says what is checked."""
    done = subprocess.run([built("tests/host/conformance"), policy], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"ok {policy}\n"), done.stderr


def test_the_guides_policy_needs_only_its_one_file(faultline, built, tmp_path):
    tree = tmp_path / "tree"
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".git", "build*", "docs"))
    for folder in ("sim", "kernel", "programs"):
        if (built("faultline-sim").parent / folder).is_dir():  # to save compiling them again
            shutil.copytree(built("faultline-sim").parent / folder, tree / "build" / folder)
    guide = (ROOT / "docs/writing-a-policy.md").read_text()
    (tree / "mm/policy/three-strikes.c").write_text(guide.split("```c\n")[1].split("```")[0])
    environment = {k: v for k, v in os.environ.items() if k != "FAULTLINE_BUILD"}

    def run(*arguments):
        return faultline(*arguments, program=tree / "tools/faultline", env=environment).ok().stdout

    assert "three-strikes" in run("sim", "--help")
    arguments = ["--policy", "three-strikes", "--frames", 3, *BELADY]
    table = run("sim", *arguments).partition("\n\n")[0]
    assert "frame 2" in table and run("sim", "--mmu", *arguments).startswith(table)
    run("run", "policy=three-strikes", "frames=24", "swap.latency=0", "--", "sort", "-s", "128K")
