"""Commands and files that were once misread or refused. The files are in cases/."""
import shlex
from pathlib import Path

import pytest

from faultline_cli.errors import UsageError
from faultline_cli.sim import command as sim


@pytest.fixture(autouse=True)
def in_cases_folder(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "cases")


def run(line):
    words = shlex.split(line)
    defaults = [word for key, value in (("--policy", "lru"), ("--frames", "3")) if key not in words
                for word in (key, value)]
    return sim.results(defaults + words)


@pytest.mark.parametrize("line, answer, warning", [
    ("--file dinero.din", (8, 5, 1), "--columns dinero,address"),
    ("--file dinero.din --columns dinero,address", (8, 5, 1), None),
    ("--file pid-vpn.txt", (7, 7, 0), "--columns pid,page"),
    ("--file pid-vpn.txt --column all", (14, 9, 0), None),
    ("--file pid-column.csv", (7, 7, 0), None),
    ("--file load-store-pid.txt", (7, 2, 0), "--columns op,address,pid"),
    ("--file load-store-pid.txt --columns op,address,pid", (7, 7, 0), None),
    ("--file address-flag.txt", (5, 5, 1), "--columns address,write"),
    ("--file write-flag.csv", (5, 5, 1), None),
    ("--file op-rd-wr.csv", (5, 5, 1), None),
    ("--file op-first-row-fetch.csv", (6, 6, 1), None),
    ("--file result-before-op.csv", (4, 4, 0), None),
    ("--file time-page-blanks.txt", (5, 2, 0), None),
    ("--file pandas-index.csv", (5, 2, 0), None),
    ("--file parameters-first.txt", (9, 5, 0), "--skip 1"),
    ("--file parameters-first.txt --skip 1", (9, 5, 0), None),
    ("--file parameters-first.txt --skip 0", (13, 9, 0), None),
    ("--file frames-label.txt", (9, 5, 0), "it is --frames that sets the frames"),
    ("--file decimal-rw.txt --format decimal", (6, 2, 0), None),
    ("--file four-digit-pages.txt --format pages", (5, 5, 0), None),
    ("--file decimal-addresses.txt", (6, 6, 0), "--format decimal"),
    ("--file decimal-addresses.txt --format decimal", (6, 3, 0), None),
    ("--file pinatrace.out", (5, 5, 1), None),
    ("--file mmu-lab.txt", (5, 5, 1), "regions"),
    ("--file block-column.csv", (3, 2, 0), "the column 'op' was ignored"),
    ("--file block-column.csv --column lbn", (3, 2, 0), "the column 'op' was ignored"),
    ("--file korean-label.txt", (4, 3, 0), None),
    ("p, q, r, p, q, r.", (6, 3, 0), None),
    ("P-Q-R-P-Q-S", (6, 4, 0), None),
    ("PQRPQSPQ", (1, 1, 0), "put spaces"),
    ("PQRPQSPQ --format characters", (8, 4, 0), None),
    ("3120431", (1, 1, 0), "put spaces"),
    ("3120431 --format characters", (7, 7, 0), None),
    ("3120431 --format pages", (1, 1, 0), None),
    ("--frames 4 0312043121", (10, 8, 0), "each digit"),
    ("P、Q、R、P、Q、S", (6, 4, 0), None),
    ("5, 6, 7, 5 and 6", (5, 3, 0), None),
    ("'1(W) 2(R) 3(R) 4(R) 1(R)'", (5, 5, 1), None),
    ("W1 R2 R3 R4 R1", (5, 5, 1), "--format pages"),
    ("W1 R2 R3 R4 R1 --format pages", (5, 5, 0), None),
    ("--policy fifo lru 5 6 7 5 6", (5, 3, 0), None),
    ("--policy ws --window 3 p q r s p q r s", (8, 4, 0), None),
    ("--policy ws --last 3 p q r s p q r s", (8, 8, 0), None),
    *[(text, (5, 4, 0), None) for text in (
        "5, 6, 7, 5, 8.", "5-6-7-5-8", "'5 -> 6 -> 7 -> 5 -> 8'", "5→6→7→5→8", "5，6，7，5，8",
        "5、6、7、5、8", "５ ６ ７ ５ ８", "“5, 6, 7, 5, 8”", "'<5, 6, 7, 5, 8>'",
        "Reference string: 5 6 7 5 8")],
    ("가 나 파 하", (4, 4, 0), None),
    ("--page-size 256 00A4, 01F0, 00FF", (3, 2, 0), None),
    ("--format addresses 31A0H 1200H 3FFFH", (3, 2, 0), None),
    ("1, 2, ..., 30", (30, 30, 0), None),
    ("--policy LIFO 5 6 7 5 8 6", (6, 4, 0), None),
])
def test_the_answer(capsys, line, answer, warning):
    for row in run(line):
        assert (row["references"], row["faults"], row["writebacks"]) == answer
    said = capsys.readouterr().err
    assert warning in said if warning else not said


@pytest.mark.parametrize("line, message", [
    ("--file decimal-rw.txt", "choose with --format"),
    ("--file four-digit-pages.txt", "choose with --format"),
    ("refs", "refs is a file; to read it, put --file before it"),
    ("dinero.din pid-vpn.txt", "put --file before it"),
    ("--file a.txt --file b.txt", "--file is given twice"),
])
def test_the_refusal(line, message):
    with pytest.raises(UsageError, match=message):
        run(line)


@pytest.mark.parametrize("name, policies, faults", [
    ("Optimal", ["opt"], 4), ("MIN", ["opt"], 4), ("'second chance'", ["second-chance"], 5),
    ("Second Chance", ["second-chance"], 5), ("rand", ["random"], None),
    ("fifo, lru", ["fifo", "lru"], 4), ("NRU", ["nru"], None), ("NUR", ["nru"], None),
    ("NFU", ["nfu"], None)])
def test_a_policy_by_its_book_name(name, policies, faults):
    rows = run(f"--policy {name} 5 6 7 5 8 6")
    assert [(row["policy"], row["references"]) for row in rows] == [(p, 6) for p in policies]
    assert faults in (None, rows[0]["faults"])


def test_options_as_run_takes_them():
    row, = sim.results("frames=3 policy=FIFO 5 6 7 5 8 6".split())
    assert (row["policy"], row["frames"], row["references"]) == ("fifo", 3, 6)


def test_options_as_a_handout_prints_them():
    rows = sim.results("–frames ３，４ —policy lru 5 – 6".split())
    assert [(row["policy"], row["frames"], row["references"]) for row in rows] == [
        ("lru", 3, 2), ("lru", 4, 2)]
