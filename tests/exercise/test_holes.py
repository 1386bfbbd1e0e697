"""Every exercise still fits today's source. Nothing boots here: matrix.py does that."""
import os
import re
import shutil
import subprocess

import pytest

from answers import EXERCISES
from harness import ROOT
from faultline_cli.errors import Failure
from faultline_cli.exercise import edits, source

each_exercise = pytest.mark.parametrize("exercise", EXERCISES, ids=lambda each: each.name)


def compile_only(tree, names):
    compiler = os.environ.get("TARGET_CC", "i686-linux-gnu-gcc").split()
    return subprocess.run([*compiler, "-std=c11", "-I.", "-ffreestanding", "-DCHECKED",
                           "-fsyntax-only", "-Werror=implicit-function-declaration", "-xc",
                           *names], cwd=tree, capture_output=True, text=True)


@each_exercise
def test_the_hole_cuts_and_the_answers_fit(exercise, tmp_path):
    def handed_in():
        return [(tmp_path / name).read_text() for name in exercise.files]

    source.copy_with_hole(exercise, tmp_path)
    hole = handed_in()
    compiled = compile_only(tmp_path, [*exercise.files, "user/check/check.c"])
    assert compiled.returncode == 0, compiled.stderr
    page = (ROOT / "exercises/page.md").read_text() + (exercise.folder / "task.md").read_text()
    for link in re.findall(r"\]\(([^)#]+)", page):
        assert (tmp_path / link).exists()

    source.solve(exercise, tmp_path)
    solution = handed_in()
    assert solution != hole
    for answer in exercise.folder.glob("wrong/*.edit"):
        source.solve(exercise, tmp_path)
        edits.apply(answer, tmp_path)
        assert handed_in() not in (hole, solution), answer
    shutil.rmtree(tmp_path)


@each_exercise
def test_the_description_is_complete(exercise):
    cases = re.findall(r"\bCASE\((\w+)\)", (exercise.folder / "check.c").read_text())
    assert [check.name for check in exercise.checks] == cases
    assert exercise.points == 100
    answers = list(exercise.folder.glob("wrong/*.edit"))
    assert len(answers) >= 2
    for answer in answers:
        expected, = (edit for edit in edits.read(answer) if edit.action == "expect")
        hints = [exercise.checks[cases.index(expected.words[0])].hint, *exercise.clues.values()]
        assert any(" ".join(expected.text.split()) in hint for hint in hints), answer
    assert f"| `{exercise.name}` |" in (ROOT / "docs/exercises.md").read_text()


@each_exercise
def test_what_the_task_names_exists(exercise):
    """The student reads these names, and no compiler checks them."""
    files = [path for name in (*source.BUILT, f"exercises/{exercise.name}")
             for path in (ROOT / name, *(ROOT / name).rglob("*")) if path.suffix in (".c", ".h")]
    words = set(re.findall(r"\w+", "".join(path.read_text() for path in files)))
    text = " ".join([(exercise.folder / "task.md").read_text(), *exercise.clues.values(),
                     *(check.hint for check in exercise.checks)])
    assert set(re.findall(r"\b[A-Za-z]+_\w+|\b\w+(?=\()", text)) <= words


def test_each_clue_is_something_that_can_be_printed():
    files = [path for pattern in ("mm/**/*.[ch]", "kernel/**/*.c", "exercises/*/check.c",
                                  "tools/faultline_cli/diagnosis/*.py")
             for path in ROOT.glob(pattern)]
    text = " ".join(" ".join(path.read_text().split()) for path in files)
    assert not [(exercise.name, words) for exercise in EXERCISES for words in exercise.clues
                if words.removeprefix("panic: ") not in text]


SOURCE = """\
#include "a.h"

static int twice(int x);

/* Not twice(x) { here }. */
static int twice(int x)
{
    if (x) { puts("}"); }
    return x +
           x;
}

int four(void) { return twice(2); }
"""


def edited(folder, edit, text=SOURCE):
    (folder / "a.c").write_text(text)
    (folder / "a.edit").write_text(edit)
    edits.apply(folder / "a.edit", folder)
    return (folder / "a.c").read_text()


def test_a_cut_takes_one_body_whatever_braces_are_in_comments_and_strings(tmp_path):
    before, after = edited(tmp_path, "== cut a.c twice\n    return 0;\n").split(edits.TO_DO)
    assert SOURCE.startswith(before) and before.endswith("twice(int x)\n{\n")
    assert after == "    return 0;\n}\n\nint four(void) { return twice(2); }\n"


def test_a_change_ignores_the_layout(tmp_path):
    assert "return x * x;\n}" in edited(tmp_path, "== change a.c twice\n-x + x\n+x * x\n")


def test_a_change_ignores_comments_and_removes_those_of_the_old_code(tmp_path):
    text = 'f("/*"); /* stays */\ng(); /* h(); */\nh(); /* gives it away */\n/* stays too */\n'
    assert (edited(tmp_path, "== change a.c\n-g();\n-h(); /* other words */\n+i();\n", text)
            == 'f("/*"); /* stays */\ni();\n/* stays too */\n')
    assert edited(tmp_path, '== change a.c\n-"/*"\n+0\n', text).startswith("f(0);")


@pytest.mark.parametrize("edit, complaint", [
    ("== cut a.c thrice", "a.c has no function thrice()"),
    ("== cut b.c twice", "there is no file b.c"),
    ("== change a.c four\n-x + x\n", "0 times"),
    ("== change a.c twice\n-x\n+y\n", "3 times"),
    ("== paste a.c twice", "write one of cut,")])
def test_an_edit_that_does_not_fit_is_refused(tmp_path, edit, complaint):
    with pytest.raises(Failure, match=r"a\.edit:1: .*" + re.escape(complaint)):
        edited(tmp_path, edit)


@pytest.mark.parametrize("lab", sorted(ROOT.glob("docs/labs/[0-9]*.md")), ids=lambda lab: lab.stem)
def test_each_question_of_a_lab_has_an_answer(lab):
    def numbers(text, heading):
        section = text.partition(f"{heading}\n")[2].partition("\n#")[0]
        return re.findall(r"^(\d+)\. ", section, re.MULTILINE)

    answers = numbers((ROOT / "docs/lecturers.md").read_text(), f"### Lab {lab.name.split('-')[0]}")
    assert answers == numbers(lab.read_text(), "## Questions") != []
