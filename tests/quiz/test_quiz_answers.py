"""The quiz's answers, worked out again from nothing but the data that each problem gives."""
import hashlib
import json
import os
from fractions import Fraction

import pytest

import naive_model
from faultline_cli.quiz import command, kernel_code
from faultline_cli.quiz.topics import shares

SEEDS = range(int(os.environ.get("QUIZ_SEEDS", 300)))  # `make test-quiz` takes 1000


def problems(topic, seeds=SEEDS):
    for seed in seeds:
        problem, = command.make_problems([topic], seed)
        yield command.as_json(problem, answers=True)


def replay(problem, policy=None, frames=None, window=0):
    """The naive model's faults, and its resident pages after each reference."""
    string = [(page, False) for page in problem["references"]]
    memory = naive_model.Memory(policy or problem["policy"], frames, string, window, None, 1)
    resident = []
    for reference in string:
        memory.reference(*reference)
        resident.append({page.name for page in memory.frames})
    return memory.faults, resident


def test_replacement():
    policies = set()
    for problem in problems("replacement"):
        faults, resident = replay(problem, frames=problem["frames"])
        victims = [page for old, new in zip(resident, resident[1:]) for page in old - new]
        assert (problem["faults"], problem["victims"]) == (faults, victims)
        assert victims
        policies.add(problem["policy"])
    assert policies == {"fifo", "lru", "opt", "clock", "second-chance", "lfu", "mfu", "mru"}


def test_belady():
    shapes = set()
    for problem in problems("belady"):
        faults = {frames: replay(problem, frames=frames)[0] for frames in range(1, 9)}
        assert problem["fault_counts"] == [faults[frames] for frames in problem["frame_counts"]]
        assert [problem["anomaly_frames"]] == [n for n in range(2, 9) if faults[n] > faults[n - 1]]
        shapes.add(tuple(map(problem["references"].index, problem["references"])))
    assert len(shapes) > 0.3 * len(SEEDS)  # not just Belady's string with its pages renamed


def test_victim():
    for problem in problems("victim"):
        pages = sorted(problem["pages"], key=lambda page: page["loaded"])
        for policy in ("fifo", "lru", "second-chance"):
            memory = naive_model.Memory(policy, len(pages), [], 0, None, 1)
            memory.frames = [naive_model.Page(page["page"], page["loaded"], page["last_used"],
                                              referenced=page["r"], dirty=page["m"])
                             for page in pages]
            memory.load("new")
            gone, = {page["page"] for page in pages} - {page.name for page in memory.frames}
            assert problem[f"{policy.replace('-', '_')}_victim"] == gone
        lowest = min((page["r"], page["m"]) for page in pages)
        assert [problem["nru_victim"]] == [page["page"] for page in pages
                                           if (page["r"], page["m"]) == lowest]
        times = [page[key] for page in pages for key in ("loaded", "last_used")]
        assert len(set(times)) == len(times)


def test_working_set():
    for problem in problems("working-set"):
        faults, resident = replay(problem, window=problem["last"] - 1)
        time = problem["time"]
        assert set(problem["working_set"]) == resident[time - 1] == set(
            problem["references"][time - problem["last"]:time])
        assert problem["faults"] == faults
        assert problem["mean_frames"] == pytest.approx(sum(map(len, resident)) / len(resident))


def test_pff():
    for problem in problems("pff"):
        faults, resident = replay(problem, window=problem["window"])
        assert (problem["faults"], problem["peak_frames"], set(problem["resident"])) == (
            faults, max(map(len, resident)), resident[-1])
        assert any(old - new for old, new in zip(resident, resident[1:]))
        assert f"{faults} faults" in problem["working"] and "evict" in problem["working"]


def test_shares():
    for problem in problems("shares"):
        frames, least, sizes = problem["frames"], problem["least"], problem["sizes"]
        small = [size for size in sizes if frames * size // sum(sizes) < least]
        expected = [least if size in small else
                    (frames - least * len(small)) * size // (sum(sizes) - sum(small))
                    for size in sizes]
        assert min(expected) >= least and small in ([], sizes[:1])
        assert (problem["equal"], problem["proportional"], problem["free"]) == (
            frames // len(sizes), expected, frames - sum(expected))


@pytest.mark.parametrize("frames, least, weights, expected", [
    (93, 0, [1] * 5, [18] * 5),
    (62, 0, [10, 127], [4, 57]),
    (62, 6, [10, 127], [6, 56]),
    (30, 6, [1, 21, 78], [6, 6, 18]),  # raising the first pushes the second below 6
    (10, 6, [1, 1, 1], [6, 6, 6]),
    (2**32 - 1, 6, [2**32 - 1] * 3, [(2**32 - 1) // 3] * 3),
])
def test_the_kernels_division_of_frames(frames, least, weights, expected):
    assert kernel_code.shares(frames, least, weights) == expected


def test_the_working_shows_both_divisions_when_a_share_is_raised():
    working = command.as_json(shares.problem(62, 6, [10, 127]), answers=True)["working"]
    assert "62 x 10 / 137 = 4.52" in working and "56 x 127 / 127 = 56.00" in working


def test_access_time():
    for problem in problems("access-time"):
        memory = problem["memory_ns"]
        if "tlb_ns" in problem:
            walk, misses = problem["levels"] * memory, 1 - Fraction(problem["hit_percent"], 100)
            assert problem["miss_ns"] == problem["tlb_ns"] + walk + memory
            effective = problem["tlb_ns"] + misses * walk + memory
        else:
            clean, dirty = problem["clean_fault_ms"], problem["dirty_fault_ms"]
            fault = (clean + (dirty - clean) * Fraction(problem["dirty_percent"], 100)) * 10**6
            assert problem["fault_ms"] * 10**6 == pytest.approx(fault)
            assert memory + (fault - memory) / problem["target_one_fault_in"] == pytest.approx(
                problem["target_ns"])
            effective = memory + (fault - memory) / problem["one_fault_in"]
        assert problem["effective_ns"] == pytest.approx(effective)


def test_translation():
    outcomes = set()
    for problem in problems("translation"):
        directory = {entry["index"]: entry for entry in problem["directory"]}
        entries = {(table["frame"], entry["index"]): entry
                   for table in problem["tables"] for entry in table["entries"]}
        for key, access in zip(("first_physical", "second_physical"), problem["accesses"]):
            address = access["address"]
            upper = directory[address >> 22]
            lower = entries[upper["frame"], address >> 12 & 0x3FF] if upper["present"] else None
            outcome = ("no table" if not lower else "no page" if not lower["present"] else
                       "read-only" if access["write"] > lower["writable"] else "allowed")
            assert problem[key] == (lower["frame"] << 12 | address & 0xFFF
                                    if outcome == "allowed" else None)
            outcomes.add(outcome)
        first = problem["accesses"][0]["address"]
        assert [problem["directory_index"], problem["table_index"], problem["offset"]] == [
            first >> 22, first >> 12 & 0x3FF, first & 0xFFF]
    assert len(outcomes) == 4


@pytest.mark.parametrize("topic, digest", [
    ("replacement", "dc0ec8e40054"),
    ("belady", "0807b8fb593a"),
    ("victim", "6230d17bbc23"),
    ("working-set", "678d31e3d774"),
    ("pff", "6a2249f142d1"),
    ("shares", "1f9d193c8a48"),
    ("access-time", "a652cb37fc78"),
    ("translation", "e95c3c56f18d"),
])
def test_a_seed_keeps_its_problems(topic, digest):
    """Teachers hand out seeds, so neither a new Python nor a change of ours may alter them."""
    given = [problem.given for problem in command.make_problems([topic] * 20, 1)]
    assert hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:12] == digest
