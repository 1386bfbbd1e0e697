"""Traces for the tests of `faultline report`: a stored one, and ways to make others."""
import gzip
import io
import json

from harness import ROOT
from faultline_cli.report.model import Replay
from faultline_cli.report.trace_reader import Trace

# From `faultline run --trace FILE frames=16 policy=clock load=off -- thrash -n 2 -s 40K -t 20`.
# Never make it again: it stands for the traces that users have kept.
VERSION_1 = gzip.decompress((ROOT / "tests/samples/trace-version-1.jsonl.gz").read_bytes())


def records_of(data):
    return [json.loads(line) for line in data.splitlines()]


def encode(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def made_up(*events, **header):
    """A whole trace of these (TIME, PID, EVENT, FIELDS)."""
    return encode([{"format": "faultline-trace", "version": 1, **header},
                   *({"t": t, "pid": pid, "event": event, **fields}
                     for t, pid, event, fields in events),
                   {"event": "end", "events": len(events), "lost": 0, "complete": True}])


def replay_of(data):
    return Replay(Trace("trace", io.BytesIO(data)))


def faults_in(records):
    """The events of each fault that ends, in order of their starts."""
    faults, unfinished = [], {}
    for record in records[1:-1]:
        if record["event"] == "fault":
            faults.append(unfinished.setdefault(record["pid"], []))
        if record["pid"] in unfinished:
            unfinished[record["pid"]].append(record)
        if record["event"] in ("map", "refuse"):
            del unfinished[record["pid"]]
    return faults
