"""Every exercise's hole, solution and wrong answers. `make test-exercises` runs this file."""
import json
import re

import pytest

from answers import EXERCISES, WRONG_ANSWERS, assert_fails_with_its_hint, check, name_of, start
from harness import ROOT, make
from faultline_cli.exercise import catalogue

NAMES = [exercise.name for exercise in EXERCISES]


@pytest.mark.parametrize("name", NAMES)
def test_the_hole_compiles_and_scores_nothing(faultline, tmp_path, name):
    graded = check(faultline, start(faultline, name, tmp_path / "work"))
    assert graded.results["score"] == 0, graded.text
    assert "Hint: " in graded.results["tests"][0]["output"], graded.text


@pytest.mark.parametrize("name", NAMES)
def test_the_solution_passes(faultline, tmp_path, name):
    graded = check(faultline, start(faultline, name, tmp_path / "work", "--solved"))
    assert graded.status == 0, graded.text


@pytest.mark.parametrize("answer", WRONG_ANSWERS, ids=name_of)
def test_a_wrong_answer_fails_with_its_hint(faultline, tmp_path, answer):
    assert_fails_with_its_hint(faultline, answer, tmp_path / "work")


@pytest.mark.parametrize("seed", [0, 2026, 2**32 - 1])
@pytest.mark.parametrize("name", [each.name for each in EXERCISES if each.kind == "beat"])
def test_the_targets_can_be_met_with_other_seeds(faultline, tmp_path, name, seed):
    graded = check(faultline, start(faultline, name, tmp_path / "work", "--solved"), "--seed", seed)
    assert graded.status == 0 and f"(seed {seed})" in graded.text, graded.text
    assert len(graded.results["leaderboard"]) == len(graded.results["tests"]) - 1


@pytest.mark.parametrize("rival", sorted(ROOT.glob("mm/load/controller/*.c")),
                         ids=lambda path: path.stem)
def test_no_controller_of_the_kernel_beats_denning(faultline, tmp_path, rival):
    folder = start(faultline, "beat-denning", tmp_path / "work")
    (folder / "mm/load/controller/mine.c").write_text(re.sub(
        rf'(controller_|\.name = "){rival.stem}\b', r"\1mine", rival.read_text()))
    graded = check(faultline, folder)
    assert graded.status == 1 and "Measured: " in graded.text, graded.text


def test_no_policy_of_the_kernel_beats_opt(faultline, guest, tmp_path):
    folder = start(faultline, "beat-opt", tmp_path / "work")
    make("-s", "build/user/check", cwd=folder).ok()
    unbeaten = {path.stem for path in ROOT.glob("mm/policy/*.c")
                if not re.search("POLICY_(FUTURE|VARIABLE)", path.read_text())}
    assert "clock-pro" in unbeaten
    for each in catalogue.named("beat-opt").checks[1:]:
        string = guest("check", "--print", each.name, add=[folder / "build/user/check"]).ok().stdout
        runs = json.loads(faultline(
            "sim", "--json", "--policy", ",".join(["opt", *sorted(unbeaten)]), "--frames",
            string.split()[1], "--file", "-", stdin=string.encode()).ok().stdout)
        most = float(re.search(r"at most ([\d.]+)", each.title)[1]) * min(r["faults"] for r in runs)
        unbeaten &= {run["policy"] for run in runs if run["faults"] <= most}
    assert not unbeaten
