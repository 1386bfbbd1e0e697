"""Local allocation and load control, and the cure for thrashing on an ordinary Linux program."""
import json
import re

import pytest

from case_runner import run_cases
from harness import ROOT


@pytest.mark.parametrize("name", ["shares", "load"])
def test_cases(guest, guest_program, name):
    run_cases(guest, guest_program(name), shift=4)


@pytest.fixture(scope="module")
def crowd(guest, linux_program):
    """Gives each job's touches a second. Jobs have 96 pages, so 16 need three times the frames."""
    def run(load, seconds, *words):
        done = guest("crowd", f"seconds={seconds}", *words, options=f"frames=512 load={load}",
                     add=[linux_program("crowd")], shift=4).ok()
        return [int(line.split()[1]) / seconds for line in done.stdout.splitlines()]
    return run


@pytest.mark.parametrize("places", [1, 4], ids=["steady", "moving"])
def test_load_control_cures_thrashing(crowd, places):
    jobs = f"places={places}"
    best = sum(crowd("off", 10, jobs, "jobs=4"))
    assert sum(crowd("off", 2, jobs, "jobs=16")) < 0.25 * best
    for load in ("ws", "pff"):
        rates = crowd(load, 30, jobs, "jobs=16")
        assert sum(rates) > 0.9 * best, load
        assert min(rates) > 0.5 * sum(rates) / 16, load


def test_the_textbook_rule_cures_thrashing_and_takes_turns(crowd):
    rates = crowd("denning", 15, "jobs=16")
    assert sum(rates) > 5 * sum(crowd("off", 2, "jobs=16")) > 0
    assert min(rates) > 0.5 * sum(rates) / 16


def test_the_vicious_circle_is_no_better_than_no_control(crowd):
    assert sum(crowd("naive", 4, "jobs=16")) <= 1.05 * sum(crowd("off", 4, "jobs=16"))


def test_a_polling_parent_does_not_shorten_costly_turns(crowd):
    best, = crowd("off", 2, "pages=380", "pause=0")
    rates = crowd("ws", 30, "jobs=4", "pages=380", "pause=0", "poll=100")
    assert sum(rates) > 0.9 * best and min(rates) > 0.5 * sum(rates) / 4


def test_the_naive_rule_makes_it_worse(guest):
    stats = guest(*"thrash -n 8 -s 192K -p random -c 100us --burst 10ms --pause 20ms -d 2s".split(),
                  options="frames=128 load=naive", shift=4).ok().stats
    assert stats["resumptions"] == stats["suspensions"] >= 7
    assert stats["idle_ns"] > 0.7 * stats["elapsed_ns"]


@pytest.mark.parametrize("load", ["ws", "pff"])
def test_jobs_that_fit_are_left_alone(guest, load):
    run = guest("sh", "-c", "thrash -n 4 -s 384K -p random -c 100us -d 3s >/dev/null; ps --json",
                options=f"frames=512 load={load}", shift=4).ok()
    daemon, = (process for process in json.loads(run.stdout) if process["name"] == "load")
    assert run.stats["suspensions"] == 0 and run.stats["swap_ins"] < 10
    assert 0 < daemon["cpu_ns"] < 0.02 * run.stats["elapsed_ns"]


def test_thresholds_must_be_in_order(guest):
    run = guest("true", options="pff.low=500")
    assert run.status == 2 and "pff.low takes 0 to 100" in run.stderr


def test_the_shell_answers_and_ctrl_c_ends_an_overload(shell):
    session = shell("frames=256")
    session.run("thrash -n 4 -s 600K -p random -d 100s >/dev/null &")
    assert any("suspended" in session.run("sleep 200ms; ps") for _ in range(50))
    assert "working sets" in session.run("vmctl decisions")
    session.sendline("thrash -n 3 -s 600K -p random -d 100s")
    session.expect("random pattern")
    session.sendintr()
    session.until_prompt()
    assert session.run("echo $?").strip() == "130"
    session.sendline("poweroff")
    assert session.until_exit() == 0


@pytest.mark.parametrize("shift, cure", [(2, "ws"), (3, "pff"), (4, "ws"), (5, "pff")])
def test_the_demonstration_in_the_greeting_collapses_and_is_cured(guest, shift, cure):
    """Each shift is a CPU of another speed. The lines come from the greeting's own source."""
    source = (ROOT / "user/sh/main.c").read_text()
    setting, jobs = re.search(r'"  (vmctl .*)\\n"\n *"  (thrash .*&) vmtop\\n"', source).groups()
    stats = "vmstat --json"
    run = guest("sh", "-c", f"{setting}; {jobs} sleep 1; {stats}; sleep 2; {stats}; "
                f"vmctl load={cure}; sleep 1; {stats}; sleep 500ms; {stats}", shift=shift).ok()
    totals = [json.loads(line) for line in run.stdout.splitlines()]
    thrashing, cured = ((after["idle_ns"] - before["idle_ns"])
                        / (after["elapsed_ns"] - before["elapsed_ns"])
                        for before, after in (totals[:2], totals[2:]))
    assert thrashing > 0.85 and cured < 0.2
