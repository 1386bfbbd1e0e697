"""`make test-outside`: Debian's SQLite and BusyBox for i386, which apt fetches into build/."""
import gzip
import os
import re
import sqlite3
import subprocess
import tarfile
from contextlib import closing

import pytest

from harness import ROOT
from faultline_cli import tree
from faultline_cli.bench import fetch

FRAMES = 128
SMALL = {"options": f"frames={FRAMES}", "timeout": 900}
ROWS = 30_000
BUILD_DATABASE = f"""
    CREATE TABLE item(id INTEGER PRIMARY KEY, key INTEGER, text TEXT);
    WITH RECURSIVE count(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM count WHERE n < {ROWS})
        INSERT INTO item SELECT n, n * 7919 % 10007, printf('%0100d', n * n) FROM count;
    CREATE INDEX by_key ON item(key);
    CREATE INDEX by_text ON item(text);
    BEGIN; DELETE FROM item WHERE id % 3 = 0; ROLLBACK;
    UPDATE item SET key = -key WHERE id % 10 = 0;
"""
QUERY = "SELECT count(*), sum(key), max(text) FROM item INDEXED BY by_key WHERE key < 5000"


@pytest.fixture(scope="module")
def debian():
    """The folder in which the two packages are unpacked."""
    folder = tree.build_folder().resolve() / "outside"
    if not (folder / "root").exists():
        folder.mkdir(exist_ok=True)
        private = fetch.private_apt(folder)
        fetch.run_or_fail(["apt-get", *private, "-qq", "update"], folder)
        fetch.run_or_fail(["apt-get", *private, "-qq", "download", "busybox-static",
                           "libsqlite3-dev"], folder)
        for package in folder.glob("*.deb"):
            fetch.run_or_fail(["dpkg-deb", "--extract", package.name, "unpacking"], folder)
        (folder / "unpacking").rename(folder / "root")
    return folder / "root"


@pytest.fixture(scope="module")
def sql(debian):
    program = debian.parent / "sql"
    subprocess.run([os.environ.get("LINUX_CC", "i686-linux-gnu-gcc"), "-static", "-o", program,
                    ROOT / "tests/outside/sql.c", next(debian.rglob("libsqlite3.a")), "-lm"],
                   check=True, capture_output=True)
    return program


@pytest.fixture(scope="module")
def busybox(debian):
    return next(debian.glob("**/bin/busybox"))


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_sqlite(guest, sql, tmp_path, journal):
    """The host's SQLite runs the same statements, and also checks the guest's file."""
    copy = tmp_path / "items.db"
    run = guest("sql", "items.db", f"PRAGMA journal_mode = {journal}", BUILD_DATABASE,
                "PRAGMA integrity_check", QUERY, add=[sql], get=[("items.db", copy)], **SMALL).ok()
    with closing(sqlite3.connect(":memory:")) as own, closing(sqlite3.connect(copy)) as guests:
        own.executescript(BUILD_DATABASE)
        due = own.execute(QUERY).fetchone()
        assert guests.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        everything = "SELECT * FROM item ORDER BY id"
        assert guests.execute(everything).fetchall() == own.execute(everything).fetchall()
    assert run.stdout.splitlines() == [journal, "ok", "|".join(map(str, due))]
    pages = copy.stat().st_size // 4096
    assert pages >= 10 * FRAMES and run.stats["frames_peak"] <= FRAMES
    print(f"\nSQLite, {journal}: {pages:,} pages, {run.stats['swap_ins']:,} swap-ins")


def test_busybox_script(guest, busybox, tmp_path):
    copy = tmp_path / "archive.tar.gz"
    run = guest("busybox", "sh", "archive.sh", add=[busybox, ROOT / "tests/outside/archive.sh"],
                get=[("/tmp/work/archive.tar.gz", copy)], **SMALL).ok()
    files = [f"./{folder}/{name}" for folder in ("copy", "original")
             for name in ("inner/noise", "numbers", "program")]
    difference, *rest = run.stdout.splitlines()
    assert "differ: char 700001" in difference and not run.stderr
    assert rest == ["the change was found", "100000", "./archive.tar.gz", *files]
    with gzip.open(copy) as stream, tarfile.open(fileobj=stream) as archive:
        assert archive.extractfile("original/program").read() == busybox.read_bytes()[:800_000]
    print(f"\nBusyBox: {run.stats['swap_ins']:,} swap-ins")


def test_busybox_reads_proc(guest, busybox):
    script = "sleep 100 & free; ps; top -b -n 1; pmap $!; df /tmp; ulimit -s"
    run = guest("busybox", "sh", "-c", script, add=[busybox], **SMALL).ok()
    assert not run.stderr
    assert re.search(rf"^Mem: +{FRAMES * 4} ", run.stdout, re.M)
    assert len(re.findall(r"^ +\d+ .* sleep 100$", run.stdout, re.M)) == 2  # in ps and in top
    assert "[stack]" in run.stdout and re.search(r"^tmpfs .*% /$", run.stdout, re.M)
    assert run.stdout.endswith("\n8192\n")
