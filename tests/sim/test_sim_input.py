"""The simulator's reader: every form of trace, as people save it, and what it refuses."""
import gzip
import os
import subprocess

import pytest

from faultline_cli.errors import UsageError
from harness import ROOT
from sim_support import counts, simulate

STRING = [(int(word.removesuffix("w")), word.endswith("w"))
          for word in "1w 2 3 4w 1 2 5 1w 2 3 4 5".split()]
ANSWER = (12, 10, 3)  # references, faults and write-backs under clock with 4 frames


def lines(template, read, write, base=0x41a000):
    return "".join(template.format(page=page, address=base + (page << 12) + 0x7a0 + index,
                                   letter=chr(96 + page), access=write if is_write else read) + "\n"
                   for index, (page, is_write) in enumerate(STRING))


ADDRESSES = lines("{address:08x} {access}", "R", "W")
PAGES = lines("{page}{access}", "", "w")
FORMS = {
    "one a line": PAGES,
    "commas": PAGES.replace("\n", ", "),
    "brackets": "[" + PAGES.strip().replace("\n", ";") + "]",
    "label": "Reference string: " + PAGES.replace("\n", " "),
    "list with a header": "Page\n" + PAGES,
    "letters": lines("{letter}{access}", "", ":w").replace("\n", " "),
    "names": lines("page_{letter}{access}", ":r", ":w"),
    "accented names": lines("é{letter}{access}", "", ":w"),
    "pages and accesses": "page,access\n" + lines("{page},{access}", "R", "W"),
    "addresses": ADDRESSES,
    "0x": lines("0x{address:x} {access}", "r", "w"),
    "access first": lines("{access}\t{address:x}", "R", "W"),
    "spelt out": lines('"{access}";"0x{address:x}"', "Read", "Write"),
    "address list": lines("0x{address:x}{access},", "", ":w"),
    "header": "address,op\n" + ADDRESSES.replace(" ", ","),
    "title and header": "Lab 3 results\n\nVirtual Address;R/W\n" + ADDRESSES.replace(" ", ";"),
    "other columns": "time,op,page,note\n" + lines('{address},{access},{page},"x, y"', "R", "W"),
    "an index column": "\top\taddress\n" + lines("{page}\t{access}\t{address:x}", "R", "W"),
    "load and store": lines("{access} 0x{address:x} {page}", "l", "s"),
    "load and store, two columns": lines("{access} 0x{address:x}", "l", "s"),
    "lackey": ("==7== Lackey\n==7== \n" + lines("{access} {address:x},8", " L", " M", 0xfe << 56)
               .replace(" L", "I ", 2).replace(" M", " S", 1) + "==7== Exit code: 0\n"),
}
SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "returns": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "comments": lambda text: ("# a trace\n// of 12\n" + text + " # the end").encode(),
    "upper case": lambda text: text.upper().encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "trace"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return simulate(file=path, **{"policy": "clock", "frames": 4, **options})[0]
    return run


@pytest.mark.parametrize("form", FORMS)
def test_every_form_however_it_was_saved(read, form):
    for name, save in SAVINGS.items():
        row = read(save(FORMS[form]))
        assert (row["references"], *counts(row)) == ANSWER, name


def test_the_summary_says_how_the_file_was_read(read):
    assert read(SAVINGS["gzip"](FORMS["header"]))["read_as"] == (
        "hexadecimal addresses, each with its access, after a header on line 1, in UTF-16LE, "
        "compressed with gzip")


@pytest.mark.parametrize("content", ["time,page\n1,7\n2,7\n", "time op page\n1  R 7\n2  W 7\n"])
def test_only_the_named_column_is_the_page(read, content):
    row = read(content)
    assert (row["references"], row["pages"]) == (2, 1)


def test_a_version_1_recording():
    row, = simulate(file=ROOT / "tests/data/recording-1.txt", policy="fifo", frames=2)
    assert (row["references"], *counts(row), row["read_as"]) == (7, 5, 1, "a Faultline recording")


def test_letters_that_look_like_accesses_or_digits_are_pages(read):
    assert read("a b c d r w l s 1 2\nb r\n")["pages"] == 10


@pytest.mark.parametrize("content, settings, pages", [
    ("1 R\n2 W\n10 R\n", {"format": "pages"}, 3),
    ("1 R\n2 W\n10 R\n", {"format": "addresses"}, 1),
    ("1 R\n2 W\n10 R\n", {"page_size": 16}, 2),
    ("00001000\n00001999\n00004100\n", {"format": "addresses"}, 2),
    ("00001000\n00001999\n00004100\n", {"format": "decimal", "page_size": 100}, 3),
    ("".join(f"{4096 + 13 * i} R\n" for i in range(400)), {"format": "decimal"}, 2),
], ids=range(6))
def test_an_ambiguous_file_is_refused_until_an_option_settles_it(read, content, settings, pages):
    with pytest.raises(UsageError, match="choose with --format"):
        read(content)
    assert read(content, **settings)["pages"] == pages


@pytest.mark.parametrize("content, message", [
    (ADDRESSES + "0041f7a0 X\n", "line 13: '0041f7a0 X'"),
    (ADDRESSES + "0041f7a0", "line 13: '0041f7a0'"),
    (ADDRESSES + "0041f7a0 R 0041f7a0 W\n", "line 13"),
    ("not a thing\n" + ADDRESSES, "line 1: 'not a thing'"),
    ("zzzz R\n" + ADDRESSES, "line 1: 'zzzz R'"),
    ("address\r\n\r\n0041f7a0 R\r\n0041g7a0 R\r\n", "line 4: '0041g7a0 R'"),
    ("0041f7a0 R\n10000000000000000 R\n", "line 2"),
    (ADDRESSES * 20000 + "oops\n", "line 240001: 'oops'"),
    (ADDRESSES.replace("\n", " \r\n") * 20000 + "oops\n", "line 240001: 'oops'"),
    ("# about\n" * 50000 + "1 2 ?\n", "line 50001: '?' in '1 2 ?'"),
    (PAGES + "total\n", "line 13: 'total': a word among numbers"),
    ("1\n-2\n", "line 2: '-2'"),
    ("1\n2.5\n", "line 2: '2.5'"),
    ("1\n9223372036854775808\n", "too large"),
    ("a\n" + "n" * 65, "line 2"),
    ("1 2 3 4 5 6 7 8 9\n3\x1b[2J\n", "line 2: '3\\x1b'"),
    ("page,op,address\n1,R,7000\n", "several columns"),
    ("time,page\n1,7\n2,\n", "line 3: '2,': doesn't fit"),
    ("time,page\n1,7\n2,3,4\n", "line 3"),
    ("page\n7\n#N/A\n", "line 3: '#N/A'"),
    ("# faultline references 2\n00001000 R\n", "this Faultline reads version 1"),
    ("", "no references"),
    ("address,op\n# none\n", "no references"),
    (b"\x7fELF\x01\x01\x01\0\0\0\0\0", "not text"),
    (gzip.compress(ADDRESSES.encode())[:-9], "cut short"),
    (ADDRESSES.encode("utf-16")[:-1], "cut short"),
], ids=lambda value: None if isinstance(value, str) and len(value) < 40 else "long")
def test_what_is_wrong_is_named(read, content, message):
    with pytest.raises(UsageError) as refusal:
        read(content)
    assert message in str(refusal.value)


def test_a_long_line_is_read_and_an_endless_one_refused(read):
    assert read("10, 2, " * 200_000)["references"] == 400_000
    with pytest.raises(UsageError, match="line 1: the line is longer than 64 MiB"):
        read(gzip.compress(b"1" * (1 << 20)) * 70)


def test_an_online_policy_streams(built):
    """Three million pages, each new, in an address space that has no room to list them."""
    script = 'seq 3000000 | (ulimit -v 30000; exec "$0" policy=clock,lru,ws frames=64)'
    output = subprocess.check_output(["sh", "-c", script, built("faultline-sim")], text=True)
    assert output.count('"faults": 3000000') == 3


@pytest.mark.parametrize("options", [["table=always", "frames=1,5"], ["frames=1-12", "series=1"],
                                     ["frames=1-12", "warm=1 2w 3", "window=0,3"]])
def test_the_sanitizers_find_nothing(built, options):
    for text in (FORMS["names"] * 40, FORMS["lackey"] * 40):
        outputs = [subprocess.run([built(program), "policy=all", *options], check=True,
                                  input=text.replace("\n", "\r\n").encode("utf-16"),
                                  stdout=subprocess.PIPE).stdout
                   for program in ("tests/host/faultline-sim", "faultline-sim")]
        assert outputs[0] == outputs[1]


def test_fuzz_the_reader(built, tmp_path):
    """A short, seeded run; `make fuzz` asks for a longer one."""
    for number, text in enumerate(FORMS.values()):
        for index, save in enumerate(SAVINGS.values()):
            if index == 0 or index == number % len(SAVINGS):
                (tmp_path / f"{number}-{index}").write_bytes(b"\0" + save(text))
    seconds = os.environ.get("FUZZ_SECONDS")
    effort = [f"-max_total_time={seconds}"] if seconds else ["-seed=1", "-runs=10000"]
    done = subprocess.run([built("tests/fuzz/trace"), *effort, "-max_len=3000", "-timeout=10",
                           tmp_path], cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stderr[-4000:]
