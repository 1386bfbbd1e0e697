"""Hits, windows and costs, and the state and the reasons that a table shows."""
import csv
import re

import pytest

import naive_model
from faultline_cli.sim import command as sim
from sim_support import random_string, simulate


@pytest.fixture
def output(capsys):
    def run(line):
        assert sim.main(line.split()) == 0
        return capsys.readouterr().out
    return run


def test_hits_and_rates_are_in_every_form(output):
    line = "--policy lru --frames 3 5 6 7 5 8 5"
    assert "2 hits, hit ratio 33.3%, fault rate 66.7%" in output(line)
    assert re.search(r"hits  hit ratio  fault rate\n.* 2 +33.3% +66.7%",
                     output(f"--summary {line}"))
    row, = simulate(*line.split())
    assert (row["hits"], row["hit_ratio"], row["fault_rate"]) == (2, 2 / 6, 4 / 6)
    names = next(csv.reader(output(f"--csv {line}").splitlines()))
    assert names[names.index("read_as") + 1:] == ["hits", "hit_ratio", "fault_rate",
                                                  "window_references"]


def test_a_working_set_says_how_many_references_its_window_holds(output):
    string = "--policy ws p q r s p q r s"
    assert "window 3 (4 references): 4 faults" in output(f"--window 3 {string}")
    assert "window 3 (4 references)" in output(f"--window 3 --working-set {string}")
    row, = simulate(*string.split(), last=3)
    assert (row["window_references"], row["faults"], row["mean_frames"]) == (3, 8, 2.625)


@pytest.mark.parametrize("seed", range(5))
def test_vmin_is_cheapest_when_its_window_is_r_over_u(seed):
    rows = simulate(*random_string(seed, 300, 20), policy="vmin", window="1-20", fault_cost=14,
                    hold_cost=2)
    for row in rows:
        assert row["cost"] == 14 * row["faults"] + 2 * round(300 * row["mean_frames"])
    assert rows[6]["window"] == 7 and rows[6]["cost"] == min(row["cost"] for row in rows)


def shown_state(policy, memory):
    """The value beside each page, and the order of the pages, as the naive model has them."""
    bits = len(memory.string)
    value = {"lfu": lambda page: page.count, "nfu": lambda page: page.ticks,
             "nru": lambda page: 2 * page.referenced + page.dirty,
             "ws": lambda page: memory.now - page.used,
             "opt": lambda page: str(memory.next_use(page) - memory.now).replace("inf", "-"),
             "aging": lambda page: ("new" if page.history is None else
                                    f"{page.history >> bits - 7:08b}")}.get(policy, lambda _: "")
    order = {"lru": lambda page: -page.used, "fifo": lambda page: page.loaded}.get(policy)
    return ({page.name: str(value(page)) for page in memory.frames},
            [page.name for page in sorted(memory.frames, key=order)] if order else [])


@pytest.mark.parametrize("policy", ["lru", "fifo", "lfu", "nfu", "nru", "aging", "opt", "ws"])
def test_the_state_shown_is_the_models(policy):
    words = random_string(8, 80, 9)
    string = naive_model.parse(words)
    memory = naive_model.Memory(policy, None if policy == "ws" else 4, string, 5, 3, 1)
    row, = simulate(*words, policy=policy, frames=4, window=5, tick=3, why=True)
    for reference, step in zip(string, row["steps"], strict=True):
        before = {page.name for page in memory.frames}
        memory.reference(*reference)
        values = {frame["page"]: frame["value"] for frame in step["frames"] if frame}
        assert (values, step["order"]) == shown_state(policy, memory)
        assert set(step["victims"]) == before - set(values)


def test_every_policy_gives_a_reason_for_every_victim():
    for row in simulate(*random_string(8, 60, 9), policy="all", frames=3, window=2, why=True):
        steps = [step for step in row["steps"] if step["victims"]]
        assert steps, row["policy"]
        for step in steps:
            assert re.search(rf"evict {step['victims'][0]}\b.*, because \w", step["why"]), step


def test_the_table_shows_why_aging_chose(output):
    text = output("--why --policy aging --frames 3 7 0 1w 2 0 3 0")
    assert re.search(r"\nhistory 2 +10000000  10000000  10000000  01000000  new\n", text)
    assert ("reference 7, page 0: evict 1, because it has the smallest history (history 01000000); "
            "write back 1\n") in text


def test_pff_shows_the_time_between_faults(output):
    assert re.search(r"\ngap +1 +3\n", output("--policy pff --window 2 1 2 2 2 3"))
