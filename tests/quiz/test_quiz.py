"""`faultline quiz` as it is used: printed, as JSON, on paper and on a terminal."""
import html
import json

import pexpect
import pytest

from harness import FAULTLINE, TIMEOUT
from faultline_cli.quiz import command, questions


@pytest.fixture
def quiz(faultline, tmp_path):
    return lambda *arguments: faultline("quiz", *arguments, cwd=tmp_path)


def as_json(quiz, *arguments):
    return json.loads(quiz("--json", *arguments).ok().stdout)


def test_json_holds_answers_only_when_asked(quiz):
    arguments = ["--topic", "replacement", "--seed", 5, "--count", 3]
    plain, answered = as_json(quiz, *arguments), as_json(quiz, *arguments, "--answers")
    assert len(plain) == 3
    for problem, solved in zip(plain, answered):
        assert problem.items() <= solved.items()
        assert solved.keys() - problem.keys() == {"faults", "victims", "working"}
        assert {"policy", "frames"} <= problem.keys()
        assert all(type(page) is int for page in problem["references"])


def test_a_new_seed_is_shown_and_repeats_the_quiz(quiz):
    first = quiz().ok().stdout
    assert quiz("--seed", first.splitlines()[0].split()[-1]).ok().stdout == first
    assert f"\n{len(command.TOPICS)}. " in first and "Answers" not in first


def test_a_topics_problems_do_not_depend_on_the_other_topics_or_the_count(quiz):
    mixed = as_json(quiz, "--seed", 9, "--topic", "PFF,eat", "--topic", "Working set", "--count", 6)
    assert [problem["topic"] for problem in mixed] == ["pff", "access-time", "working-set"] * 2
    assert mixed[2::3] == as_json(quiz, "--seed", 9, "--topic", "ws")[:2]
    assert mixed[2] != mixed[5]


def test_the_sheet_has_the_questions_and_the_key_has_the_answers(quiz, tmp_path):
    assert "--seed 4242" in quiz("--seed", 4242, "--sheet", "s.html", "--key", "k.html").ok().stderr
    sheet, key = ((tmp_path / name).read_text() for name in ("s.html", "k.html"))
    for problem in command.make_problems(list(command.TOPICS), 4242):
        for question in problem.questions:
            assert html.escape(question.text) in sheet
            assert f"{html.escape(question.text)} <b>{question.shown()}</b>" in key
    assert "<b>" not in sheet and "4242" not in sheet and 'class="fill"' in sheet
    assert "seed 4242" in key and "&gt; hand" in key
    quiz("--seed", 4242, "--key", "k.txt").ok()
    assert (tmp_path / "k.txt").read_text().partition("\n")[2] == quiz(
        "--seed", 4242, "--answers").stdout.partition("\n")[2]


@pytest.mark.parametrize("arguments, message", [
    ("--topic tlb", "unknown topic 'tlb'; choose from replacement, "),
    ("--count 0", "from 1 to 1000"),
    ("--seed x", "'x' is not a whole number"),
    ("--sheet old.pdf", "must end in .html or .txt"),
    ("--sheet old.html --key ./old.html", "both name"),
    ("--sheet old.html --key none/key.html", "--key none/key.html: No such file"),
    ("--sheet old.html --answers", "the file of --key holds the answers"),
    ("--key old.html", "--key needs --sheet, or the --seed"),
])
def test_mistakes_are_named_and_replace_no_file(quiz, tmp_path, arguments, message):
    (tmp_path / "old.html").write_text("old")
    run = quiz(*arguments.split())
    assert (run.status, run.stdout) == (2, "") and message in run.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("ending", ["q\r", "\x04"])
def test_on_a_terminal_it_asks_checks_and_explains(quiz, ending):
    arguments = ["--topic", "replacement", "--seed", "3", "--count", "3"]
    first, second, _ = as_json(quiz, *arguments, "--answers")
    with pexpect.spawn(str(FAULTLINE), ["quiz", *arguments], encoding="utf-8",
                       timeout=TIMEOUT) as student:
        student.expect_exact("> ")
        for typed, reply in [("many", "Please type a whole number."), (99, "Try once more."),
                             (first["faults"], "Right."),
                             (first["victims"], "Right.(?s:.*)frame 0"),
                             ("", "2. Page replacement"), (98, "Try once more."),
                             (99, f"not right.\r\nThe answer is {second['faults']}."),
                             ("", "The answer is(?s:.*)Working:")]:
            student.sendline(str(typed))
            student.expect(f"{reply}(?s:.*)(> |next problem. )$")
        student.send(ending)
        student.expect_exact("You answered 2 of 4 correctly, 1 at the first try.")
        student.expect(pexpect.EOF)
    assert student.exitstatus == 0


@pytest.mark.parametrize("kind, answer, right, wrong, unreadable", [
    (questions.Question, 9, ["9", " 9.", "９", "9 faults", "Page 9"], ["10"], ["nine", "9 9", ","]),
    (questions.Numbers, [3, 0, 3], ["3 0 3", "3，0、3", "3, 0 and 3", "[3,0,3]", "3->0->3"],
     ["3 3 0", "3 0"], ["3 0 x"]),
    (questions.PageSet, [1, 4], ["{4, 1}", "1 4"], ["1", "1 4 5"], ["{}"]),
    (questions.Quantity, 1234.5, ["1234.5", "1,234.5", "1234,5", "1.234,5", "1 230", "1.23e3"],
     ["1220", "1.2345"], ["1.2 ms", "nan", "1.2.3"]),
    (questions.Hexadecimal, 0x1A, ["0x1a", "1A", "01AH"], ["26"], ["1g", "fault"]),
    (questions.AddressOrFault, None, ["fault", "Page fault."], ["0x0"], ["no"]),
    (questions.AddressOrFault, 0xFA123, ["0x000f a123"], ["fault"], ["?"]),
])
def test_answers_as_students_type_them(kind, answer, right, wrong, unreadable):
    question = kind("key", "text", answer)
    assert all(map(question.check, [*right, question.shown()]))
    assert not any(map(question.check, wrong))
    for typed in unreadable:
        with pytest.raises(ValueError):
            question.check(typed)
