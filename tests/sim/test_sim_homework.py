"""Strings and tables as textbooks print them and as courses hand them out."""
import pytest

from faultline_cli.errors import UsageError
from sim_support import references


@pytest.fixture
def read(tmp_path, capsys):
    """Gives the references and the warnings. Text with a line end in it goes in a file."""
    def run(text, **options):
        if isinstance(text, str) and "\n" not in text:
            return references("--", text, **options), capsys.readouterr().err
        path = tmp_path / "trace"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return references(file=path, **options), capsys.readouterr().err
    return run


@pytest.mark.parametrize("text, expected", [
    *[(text, "7 0 1 2 0") for text in (
        "Cadena de referencias: 7, 0, 1, 2 y 0.", "σ = ⟨7, 0, 1, 2, 0⟩", "RS={7,0,1,2,0}",
        "页面走向为7、0、1、2和0。", "페이지 참조열 7 0 1 2 0", "参照列：７，０，１，２，０",
        "Строка обращений: «7; 0; 1; 2; 0»", "Page reference string 7 0 1 2 0", "7 – 0 – 1 — 2 − 0",
        "7, 0, 1, 2, and 0", "7 => 0 --> 1 ⇒ 2 > 0", "٧، ٠، ١، ٢، ٠", "7·0·1·2·0", "7/0/1/2/0",
        "page 7, page 0, page 1, page 2, page 0", "7 0 1 2 & 0", "7\u200b, 0, 1, 2,\u20090",
        "Consider the following page reference string:\n\n7, 0, 1,\n2, 0.\n",
        "Seitenfolge\n7\n0\n1\n2\n0\n", "- 7\n- 0\n- 1\n- 2\n- 0\n", "7.0\n0.0\n1.0\n2.0\n0.0\n",
        "Time: 1 2 3 4 5\nPage: 7 0 1 2 0\n", "time,1,2,3,4,5\npage,7,0,1,2,0\n",
        "| t | page |\n|---|:--:|\n| 1 | 7 |\n| 2 | 0 |\n| 3 | 1 |\n| 4 | 2 |\n| 5 | 0 |\n",
        "# time page\n1 7\n2 0\n3 1\n4 2\n5 0\n", "#,page\n1,7\n2,0\n3,1\n4,2\n5,0\n",
        "   page\n0  7\n1  0\n2  1\n3  2\n4  0\n", '"","page"\n"1",7\n"2",0\n"3",1\n"4",2\n"5",0\n',
        "Step  Page number\n1 7\n2 0\n3 1\n4 2\n5 0\n", "시간,페이지\n1,7\n2,0\n3,1\n4,2\n5,0\n",
        "sep=;\nResults;;\n;;\nZeit;Seite;\n0,5;7;\n1,0;0;\n1,5;1;\n2,0;2;\n2,5;0;\n",
        "page,page_fault,frame\n7,1,0\n0,1,1\n1,1,2\n2,1,0\n0,0,1\n",
        "Page numbers\n7 0 1\n2 0\n", "```text\n7 0 1 2 0\n```\n",
        ",0,\n0,7,\n1,0,\n2,1,\n3,2,\n4,0,\n")],
    *[(text, "1w 2 3 1w") for text in (
        "1 (W), 2 (R), 3 (R), 1 (W)", "(1,W) (2,R) (3,R) (1,W)", "W(1) R(2) R(3) W(1)",
        "1/W 2/R 3/R 1/W", "1-W, 2-R, 3-R, 1-W", "write 1, read 2, read 3, write 1",
        "1(w) 2 3 1[W]",
        "1（写）、2（读）、3（读）、1（写）", "1(W)\n2(R)\n3(R)\n1(W)\n", "1 W 2 R\n3 R 1 W\n",
        "page,dirty\n1,TRUE\n2,FALSE\n3,\n1,yes\n", "is_read;vpn\n0;1\n1;2\n1;3\n0;1\n",
        "type,page,r/w\ndata,1,W\ncode,2,R\ndata,3,R\ndata,1,W\n",
        "instruction,page\nST,1\nLD,2\nLD,3\nST,1\n", "页号,操作\n1,写\n2,读\n3,读\n1,写\n")],
    ("aʷ b cʳ a", "aw b c a"),
    ("R:0x1000\nW: 0x2000\nread: 0x3000\n", "0x1 0x2w 0x3"),
    ("['a', 'b', 'a']", "a b a"),
    ("A(W) B(R) C A(W)", "Aw B C Aw"),
    ("Reference string: A, B, C and A.", "A B C A"),
    ("Reference string a b c a", "a b c a"),
    ("P1-P2-P3-P1", "P1 P2 P3 P1"),
    ("page-a lib.so page-a", "page-a lib.so page-a"),
    ("p r q r s r", "p r q r s r"),
    ("1w 2 3 1 4 2 a:w", "1w 2 3 1 4 2 aw"),
    ("1 2 A B 1 C", "1 2 A B 1 C"),
    ("1, 2, …, 4, 1, 2, ..., 4", "1 2 3 4 1 2 3 4"),
    ("5, 4, . . ., 1, 3..5, 9, ···, 7.", "5 4 3 2 1 3 4 5 9 8 7"),
    ("A, B, ..., E, P8, ..., P11", "A B C D E P8 P9 P10 P11"),
    ("31A0H, 1200H, 0FFFh", "0x3 0x1 0x0"),
    ("A000H B000H", "0xa 0xb"),
    ("0x1000, 0x2000, ..., 0x4000", "0x1 0x2 0x3 0x4"),
    ("0041f7a0 R 13f5e2c0 W", "0x41f 0x13f5ew"),
    ("FETCH 0x1000\nWR 0x2000\nexec 0x3000\n", "0x1 0x2w 0x3"),
    ("Virtual Address  Op  Size\n0x1000 W 4\n0x2000 R 8\n", "0x1w 0x2"),
    ("address (decimal),op\n4096,W\n8200,R\n", "1w 2"),
    ("vpn,op\n0x1a,W\n0x1b,R\n", "26w 27"),
    ("time,page\n1,A\n2,B\n3,A\n", "A B A"),
    ("0x400500: W 0x7000 8\n0x400504: R 0x6010 4\n#eof\n", "0x7w 0x6"),
    ("Process ID\tPage\tAccess\nP1\t5\tW\nP2\t5\tR\n", "P1.5w P2.5"),
    ("pid op address\n1 W 0x5000\n2 R 0x5000\n", "p1.0x5w p2.0x5"),
    ("c 0\nw 4\nc 1\nr 4\nc 0\nr 4\n", "p0.4w p1.4 p0.4"),
    ("1 2 3 4 1\n2 5 1 2 3\n4 5\n", "1 2 3 4 1 2 5 1 2 3 4 5"),
])
def test_read_without_doubt(read, text, expected):
    assert read(text) == (expected, "")


@pytest.mark.parametrize("text, expected, warning", [
    ("5 6 lru 7", "5 6 lru 7", "'lru' was read as a page's name"),
    ("5 6 O 7", "5 6 O 7", "'O' was read as a page's name"),
    ("a b c foo a", "a b c foo a", "'foo' was read as a page's name"),
    ("1 W\n2\n3\n4 W\n5\n", "1 W 2 3 4 W 5", "'W' was read as a page's name"),
    ("w1 r2 r1", "1w 2 1", "--format pages"),
    ("A W\nB R\nA R\n", "Aw B A", "--format pages"),
    ("Viittausjono on 7 0 1", "7 0 1", "'Viittausjono on' was skipped"),
    ("a) 7 0 1", "7 0 1", "'a)' was skipped"),
    ("1. 7 0 1", "7 0 1", "'1.' was skipped"),
    ("Exercise 9.8: 7 0 1", "7 0 1", "'Exercise 9.8:' was skipped"),
    ("Frames: 3, reference string: 7 0 1", "7 0 1", "--frames"),
    ("Given the string 7, 0, 1, 2. How many faults occur with 3 frames?", "7 0 1 2", "How many"),
    ("frames = 3\npolicy = LRU\nrefs = [7, 0, 1]\n", "7 0 1", "'frames = 3' was skipped"),
    ("3 frames\n7 0 1\n", "7 0 1", "'3 frames' was skipped"),
    ("프레임 수: 3\n7\n0\n1\n", "7 0 1", "'프레임 수: 3' was skipped"),
    ("7 0 1\nFrames: 3\n", "7 0 1", "'Frames: 3' was skipped"),
    ("3\n6\n7 0 1 2 0 3\n", "7 0 1 2 0 3", "--skip 2"),
    ("3\n7 0 1 2 0 3\n", "3 7 0 1 2 0 3", "--skip 1"),
    ("3 4\n7\n0\n1\n2\n", "3 4 7 0 1 2", "--skip 1"),
    ("7 0 1 2 0\n3\n", "7 0 1 2 0 3", "its last line"),
    ("8\n1\n2\n3\n1\n2\n3\n1\n2\n", "8 1 2 3 1 2 3 1 2", "the length of the string"),
    ("1 2 3 4 5\n7 0 1 2 0\n", "1 2 3 4 5 7 0 1 2 0", "--skip 1"),
    ("Reference string: 70120304230321201701", " ".join("70120304230321201701"), "each digit"),
    ("frames=3 7 0 1", "7 0 1", "'frames=3' was skipped"),
    ("Reference string: 7 0 1 Frames: 3", "7 0 1", "'Frames: 3' was skipped"),
    ("Number of frames:\n3\nReference string:\n7 0 1\n", "7 0 1", "'3' was skipped"),
    ('{\n "frames": 3,\n "pages": [7,\n0,\n1]\n}\n', "7 0 1", "--frames"),
    ("1 M 2 M 3 H", "1 M 2 M 3 H", "'M' was read as a page's name"),
    ("3 a b c a", "3 a b c a", "'3' was read as a page"),
    ("page\n1,024\n2,048\n", "1 24 2 48", "without commas"),
    ("1 2\n3 4\n1 2\n3 4\n", "1 2 3 4 1 2 3 4", "--columns pid,page"),
    ("7 20\n8 20\n7 20\n", "p7.20 p8.20 p7.20", "--columns pid,page"),
    ("1 0x5000\n2 0x5000\n1 0x6000\n", "p1.0x5 p2.0x5 p1.0x6", "--columns pid,address"),
    ("P1,A\nP2,A\nP1,B\n", "P1.A P2.A P1.B", "--columns pid,page"),
    ("A system has 3 frames. The string is 4, 7, 6", "4 7 6", "'A system has 3 frames."),
    ("R: 3\nW: 4\n7 0 1 2\n", "7 0 1 2", "'R: 3' was skipped"),
    ("1 2' 3", "1 2 3", "the ' after 2 was ignored"),
    ("ar bw ar", "ar bw ar", "a write as a:w"),
    ("ABCD ABE", "ABCD ABE", "--format characters"),
    ("70120 30423", "70120 30423", "--format characters"),
    ("[[1,5],[2,5]]", "1 5 2 5", "--columns pid,page"),
    ("0x1 R\n0x2 W\n", "0x0 0x0w", "--format pages"),
    ("0b1010 0b1011", "0xb1 0xb1", "look binary"),
    ("2,13,0\n2,16,1\n3,18,0\n", "2 13 0 2 16 1 3 18 0", "--columns"),
    ("1-5", "1 5", "a range is written"),
    ("1, 3, ..., 7", "1 3 5 7", "steps of 2"),
    ("(1,5) (2,5)", "1 5 2 5", "--columns pid,page"),
    ("1,024 512 2,048", "1 24 512 2 48", "without commas"),
    ("0100, 0432, 0101", "100 432 101", "--format decimal"),
    ("0x1000 4096", "0x1 0x4", "--format decimal"),
    ("1000 W\n2000 R\n", "0x1w 0x2", "--format decimal"),
    ("1 2\n3 4\n1 2\n5 1\n2 3\n4 5\n", "1 2 3 4 1 2 5 1 2 3 4 5", "--columns pid,page"),
    ("0 7\n1 0\n2 1\n", "7 0 1", "--columns -,page"),
    ("1: 7\n2: 0\n3: 1\n", "7 0 1", "--columns -,page"),
    ("10 7\n25 0\n31 1\n40 7\n52 0\n", "7 0 1 7 0", "--columns -,page"),
    ("5 1\n6 0\n7 0\n5 1\n", "5w 6 7 5w", "--columns page,write"),
    ("1 0\n1 1\n2 0\n2 1\n1 2\n", "p1.0 p1.1 p2.0 p2.1 p1.2", "--columns pid,page"),
    ("A 5\nB 5\nA 6\n", "A.5 B.5 A.6", "--columns pid,page"),
    ("P1: 5\nP2: 5\nP1: 6\n", "P1.5 P2.5 P1.6", "--columns pid,page"),
    ("1 W 5\n2 R 5\n1 R 6\n", "p1.5w p2.5 p1.6", "--columns pid,op,page"),
    ("1 5 W\n2 5 R\n1 6 R\n", "p1.5w p2.5 p1.6", "--columns pid,page,op"),
    ("W 1 0x5000\nR 2 0x5000\nR 1 0x6000\n", "p1.0x5w p2.0x5 p1.0x6", "op,pid,address"),
    ("3 0x5000 W\n4 0x5000 R\n3 0x6000 R\n", "p3.0x5w p4.0x5 p3.0x6", "pid,address,op"),
    ("2 401000\n1 700010\n2 401004\n0 700010\n", "0x401 0x700w 0x401 0x700", "dinero,address"),
    ("0.001 W 0x5000\n0.002 R 0x6000\n", "0x5w 0x6", "--columns -,op,address"),
    ("page,is_write\n1,1E+00\n2,0E+00\n", "1 2", "the column 'is_write' was ignored"),
    ("page,op\n1,\n2,\n", "1 2", "the column 'op' was ignored"),
    ("page,op\n1,1\n2,0\n", "1w 2", "1 was read as a write"),
    ("owner,page\n1,5\n2,5\n1,6\n", "5 5 6", "the column 'owner' was ignored"),
    ("aika,sivu\n1,7\n2,0\n3,1\n", "7 0 1", "--columns -,page"),
])
def test_read_with_a_warning(read, text, expected, warning):
    found, said = read(text)
    assert found == expected
    assert warning in said


@pytest.mark.parametrize("text, message", [
    ("1, 2, 3, ...", "give the last page too"),
    ("..., 5", "needs the first page"),
    ("1, 3, ..., 10", "a step that doesn't lead here"),
    ("1, ..., 99999999999", "at most 100,000,000"),
    ("1 2 -1", "'-1'"),
    ("address,is_write\n", "no references"),
    ("1:5 2:5", "'1:5'"),
    ("A:1, B:1, A:2", "'A:1'"),
    ("0 9\n1 9\n2 8\ndtype: int64\n", "line 4"),
    ("00A4, 01F0", "--format addresses"),
    ("Addresses: 100, 432, 101", "--format decimal"),
    ("참조열: 1 2 3 모름 4 5 6", "'모름' in '1 2 3 모름 4 5 6': a word among numbers"),
    ("String 1: 1 2 3\nString 2: 4 5 6\n", "line 2: 'String 2: 4 5 6': a second label"),
    ("t,page\n0,9\n1,x\n2,8\n3,y\n4,8\n", "line 3: 'x'"),
    ("P1: 1 2 3, P2: 1 2 3", "a second label"),
    ("3\n0041f7a0 R\n13f5e2c0 W\n", "--skip 1"),
    ("foo,bar\n5,7\n3,9\n", "choose with --column among foo, bar"),
    ("0 7 20 3\n1 7 21 3\n2 8 20 4\n3 8 21 5\n", "--columns"),
    ("0x400500 W 0x7000\n0x400504 R 0x6010\n", "choose with --column among 1, 2, 3"),
    ("time,op,page\n1,R,5\n2,FLUSH,5\n", "line 3: 'FLUSH' in '2,FLUSH,5'"),
    ("2 401a10\n1 10020f00\n" * 3000 + "4 0\n", "line 6001: '4' in '4 0'"),
], ids=lambda value: value[:30])
def test_refused(read, text, message):
    with pytest.raises(UsageError) as refusal:
        read(text)
    assert message in str(refusal.value)


@pytest.mark.parametrize("text, options, expected", [
    ("foo,bar\n5,7\n3,9\n", {"column": "BAR"}, "7 9"),
    ("page,op,address\n1,W,0x7000\n", {"column": "address"}, "0x7w"),
    ("5 7 1\n3 9 1\n", {"column": 2}, "7 9"),
    ("lbn2\n700\n701\n", {"column": "lbn2"}, "700 701"),
    ("owner,page\n1,5\n2,5\n", {"columns": "pid,page"}, "p1.5 p2.5"),
    ("5;0\n6;1\n", {"columns": "page,read"}, "5w 6"),
    ("1 5\n1 6\n2 5\n2 6\n", {"column": "all"}, "1 5 1 6 2 5 2 6"),
    ("whatever 1\n7 0\n", {"skip": 1}, "7 0"),
    ("5 6 lru 7", {"format": "pages"}, "5 6 lru 7"),
    ("ABC AB", {"format": "characters"}, "A B C A B"),
    ("7・0・1\n".encode("euc-jp"), {"encoding": "EUC-JP"}, "7 0 1"),
])
def test_an_option_settles_it(read, text, options, expected):
    found, said = read(text, **options)
    assert found == expected
    assert "--column" in said or not said if "column" in options else not said


@pytest.mark.parametrize("encoding, text", [
    ("cp949", "참조열: 가 → 나 → 파"), ("cp949", "과제：가，나，파"), ("gbk", "访问序列：甲→乙→丙。"),
    ("gbk", "题目：甲、乙、丙"), ("cp950", "參考字串：甲、乙、丙。"), ("cp932", "ページ参照列：あ、い、う"),
    ("cp1251", "Страницы: «а», «б», «в»"), ("cp1252", "Références\xa0: “x – y – z”")])
def test_a_code_page_is_recognised(read, encoding, text):
    assert read(f"{text}\r\n".encode(encoding)) == read(f"{text}\n")
    assert len(read(f"{text}\n")[0].split()) == 3
