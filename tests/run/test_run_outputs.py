"""The files that `faultline run` writes or uses: traces, reference strings and the swap disk."""
import collections
import gzip
import json
import os
import shutil
import signal
import subprocess

import pytest
from hypothesis import given, strategies

from harness import FAULTLINE, TIMEOUT
from sim_support import simulate
from faultline_cli.emulator import link
from faultline_cli.machine import Machine, Result
from faultline_cli.emulator.record_writer import RecordWriter
from faultline_cli.emulator.trace_writer import TraceWriter


def read_trace(path):
    header, *events, end = map(json.loads, path.read_text().splitlines())
    return header, events, end


def test_a_trace_agrees_with_the_counters(guest, guest_program, tmp_path):
    run = guest("puppet", "sweep", options="frames=32", add=[guest_program("puppet")],
                trace=tmp_path / "trace").ok()
    header, events, end = read_trace(tmp_path / "trace")
    assert (header["format"], header["version"]) == ("faultline-trace", 1)
    assert (header["command"], header["options"]) == (["puppet", "sweep"], ["frames=32"])
    assert (events[0]["event"], events[0]["frames"]) == ("resize", 32)
    assert end == {"event": "end", "t": events[-1]["t"], "events": len(events), "lost": 0,
                   "status": 0, "ending": "exit", "complete": True}
    counts = collections.Counter(event["event"] for event in events)
    assert (counts["fault"], counts["evict"]) == (run.stats["faults"], run.stats["evictions"])
    assert "puppet" in [event.get("name") for event in events]
    written = {event["address"] & ~4095 for event in events
               if event["event"] == "fault" and event["write"]}
    assert written >= {int(run.stdout, 16) + 4096 * page for page in range(100)}
    assert end["t"] == pytest.approx(run.stats["elapsed_ns"], rel=0.05)


def test_an_interrupted_trace_says_so(guest_program, tmp_path):
    command = [FAULTLINE, "run", "frames=32", "--trace", tmp_path / "trace",
               "--add", guest_program("puppet"), "--", "puppet", "chatter"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.read(20 * 4096)
        process.terminate()
        assert process.wait(TIMEOUT) == 128 + signal.SIGTERM
    _, events, end = read_trace(tmp_path / "trace")
    assert end["events"] == len(events) > 1000
    assert (end["ending"], end["complete"], end["lost"]) == ("interrupted", False, None)


def test_a_recording_holds_the_programs_references(guest, guest_program, tmp_path):
    run = guest("puppet", "sweep", add=[guest_program("puppet")], record=tmp_path / "r.gz").ok()
    lines = gzip.decompress((tmp_path / "r.gz").read_bytes()).decode().splitlines()
    assert lines[0] == "# faultline references 1"
    pages = [f"{int(run.stdout, 16) + 4096 * page + page % 64 * 64:08x}" for page in range(100)]
    assert [line for line in lines if line[:8] in pages] == (
        [f"{page} W" for page in pages] + [f"{page} R" for page in reversed(pages)])


def test_a_recording_predicts_the_kernels_own_faults(guest, tmp_path):
    matrix = "matrix -r 40 -c 16 --cell 256".split()
    guest(*matrix, record=tmp_path / "r").ok()
    for row in simulate(file=tmp_path / "r", policy="fifo", frames="16,32"):
        stats = guest(*matrix, options=f"frames={row['frames']} policy=fifo load=off").ok().stats
        assert stats["faults"] > 600
        assert (row["faults"], row["writebacks"]) == pytest.approx(
            (stats["faults"], stats["page_outs"]), rel=0.02)


@pytest.mark.parametrize("mistake", ["frames=1 -- echo", "-- nonesuch", "--mem 1 -- echo"])
def test_a_run_that_never_starts_keeps_the_old_files(faultline, tmp_path, mistake):
    names = ["stats", "trace", "record"]
    for name in names:
        (tmp_path / name).write_text("old")
    run = faultline("run", *(f"--{name}={name}" for name in names), *mistake.split(), cwd=tmp_path)
    assert run.status != 0
    left = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert left == dict.fromkeys(names, "old")


def test_a_full_disk_is_reported(faultline):
    run = faultline("run", "--trace", "/dev/full", "--", "echo")
    assert run.status == 125 and "--trace /dev/full: No space left" in run.stderr


def test_only_a_swap_disk_is_swapped_to(faultline, guest_program, tmp_path):
    disk = tmp_path / "my disk,format=x"
    disk.write_bytes(blank := bytes(4 << 20))
    arguments = ["run", "frames=32", "--swap-disk", disk, "--add", guest_program("puppet"),
                 "--", "puppet", "sweep"]
    assert faultline(*arguments).status == 2
    assert disk.read_bytes() == blank
    mkswap = shutil.which("mkswap", path=os.environ["PATH"] + ":/usr/sbin:/sbin")
    subprocess.run([mkswap, disk], check=True, capture_output=True)
    signature = disk.read_bytes()[:4096]
    faultline(*arguments).ok()
    assert disk.read_bytes()[:4096] == signature and any(disk.read_bytes()[4096:])


@given(strategies.lists(strategies.binary(max_size=300)), strategies.integers(1, 50))
def test_packets_survive_any_cutting(payloads, size):
    stream = b"".join(b"O" + len(data).to_bytes(2, "little") + data for data in payloads)
    packets = link.Packets()
    assert [packet for start in range(0, len(stream), size)
            for packet in packets.feed(stream[start:start + size])] == [("O", p) for p in payloads]


BLOCKS = strategies.sampled_from([0, 1, 64, 0x28280, 0x203FFF, 0x2FFFFFF])


@given(strategies.lists(strategies.tuples(BLOCKS, strategies.booleans())))
def test_references_decode(references):
    table, payload = {}, b""
    for block, write in references:
        new = table.get(block % 64) != block
        table[block % 64] = block
        payload += bytes([block % 64 | write << 6 | new << 7])
        payload += (block // 64).to_bytes(3, "little") * new
    written = []
    writer = RecordWriter(written.append, Machine(["two\nlines"]), gzip=False)
    writer.on_references(payload)
    writer.finish(Result(0, "exit"))
    assert [line for line in b"".join(written).decode().splitlines() if line[0] != "#"] == [
        f"{block * 64:08x} {'RW'[write]}" for block, write in references]


def test_events_decode_from_the_schema_alone():
    written = []
    writer = TraceWriter(written.append, Machine())
    writer.on_schema(b"novel size lit:bool hue:red|blue\ncalled name:text\n")
    writer.on_events(bytes([0, 0x80, 1, 3, 0xFF, 0x7F, 1, 1, 1, 2, 3, ord('"'), 0, 0, 0]))
    assert [json.loads(line) for line in b"".join(written).splitlines()[1:]] == [
        {"t": 128, "event": "novel", "pid": 3, "size": 16383, "lit": True, "hue": "blue"},
        {"t": 130, "event": "called", "pid": 3, "name": '"'}]
