"""`faultline report` as a command: the files that it reads, refuses and writes."""
import gzip
import json
import re

import pytest

from harness import ROOT
from traces import VERSION_1, encode, faults_in, made_up, records_of, replay_of
from faultline_cli.report import page as report_page
from faultline_cli.errors import UsageError
from faultline_cli.report.trace_reader import BOOL_FIELDS, EVENT_FIELDS, TEXT_FIELDS

LINES = VERSION_1.splitlines(keepends=True)
TEXT = VERSION_1.decode()
RECORDS = records_of(VERSION_1)


def page_of(data):
    return report_page.page(replay_of(data))


def with_line(number, line):
    return b"".join([*LINES[:number - 1], line + b"\n", *LINES[number:]])


@pytest.fixture
def trace(tmp_path):
    (tmp_path / "run.jsonl").write_bytes(VERSION_1)
    return tmp_path / "run.jsonl"


def test_a_version_1_trace_still_opens():
    replay = replay_of(VERSION_1)
    assert replay.trace.notices == []
    assert (len(replay.events), len(replay.faults)) == (944, 94)
    assert [each.name for each in replay.processes][-3:] == ["thrash"] * 3


def kernel_events():
    """Each kind's fields, such as "write:bool". They may be written as several C strings."""
    rows = re.findall(r'X\(\w+,\s+"(\w+)",\s+"\w+",([^)]*)\)',
                      (ROOT / "lib/abi/events.h").read_text())
    return {name: "".join(re.findall(r'"(.*?)"', strings)).split() for name, strings in rows}


def test_the_reader_expects_each_field_in_the_kernels_type():
    """Otherwise it would take every event of a new kind for a damaged line."""
    for kind, fields in kernel_events().items():
        assert 1 <= len(fields) <= 4, kind
        for name, _, form in (field.partition(":") for field in fields):
            assert (name in BOOL_FIELDS) == (form == "bool"), (kind, name)
            assert (name in TEXT_FIELDS) == (form not in ("", "bool")), (kind, name)


def test_kernel_reader_and_manual_list_the_same_events():
    kernel = {name: tuple(field.partition(":")[0] for field in fields)
              for name, fields in kernel_events().items()}
    rows = re.findall(r"^\| `(\w+)` \| ((?:`\w+`,? )+)\|", (ROOT / "docs/traces.md").read_text(),
                      re.MULTILINE)
    manual = {name: tuple(re.findall(r"\w+", fields)) for name, fields in rows}
    assert kernel == EVENT_FIELDS == manual


@pytest.mark.parametrize("data", [
    pytest.param(gzip.compress(VERSION_1), id="gzip"),
    pytest.param(gzip.compress(VERSION_1[:999]) + gzip.compress(VERSION_1[999:]), id="members"),
    pytest.param(gzip.compress(TEXT.encode("utf-16")), id="gzip of utf-16"),
    *(pytest.param(TEXT.encode(name), id=name)
      for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    pytest.param(VERSION_1.replace(b"\n", b"\r\n"), id="crlf"),
    pytest.param(VERSION_1.replace(b"\n", b"\r"), id="cr"),
    pytest.param(b"\n" + VERSION_1.replace(b"\n", b" \n\t\n"), id="blank lines"),
    pytest.param(VERSION_1.rstrip(), id="no last newline"),
    pytest.param(encode(dict(sorted(each.items()), later=[1]) for each in RECORDS),
                 id="new fields"),
    pytest.param(encode([*RECORDS[:9], {"event": "later", "t": "soon"}, *RECORDS[9:-1],
                         {**RECORDS[-1], "events": len(RECORDS) - 1}]), id="new event"),
])
def test_the_same_trace_stored_otherwise_gives_the_same_page(data):
    assert page_of(data) == page_of(VERSION_1)


@pytest.mark.parametrize("data, message", [
    (b"", "the file is empty"),
    (b"\xef\xbb\xbf\r\n", "the file is empty"),
    (gzip.compress(b""), "the file is empty"),
    (b"\x1f\x8b\x08", "gzip data is damaged"),
    (b"\x7fELF\x01\x01\x01\x00" * 99, "not a trace"),
    (b'{\n  "faults": 3\n}\n', "not a trace"),
    (b"[" * 9999, "not a trace"),
    (b"".join(LINES[1:]), "not a trace"),
    (VERSION_1[:50], "line 1, the header, is damaged"),
    (VERSION_1.replace(b'"version":1', b'"version":2'), "version 2 trace.*up to version 1"),
    (VERSION_1.replace(b'"version":1', b'"version":"1"'), "no valid version"),
    (with_line(90, LINES[5].strip()), "line 90: time goes back"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refusals_name_the_cause(data, message):
    with pytest.raises(UsageError, match=message):
        replay_of(data)


@pytest.mark.parametrize("data, events, notice", [
    (LINES[0], 0, "truncated: it stops after line 1,"),
    (b"".join(LINES[:200]), 199, "truncated: it stops after line 200,"),
    (b"".join(LINES[:200])[:-9], 198, "truncated: it stops in line 200,"),
    (b"".join(LINES[:200]).decode().encode("utf-16")[:-9], 198, "it stops in line 200,"),
    (VERSION_1.replace(b'"exit","complete":true', b'"timeout","complete":false'), None,
     r"truncated: the run was cut short \(timeout\)"),
    (VERSION_1.replace(b'"lost":0', b'"lost":7'), None, "lost while tracing: 7"),
    (b"".join(LINES[:50] + LINES[53:]), len(LINES) - 5, f"but {len(LINES) - 2} were written"),
    (VERSION_1 + VERSION_1, None, f"over before line {len(LINES) + 1}"),
    *((with_line(60, line), len(LINES) - 3, rf"Line 60 is damaged \({why}") for line, why in [
        (b'{"t":12', "it is not JSON"),
        (b"\xff\x00", "it is not JSON"),
        (b"[]", "it is not a JSON object"),
        (b'{"event":[]}', "it names no event"),
        (b'{"t":9,"pid":4,"event":"take"}', "its 'frame'"),
        (b'{"t":9,"pid":4,"event":"take","frame":4000000000}', "its 'frame'"),
        (b'{"t":9,"pid":-4,"event":"take","frame":1}', "its 'pid'"),
        (b'{"t":NaN,"pid":4,"event":"take","frame":1}', "its 't'"),
    ]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_missing_is_told_and_the_rest_is_shown(data, events, notice):
    replay = replay_of(data)
    assert len(replay.events) == (len(LINES) - 2 if events is None else events)
    assert len(replay.trace.notices) == 1 and re.search(notice, replay.trace.notices[0])


def test_cut_gzip_shows_its_first_part():
    replay = replay_of(gzip.compress(VERSION_1)[:3000])
    assert 100 < len(replay.events) < len(LINES) - 2
    assert "gzip data is damaged or cut off" in replay.trace.notices[0]


def test_a_truncated_trace_is_reported_on_stderr(faultline):
    run = faultline("report", "-", "-o", "-", stdin=b"".join(LINES[:200])[:-9]).ok()
    assert "standard input: The trace is truncated" in run.stderr
    assert "The trace is truncated" in run.stdout


def test_the_page_goes_beside_the_trace_but_not_over_another_file(faultline, trace):
    page = trace.with_suffix(".html")
    for _ in range(2):
        assert str(page) in faultline("report", trace).ok().stderr
    assert page.read_bytes() == page_of(VERSION_1)
    page.write_text("my notes")
    run = faultline("report", trace)
    assert (run.status, page.read_text()) == (2, "my notes") and "not a replay page" in run.stderr


@pytest.mark.parametrize("flag", ["-o", "--perfetto"])
@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_the_trace_is_never_overwritten(faultline, trace, flag, link):
    other = trace.with_name("other")
    getattr(other, link)(trace)
    run = faultline("report", trace, flag, other)
    assert run.status == 2 and "would overwrite the trace" in run.stderr
    assert trace.read_bytes() == VERSION_1


@pytest.mark.parametrize("data, perfetto, message", [
    (with_line(90, LINES[5].strip()), "out.json", "time goes back"),
    (VERSION_1, "missing/out.json", "No such file"),
    (VERSION_1, "/dev/full", "No space left"),
    (VERSION_1, "old.html", "both name"),
], ids=["bad trace", "bad folder", "full disk", "same file"])
def test_a_failure_keeps_the_old_page(faultline, trace, data, perfetto, message):
    trace.write_bytes(data)
    old = trace.with_name("old.html")
    old.write_text("old")
    run = faultline("report", trace, "-o", old, "--perfetto", trace.parent / perfetto)
    assert run.status and message in run.stderr
    assert old.read_text() == "old" and set(trace.parent.iterdir()) == {trace, old}


def test_the_page_needs_no_other_file():
    assert not re.search(rb"\b(src|href)=|https?:|url\(|@import", page_of(made_up()))


def exported(faultline, data):
    return json.loads(faultline("report", "-", "--perfetto", "-", stdin=data).ok().stdout)


def test_perfetto_has_every_fault_and_no_slices_that_overlap(faultline):
    events = exported(faultline, VERSION_1)["traceEvents"]
    slices = sorted((each for each in events if each["ph"] == "X"),
                    key=lambda each: (each["tid"], each["ts"]))
    for one, following in zip(slices, slices[1:]):
        assert one["tid"] != following["tid"] or one["ts"] + one["dur"] < following["ts"] + 1e-4
    faults = sorted((each["ts"], each["pid"], each["dur"], each["args"]["map"]["frame"])
                    for each in slices if each["cat"] == "faults")
    assert faults == [(first["t"] / 1000, first["pid"], (last["t"] - first["t"]) / 1000,
                       last["frame"]) for first, *_, last in faults_in(RECORDS)]
    assert {"running", "paging", "zero", "copy", "swap_in"} <= {each["name"] for each in slices}


def test_perfetto_gives_a_fault_its_own_transfers_and_counts_its_neighbours(faultline):
    steps = [("fault", {"address": 0x5000, "eip": 0, "write": False, "syscall": False}),
             ("evict", {"frame": 0, "owner": 1, "page": 9, "dirty": True}),
             ("swap_out", {"frame": 0, "slot": 7}), ("swap_out", {"frame": 3, "slot": 8}),
             ("run", {"pages": 2, "write": True}), ("swap_in", {"frame": 0, "slot": 1}),
             ("evict", {"frame": 1, "owner": 1, "page": 8, "dirty": False}),
             ("prepage", {"frame": 1, "page": 6}), ("swap_in", {"frame": 1, "slot": 2}),
             ("run", {"pages": 2, "write": False}),
             ("map", {"frame": 0, "page": 5, "writable": True})]
    data = made_up(*((t, 1, *step) for t, step in enumerate(steps)))
    args, = (each["args"] for each in exported(faultline, data)["traceEvents"] if each["ph"] == "X")
    assert [args[kind]["frame"] for kind in ("evict", "swap_out", "swap_in", "map")] == [0] * 4
    assert (args["prepage"], args["write_run"], args["read_run"]) == (1, 2, 2)


def test_perfetto_keeps_apart_two_processes_with_one_pid(faultline):
    life = [(1, "fork", {"process": 2, "parent": 1}), (2, "name", {"name": 'a"b'})]
    data = made_up(*((t, *event) for t, event in enumerate(life * 2)))
    names = {each["pid"]: each["args"]["name"] for each in exported(faultline, data)["traceEvents"]
             if each["name"] == "process_name"}
    assert names == {1: "", 2: 'a"b', 3: 'a"b (pid 2)'}
