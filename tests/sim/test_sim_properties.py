"""Writes one string in each form, saves it in some way, and reads it back."""
import csv
import gzip
import io
import json
import subprocess

import pytest
from hypothesis import given, settings, strategies

sample = strategies.sampled_from
strings = strategies.lists(strategies.tuples(strategies.integers(0, 40), strategies.booleans()),
                           min_size=4, max_size=30)
examples = settings(max_examples=60, deadline=None, derandomize=True, database=None)
FULL_WIDTH = {code: code + 0xfee0 for code in range(0x21, 0x7f)}
ACCESSES = [("R", "W"), ("r", "w"), ("Read", "Write"), ("RD", "WR"), ("load", "store"), ("L", "S")]


@pytest.fixture(scope="module")
def read(built):
    """Gives (page, write) for each reference, and the warnings. Bytes are a file; text is typed."""
    def run(content):
        typed = isinstance(content, str)
        done = subprocess.run([built("faultline-sim"), "policy=fifo", "frames=1", "table=always",
                               "steps=1", *(["--", content] if typed else [])],
                              input=b"" if typed else content, stdout=subprocess.PIPE)
        assert done.returncode == 0, done.stdout.decode()
        table, *_, trace = map(json.loads, done.stdout.splitlines())
        return [(step["page"], step["write"]) for step in table["steps"]], trace["warnings"]
    return run


def saved(draw, text, code_page="cp1252"):
    """As an editor or a spreadsheet might store it."""
    text += draw(sample(["", "\n", "\n\n"]))
    text = text.replace("\n", draw(sample(["\n", "\r\n", "\r"])))
    encoding = draw(sample(["utf-8", "utf-8-sig", "utf-16", "utf-32", code_page]))
    try:
        content = text.encode(encoding)
    except UnicodeEncodeError:
        content = text.encode()
    return gzip.compress(content) if draw(strategies.booleans()) else content


@examples
@given(strings, strategies.data())
def test_a_string_as_a_textbook_prints_it(read, string, data):
    draw = data.draw
    name = draw(sample([str, "P{}".format, lambda page: chr(ord("A") + page % 8)]))
    marks = draw(sample([("", ""), ("", ":w"), ("(R)", "(W)"), ("", "[w]")]))
    label, code_page = draw(sample([
        ("", "cp1252"), ("Reference string: ", "cp1252"), ("Références\xa0: ", "cp1252"),
        ("참조열: ", "cp949"), ("页面走向：", "gbk"), ("參考字串：", "cp950"), ("参照列：", "cp932"),
        ("Строка обращений:\n", "cp1251"), ("refs = ", "ascii")]))
    gap = draw(sample([" ", ", ", ",", "; ", "\t", "-", " – ", " -> ", "→", "、", "，", "\u3000"]))
    opening, closing = draw(sample(["  ", "[]", "{}", "<>", "“”", "⟨⟩", "「」", "«»"]))
    words = [name(page) + marks[write] for page, write in string]
    last_gap = draw(sample([gap, " and ", ", and "]))
    body = opening + gap.join(words[:-1]) + last_gap + words[-1] + closing
    if draw(strategies.booleans()):
        body = body.translate(FULL_WIDTH)
    text = label + body + draw(sample(["", ".", "。"]))
    expected = [(name(page), write and bool(marks[1])) for page, write in string]
    assert read(text) == (expected, [])
    assert read(saved(draw, text, code_page)) == (expected, [])


@examples
@given(strings, strategies.data())
def test_a_table_with_its_columns_in_any_order(read, string, data):
    draw = data.draw
    addresses = draw(strategies.booleans())
    access_name, accesses = draw(strategies.one_of(
        strategies.tuples(sample(["op", "Access Type", "R/W"]), sample(ACCESSES)),
        strategies.tuples(sample(["is_write", "dirty"]), sample(["01", ("FALSE", "TRUE")]))))
    number = draw(sample(["0x{:x}", "{:08X}", "{:05x}H"])).format
    reference_name = draw(sample(["address", "Virtual Address"] if addresses else
                                 ["page", "VPN", "Page Number", "page_id"]))
    columns = {
        reference_name: [number(page << 12 | 0xa4) if addresses else page for page, _ in string],
        access_name: [accesses[write] for _, write in string]}
    others = {"pid": [page % 3 for page, _ in string], "time": range(len(string)),
              "size": [4] * len(string), "result": ["HM"[page % 2] for page, _ in string]}
    columns |= {name: others[name] for name in draw(strategies.sets(sample(sorted(others))))}
    names = draw(strategies.permutations(sorted(columns)))
    delimiter = draw(sample(",;\t| "))
    text = io.StringIO()
    text.write(draw(sample(["", "# exported\n", "Lab 3 results\n\n"])))
    rows = [names, *zip(*(columns[name] for name in names))]
    if delimiter == " ":
        text.writelines("".join(f"{cell:<18}" for cell in row) + "\n" for row in rows)
    else:
        csv.writer(text, delimiter=delimiter, lineterminator="\n",
                   quoting=draw(sample([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))).writerows(rows)
    expected = [((f"p{page % 3}." if "pid" in names else "") + (hex if addresses else str)(page),
                 write) for page, write in string]
    assert read(saved(draw, text.getvalue())) == (expected, [])


@pytest.mark.parametrize("line, accesses, owner", [
    ("{address:08x} {access}", "RW", ""), ("{access} 0x{address:x} 4", "ls", ""),
    (" {access} {address:08x},8", "LM", ""), ("{access} {address:x}", "21", ""),
    ("0x{ip:x}: {access} 0x{address:x}", "RW", ""), ("0x{address:x} {access}", "01", ""),
    ("{index} {access} 0x{address:x}", "RW", ""), ("{pid} {access} 0x{address:x}", "RW", "p{pid}."),
    ("P{pid},0x{address:x},{access}", "RW", "P{pid}.")])
@settings(examples, max_examples=15)
@given(strings, strategies.data())
def test_a_trace_without_a_header(read, line, accesses, owner, string, data):
    string = [(0x41a + page, write) for page, write in [(0, False), (0, True), *string]]
    text = "\n".join(line.format(address=page << 12 | 0xa4, access=accesses[write], index=index,
                                 ip=0x400500 + 4 * index, pid=page % 3 + 7)
                     for index, (page, write) in enumerate(string))
    assert read(saved(data.draw, text))[0] == [
        (owner.format(pid=page % 3 + 7) + hex(page), write) for page, write in string]


@settings(examples, max_examples=150)
@given(strategies.lists(strategies.lists(strategies.integers(0, 9), min_size=1, max_size=6),
                        min_size=1, max_size=8))
def test_lines_of_numbers_are_never_read_as_less_than_a_list_in_silence(read, lines):
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    found, warnings = read(text.encode())
    assert warnings or found == [(str(page), False) for line in lines for page in line]
