"""`faultline run --record`, by QEMU's plugin and by single-stepping."""
import json
import os
import shlex
import shutil
from types import SimpleNamespace

import pytest

from harness import ROOT
from sim_support import simulate
from faultline_cli.emulator import record_writer
from faultline_cli.machine import Machine

FALLBACK = "recording by single-stepping"
SUBJECT = ["--add", ROOT / "tests/samples/recorded.c", "--", "/recorded", "/echo", "hi"]


@pytest.fixture
def record(faultline, tmp_path):
    """record(ARGUMENT...) gives the run and the recording's references."""
    def run(*arguments, **keywords):
        done = faultline("run", "--record", tmp_path / "r", *arguments, **keywords).ok()
        return done, [line for line in (tmp_path / "r").read_text().splitlines() if line[0] != "#"]
    return run


@pytest.fixture
def without_plugins(tmp_path):
    """An environment whose QEMU answers as one that was built without support for plugins."""
    qemu = tmp_path / "qemu-system-i386"
    qemu.write_text('#!/bin/sh\n'
                    'case "$*" in *-plugin*) echo "-plugin: invalid option" >&2; exit 1;; esac\n'
                    f'exec {shlex.quote(shutil.which(qemu.name))} "$@"\n')
    qemu.chmod(0o755)
    return os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}


def test_the_plugin_records_what_single_stepping_does(record, without_plugins):
    slow, stepped = record(*SUBJECT, env=without_plugins)
    assert FALLBACK in slow.stderr and "-plugin: invalid option" in slow.stderr
    # With few frames, instructions are restarted and other tasks run in the middle of them.
    for options in ([], ["frames=16", "swap.latency=1ms"]):
        fast, seen = record(*options, *SUBJECT)
        assert FALLBACK not in fast.stderr and "only its own references" in fast.stderr
        assert seen == stepped


def test_system_calls_are_recorded_and_children_are_not(record):
    _, seen = record(*SUBJECT)
    assert {"40000fc0 W", "40001000 W"} <= set(seen)  # one store, in two pages
    assert seen[seen.index("40013fc0 R") + 1] == "40014000 R"  # one instruction, likewise
    assert "40027000 R" in seen  # only write() touches this page
    assert seen[seen.index("4001dfc0 W") + 1] == "4001e000 W"  # by read()
    assert not [line for line in seen if line.startswith(("40028", "3ffff"))]


@pytest.mark.parametrize("frames", [16, 24, 32])
def test_a_recording_has_exactly_the_faults_of_the_run_that_made_it(record, tmp_path, frames):
    record(f"frames={frames}", "policy=fifo", "load=off", "--stats", tmp_path / "stats", "--",
           *"matrix -r 40 -c 16 --cell 256".split())
    stats = json.loads((tmp_path / "stats").read_text())
    row, = simulate(file=tmp_path / "r", policy="fifo", frames=frames)
    assert (row["faults"], row["writebacks"]) == (stats["faults"], stats["page_outs"])
    assert row["faults"] > 600


def test_a_long_recording_shows_progress(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(record_writer, "time", clock)
    now = 0
    writer = record_writer.RecordWriter(lambda _: None, Machine(["long"]), gzip=False)
    for now in (60, 62, 64, 66, 68):  # The first minute goes on building the kernel.
        writer.on_lines(b"08048000 R\n" * 100_000)
    assert capsys.readouterr().err == "faultline: recorded 0.4 million references so far\n"
