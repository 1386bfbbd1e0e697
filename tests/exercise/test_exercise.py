"""`faultline exercise`, on a sample of the exercises. matrix.py grades them all."""
import json
import os
import shutil
import subprocess
import sys

import pytest

from answers import assert_fails_with_its_hint, check, start
from harness import ROOT
from faultline_cli.tree import build_folder

# They share working trees, so one worker runs them all.
pytestmark = pytest.mark.xdist_group("exercise")

FAULT = "mm/fault.c"
UNSET = {name: value for name, value in os.environ.items() if name != "FAULTLINE_BUILD"}


@pytest.fixture(scope="module")
def fresh(faultline, tmp_path_factory):
    return start(faultline, "demand-zero", tmp_path_factory.mktemp("fresh") / "my work, week 1")


@pytest.fixture
def handed_in(tmp_path):
    """handed_in(TEXT) is a folder that holds only a fault.c, as an upload does."""
    def folder(text):
        (tmp_path / "upload").mkdir()
        (tmp_path / "upload/fault.c").write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / "upload"
    return folder


def with_body(statement):
    """The kernel's own fault.c, with a statement at the start of fill_with_zeros()."""
    before, name, after = (ROOT / FAULT).read_text().partition("bool fill_with_zeros(")
    assert name
    return before + name + after.replace("{", "{" + statement, 1)


def git(folder, *words):
    return subprocess.check_output(["git", *words], cwd=folder, text=True)


def test_list(faultline):
    listed = json.loads(faultline("exercise", "list", "--json").ok().stdout)
    assert len(listed) >= 10 and {each["kind"] for each in listed} == {"write", "find", "beat"}
    text = faultline("exercise", "list").ok().stdout
    assert all(f"\n{each['name']} " in f"\n{text}" for each in listed)


def test_a_working_tree_has_the_task_and_no_solution(fresh):
    page = (fresh / "README.md").read_text()
    assert page.startswith("# Fill new pages with zeros\n") and "@" not in page
    assert git(fresh, "rev-list", "--all", "--count") == "1\n"
    assert git(fresh, "status", "--porcelain", "--ignored") == ""
    solution = "memset((char *)frame_contents(fault->frame) + data"
    assert solution in (ROOT / FAULT).read_text()
    assert subprocess.run(["git", "grep", "-qF", solution, "HEAD"], cwd=fresh).returncode == 1
    assert not [*fresh.rglob("*.edit"), *fresh.rglob("solution.c"), *fresh.rglob("lecturers.md")]
    assert len({path.stat().st_mtime for path in (fresh / "mm").iterdir()}) == 1


def test_changing_the_checks_gains_nothing(faultline, fresh, tmp_path):
    folder = shutil.copytree(fresh, tmp_path / "work")
    (folder / "user/check/main.c").write_text('#error "this file must not be compiled"')
    (folder / "mm/extra.c").write_text('#error "nor this one"')
    graded = check(faultline, folder)
    assert graded.results["score"] == 0
    assert "fill_with_zeros() is not written yet" in graded.output_of("a_program_starts")
    assert "will not be graded: user/check/main.c" in graded.results["output"]


def test_a_working_tree_s_own_command_undoes_such_changes(fresh, tmp_path):
    folder, clean = shutil.copytree(fresh, tmp_path / "work"), tmp_path / "clean"
    for name in ("user/check/check.c", "mm/extra.c", FAULT):
        (folder / name).write_text("changed")
    (folder / "mm/frame.c").unlink()
    subprocess.run([sys.executable, "-c", "import pathlib, sys\n"
                    "from faultline_cli.exercise import catalogue, working_tree\n"
                    "working_tree.copy_clean(catalogue.named('demand-zero'), "
                    "pathlib.Path(sys.argv[1]))", clean], cwd=folder / "tools", check=True)
    for name in ("user/check/check.c", "mm/frame.c"):
        assert (clean / name).read_text() == (fresh / name).read_text()
    assert (clean / FAULT).read_text() == "changed" and not (clean / "mm/extra.c").exists()


def test_a_solution_passes_with_an_installation(faultline, tmp_path):
    subprocess.run([sys.executable, "-B", "tools/ship/install.py", "install",
                    os.path.relpath(build_folder(), ROOT)], cwd=ROOT, check=True,
                   env=os.environ | {"DESTDIR": str(tmp_path), "PREFIX": "/usr"})
    installed = {"program": tmp_path / "usr/bin/faultline", "env": UNSET}
    folder = start(faultline, "lost-write", tmp_path / "work", "--solved", **installed)
    pagetable = folder / "mm/pagetable.c"  # as an editor on Windows saves it
    pagetable.write_bytes(b"\xef\xbb\xbf" + pagetable.read_bytes().replace(b"\n", b"\r\n"))
    graded = check(faultline, folder, **installed)
    assert graded.status == 0 and graded.text.endswith("Score: 100/100\n")
    assert [(test["status"], test["score"], test["max_score"]) for test in graded.results["tests"]
            ] == [("passed", 50, 50), ("passed", 25, 25), ("passed", 25, 25)]


def test_a_wrong_answer_gets_its_hint(faultline, tmp_path):
    assert_fails_with_its_hint(faultline, ROOT / "exercises/demand-zero/wrong/words-for-bytes.edit",
                               tmp_path / "work")


@pytest.mark.parametrize("statement, said", [
    ("return zeros;", "mm/fault.c:"),
    ("void missing(void); missing();", "undefined reference to `missing'"),
    ("for (;;);", "A loop in the kernel never ends"),
    ("*(volatile int *)0xfffff000 = 1;", "in fill_with_zeros (mm/fault.c:")])
def test_a_broken_kernel_gets_a_score_and_a_message(faultline, handed_in, statement, said):
    graded = check(faultline, handed_in(with_body(statement)), "--exercise", "demand-zero",
                   "--timeout", 10 if "for (" in statement else 60)
    assert graded.results["score"] == 0
    assert said in graded.output_of("a_program_starts") and said in graded.text


@pytest.mark.parametrize("contents, said", [
    (f'#include "{ROOT / FAULT}"', "Include only the tree's headers"),
    ('#define P "/x.c"\n#/**/inc\\\nlude P', "Include only the tree's headers"),
    ("int x;".encode("utf-16"), "UTF-16"),
    (b" " * (2**20 + 1), "at most 1 MiB")], ids=["path", "macro", "utf-16", "large"])
def test_what_is_refused_scores_nothing(faultline, handed_in, contents, said):
    graded = check(faultline, handed_in(contents), "--exercise", "demand-zero")
    assert graded.results["score"] == 0 and said in graded.results["output"]


def test_a_link_to_the_solution_is_refused(faultline, handed_in):
    folder = handed_in("")
    (folder / "fault.c").unlink()
    assert "None of the files" in check(faultline, folder, "--exercise", "demand-zero").text
    (folder / "fault.c").symlink_to(ROOT / FAULT)
    assert "is a link" in check(faultline, folder, "--exercise", "demand-zero").text


def test_wrong_usage_changes_nothing(faultline, fresh, tmp_path):
    for words, complaint in [
            (["start", "nonsense", tmp_path / "new"], "choose from demand-zero, "),
            (["start", "cow", fresh], "exists already"),
            (["start", "cow", ROOT / "mm/new"], "inside Faultline's own mm/"),
            (["check", tmp_path / "new"], "is not a folder"),
            (["check", tmp_path], "--exercise NAME"),
            (["check", fresh, "--seed", "-1"], "not a whole number"),
            (["check", fresh, "--json", fresh / FAULT], "would replace a file")]:
        run = faultline("exercise", *words)
        assert run.status == 2 and complaint in run.stderr
    assert not list(tmp_path.iterdir()) and git(fresh, "status", "--porcelain") == ""
