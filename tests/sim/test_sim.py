"""`faultline sim` and `refs` as commands: their output, plots and mistakes."""
import csv
import json
import xml.etree.ElementTree as ElementTree

import pytest

import naive_model
from faultline_cli.sim import command as sim
from faultline_cli.errors import UsageError
from sim_support import BELADY, counts, random_string, simulate

CLOCK = ["1w", "2", "3", "1", "4", "2", "a:w"]
CLOCK_TABLE = """\
reference  1w   2    3    1    4    2    a:w
frame 0   >1*+ >1*+ >1*+ >1*+  4*   4*  >4*
frame 1    .    2*   2*   2*  >2   >2*   2
frame 2    .    .    3*   3*   3    3    a*+
fault      F    F    F         F         F
victim                         1+        3
key        > hand  * referenced  + dirty
"""


def test_a_short_string_gets_the_table(faultline):
    output = faultline("sim", "--policy", "clock", *CLOCK, "--frames", 3).ok().stdout
    assert output.startswith("clock, 3 frames: 5 faults in 7 references, 1 write-back\n"
                             + CLOCK_TABLE)


def test_refs_prints_the_same_table_from_real_faults(guest):
    run = guest("refs", "clock", 3, *CLOCK).ok()
    assert CLOCK_TABLE in run.stdout


def test_refs_really_pages(guest):
    few, many = (guest("refs", "fifo", 2, "1w 2w 3w " * laps).ok().stats for laps in (1, 21))
    assert many["page_ins"] - few["page_ins"] == many["page_outs"] - few["page_outs"] == 60


@pytest.mark.parametrize("arguments, message", [
    (["belady", 3, 1], "unknown policy 'belady'"), (["fifo", 0, 1], "frames '0'"),
    (["fifo", 3, "1 2x"], "'2x'"), (["fifo", 3], "no references")])
def test_refs_names_a_mistake(guest, arguments, message):
    run = guest("refs", *arguments)
    assert run.status == 2 and message in run.stderr


def test_the_mmu_takes_a_trace_in_any_form(tmp_path):
    trace = tmp_path / "trace"
    string = naive_model.parse(random_string(6, 4000, 1500))
    trace.write_text("".join(f"{'s' if write else 'l'} 0x7ffe{int(page):05x}123\n"
                             for page, write in string), encoding="utf-16")
    options = dict(file=trace, policy="clock-pro,opt,ws", frames="40,1100", working_set=True)
    real = simulate(mmu=True, **options)
    assert [{key: row[key] for key in row if key != "traps"} for row in real] == simulate(**options)


def test_a_long_string_gets_a_summary_with_the_ratio_and_the_anomaly(faultline):
    output = faultline("sim", "--policy", "fifo", "--frames", "4,3", "--file", "-",
                       stdin=" ".join(BELADY + ["5"] * 100).encode()).ok().stdout
    assert output == ("112 references to 5 pages, read as a list of pages\n\n"
                      "policy  frames  faults  write-backs  mean frames  ratio to opt"
                      "  hits  hit ratio  fault rate\n"
                      "fifo         4      10            0         3.95          1.67"
                      "   102      91.1%        8.9%\n"
                      "fifo         3       9            0         2.97          1.29"
                      "   103      92.0%        8.0%\n\n"
                      "Belady's anomaly: fifo has 10 faults with 4 frames, but 9 with 3\n")


def test_json_and_csv_hold_the_same_rows(faultline):
    arguments = ["sim", "--policy", "fifo,ws", "--frames", "3,4", "--window", 2, *BELADY]
    rows = json.loads(faultline(*arguments, "--json").ok().stdout)
    assert rows[0].items() >= {"policy": "fifo", "frames": 3, "references": 12, "faults": 9,
                               "writebacks": 0, "mean_frames": 2.75}.items()
    assert [row["frames"] for row in rows] == [3, 4, None]
    assert [row["anomaly"] for row in rows] == [False, True, False]
    table = list(csv.DictReader(faultline(*arguments, "--csv").ok().stdout.splitlines()))
    assert [list(line) for line in table] == [list(row) for row in rows]
    assert [(line["faults"], line["anomaly"]) for line in table] == [("9", "0"), ("10", "1"),
                                                                     ("10", "0")]


def test_working_set_over_time():
    string = random_string(2, 5000, 30)
    sizes = naive_model.run("ws", None, string, window=25)[2]
    row, = simulate(*string, working_set=True, window=25)
    assert row["working_set"] == [[time, sizes[time - 1]] for time in range(4, 5001, 4)]


def test_page_size_sweep_from_a_pipe(faultline):
    trace = b"0x0 W\n0x400 R\n0x2000 R\n0x0 R\n"
    rows = json.loads(faultline("sim", "--json", "--policy", "lru", "--page-size", "1K-4K",
                                "--memory", "4K", "--file", "-", stdin=trace).ok().stdout)
    keys = "page_size", "frames", "faults", "bytes_moved", "fragmentation_bytes", "table_bytes"
    assert [[row[key] for key in keys] for row in rows] == [
        [1024, 4, 3, 3 * 1024, 3 * 1024 - 192, 12], [2048, 2, 2, 2 * 2048, 2 * 2048 - 192, 8],
        [4096, 1, 3, 4 * 4096, 2 * 4096 - 192, 8]]
    assert rows[2]["flat_table_bytes"] == 4 << 20


def test_a_page_size_that_cannot_matter_gets_a_warning(faultline):
    for trace, warning in ((b"1 2", "no effect"), (b"00001000 R\n00002000 W", "smaller pages")):
        assert warning in faultline("sim", "--frames", 2, "--page-size", 512, "--file", "-",
                                    stdin=trace).ok().stderr


def test_the_warm_up_is_in_the_traces_own_unit():
    row, = simulate("0x1000 0x2000", warm="0x1fff:w", policy="lru", frames=1)
    assert counts(row) == (1, 1)


@pytest.mark.parametrize("options, texts", [
    (["--policy", "fifo,ws", "--frames", "1-5"], {"fifo", "ws", "Belady's anomaly"}),
    (["--working-set", "--window", "2,4"], {"ws, window 2", "ws, window 4"}),
    (["--page-size", "512-4M", "--memory", "8M"], {"lru", "internal fragmentation"})])
def test_plots(tmp_path, options, texts):
    trace, picture = tmp_path / "$a_$ <b>.txt", tmp_path / "plot.svg"
    trace.write_text("".join(f"0x{page}010 R\n" for page in BELADY))
    assert sim.main([*options, "--file", str(trace), "--plot", str(picture)]) == 0
    found = {element.text for element in ElementTree.parse(picture).iter() if element.text}
    assert texts <= found and any(text.endswith(f"12 references of {trace.name}") for text in found)


def test_a_failed_run_keeps_the_old_plot(tmp_path):
    picture = tmp_path / "plot.png"
    assert sim.main(["--frames", "1-4", "--plot", str(picture), *BELADY]) == 0
    old = picture.read_bytes()
    with pytest.raises(UsageError):
        sim.main(["--frames", "1-4", "--plot", str(picture), "1?"])
    assert old.startswith(b"\x89PNG") and picture.read_bytes() == old
    assert list(tmp_path.iterdir()) == [picture]


@pytest.mark.parametrize("arguments, message", [
    ("--frames 3", "give references"),
    ("--frames 3 --file x 1", "not both"),
    ("--frames 3 --file /no/such", "No such file"),
    ("--frames 3 --file /", "directory"),
    ("--frames 3 /etc/passwd", "put --file before it"),
    ("--policy fifo 1", "fifo needs a number of frames"),
    ("--policy fifo,belady --frames 3 1", "unknown policy 'belady'; choose from aging, "),
    ("--policy fifo, --frames 3 1", "unknown policy ''"),
    ("--frames 0 1", "from 1 to 16777216"),
    ("--frames 16777217 1", "from 1 to 16777216"),
    ("--frames 4-3 1", "frames '4-3'"),
    ("--frames 3,,4 1", "frames '3,,4'"),
    ("--frames 1-16777216 1", "more than 100000 runs"),
    ("--policy ws --window x 1", "window 'x'"),
    ("--frames 3 1 2x", "'2x' in '1 2x'"),
    ("--frames 3 --warm 1? 2", "--warm: '1?'"),
    ("--frames 3 --page-size 1000 0x1000", "power of two"),
    ("--frames 3 --page-size 0 0x1000", "not a size"),
    ("--frames 3 --page-size 1K,2K 1 2", "need addresses"),
    ("--frames 3 --plot a.pdf 1", ".svg or .png"),
    ("--frames 3 --json --csv 1", "not allowed"),
    ("--frames 300 --table " + ",".join(map(str, range(300))), "256 frames"),
], ids=lambda value: value[:30])
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(UsageError) as refusal:
        sim.main(arguments.split())
    assert message in str(refusal.value)


def test_a_refusal_has_status_2_and_cannot_drive_the_terminal(faultline, tmp_path):
    trace = tmp_path / "a\x1b[2J"
    trace.write_text("1 2\n\x07\n")
    run = faultline("sim", "--frames", 3, "--file", trace)
    assert (run.status, run.stdout) == (2, "")
    assert "a\\x1b[2J: line 2: '\\x07'" in run.stderr
