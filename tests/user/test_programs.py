"""The programs under user/, apart from the shell."""
import json
import re
import shutil
import subprocess

import pytest

from harness import ROOT
from screen import Screen

PROGRAMS = ("cat echo explain false kill ls matrix nice pmap ps sh sleep sort thrash true vmctl "
            "vmstat vmtop").split()

MISTAKES = {
    "ls --bogus": "'--bogus'",
    "ls --long=3": "'--long=3'",
    "ps extra": "'extra'",
    "explain": "COMMAND",
    "kill 1x": "'1x'",
    "kill -BOGUS 1": "'BOGUS' is not one of HUP",
    "nice -n high true": "'high'",
    "sleep 5m": "'5m'",
    "vmstat 0": "'0'",
    "vmctl bogus": "'bogus'",
    "vmctl policy=bogus": "clock-dirty",
    "vmtop -i 1ms": "use 100ms to 25s",
    "pmap -1": "'-1'",
    "thrash --size": "--size needs a value",
    "thrash -s 1M,,2M": "''",
    "thrash -s 4G": "use 4K to 2G",
    "thrash -p zigzag": "'zigzag' is not one of sequential, loop",
    "thrash -w 101": "'101'",
    "thrash -d 30": "'30' is not a duration",
    "thrash -p phased -s 1M -l 2M": "'2M'",
    "thrash --burst 1ms": "--pause",
    "thrash -n 2 --nice 1,2,3": "3 values",
    "matrix diagonal": "'diagonal'",
    "matrix -r 1000000 -c 1000000": "at most 2G",
    "sort -s 0": "'0'",
}


@pytest.fixture
def sections(guest):
    """Runs commands in one boot, and gives each one's output."""
    def run(*commands, **machine):
        script = "\necho ===\n".join(commands)
        return guest("sh", "-c", script, **machine).ok().stdout.split("===\n")
    return run


@pytest.fixture
def thrash(guest):
    def run(arguments, options="", **machine):
        output = guest("thrash", "--json", *arguments.split(), options=options, **machine).ok()
        return json.loads(output.stdout)["processes"]
    return run


def test_every_program_has_help_that_fits_the_screen(sections):
    for name, text in zip(PROGRAMS, sections(*(f"{name} --help" for name in PROGRAMS))):
        assert text.startswith(f"Usage: {name}")
        assert max(map(len, text.splitlines())) <= 80 and text.count("\n") < 25, text


def test_a_mistake_is_named(sections):
    outputs = sections(*(f"{command} 2>&1; echo $?" for command in MISTAKES))
    for (command, expected), output in zip(MISTAKES.items(), outputs, strict=True):
        assert expected in output and output.endswith("\n2\n"), command


def test_a_program_is_a_few_pages(guest):
    assert guest("echo", "hi").ok().stats["frames_peak"] <= 5


def test_ls_and_cat(guest, tmp_path):
    data = bytes(range(256)) * 40
    (tmp_path / "my data").write_bytes(data)
    (tmp_path / ".hidden").write_bytes(b"")
    files = list(tmp_path.iterdir())
    assert re.search(r" 0 +0 \.hidden\n", guest("ls", "-al", add=files).ok().stdout)
    run = guest("sh", "-c", "ls -l >&2; cat 'my data' missing -", stdin=b"end", add=files)
    assert (run.status, run.stdout_bytes) == (1, data + b"end")
    assert re.search(r" 10240 +3 my data\n", run.stderr)
    names = re.findall(r"^ +\d+ +\d+ (.*)", run.stderr, re.M)
    assert names == sorted(names) and set(names) > set(PROGRAMS) and ".hidden" not in names
    assert "cat: missing: no such file" in run.stderr


def test_a_process_name_stays_text(sections, built, tmp_path):
    name = 'a"\x1b[2J'
    shutil.copy(built("user/sleep"), tmp_path / name)
    table, listing, picture = sections(f"'{name}' 9 & sleep 0.1; ps", "ps --json", "vmtop",
                                       add=[tmp_path / name])
    assert 'a"?[2J' in table and 'a"?[2J' in picture
    assert name in [process["name"] for process in json.loads(listing)]


def test_ps_and_pmap_agree_on_a_paged_process(sections):
    listing, table, picture, pages = sections(
        "nice -n 5 thrash -s 400M -t 200 --burst 20ms --pause 1000s -c 125us >/dev/null &"
        "sleep 2; ps --json", "ps", "pmap $!", "pmap -p $!", options="frames=64 load=off", shift=4)
    process, = (process for process in json.loads(listing) if process["name"] == "thrash")
    assert (process["state"], process["nice"]) == ("sleeping", 5)
    assert process["size"] > 102400 and process["swapped"] > 50 and process["stall_ns"] > 0
    assert re.search(rf"^ *{process['pid']} +5 sleeping +102k .* {process['faults']} .* thrash$",
                     table, re.M)

    region = re.search(r"rw-p +102\d{3} +(\d+) +(\d+) +\[anonymous\]\n((?:  .*\n)+)", picture)
    assert 100 < int(region[1]) + int(region[2]) <= 201
    assert region[3].count("\n") <= 8 and "the same for 10" in region[3] and "s" * 32 in region[3]
    assert re.search(r"r-xp .* thrash\n", picture) and "[stack]" in picture
    assert len(set(re.findall(r" slot (\d+)", pages))) >= int(region[2])


def test_vmstat_shows_thrashing(sections):
    lines, totals, summary = sections("thrash -s 1M -w 100 -d 5s >/dev/null & sleep 1; vmstat 1 2",
                                      "wait; vmstat --json", "vmstat", options="frames=64")
    heading, *rows = (line.split() for line in lines.splitlines())
    assert len(rows) == 2
    row = dict(zip(heading, rows[1], strict=True))
    assert int(row["IN/S"]) + int(row["OUT/S"]) == pytest.approx(1000, rel=0.05)
    assert int(row["DEV"][:-1]) > 95 and int(row["CPU"][:-1]) < 5 and row["SUSP"] == "0"
    totals = json.loads(totals)
    assert totals["page_ins"] + totals["page_outs"] == pytest.approx(5000, rel=0.05)
    assert "frames     64:" in summary


def test_vmctl(sections):
    before, after, policies, audit = sections(
        "vmctl", "vmctl policy=fifo swap.latency=8ms policy swap.latency", "vmctl policies",
        "vmctl audit")
    assert "policy=clock-dirty" in before and "swap.latency=1ms" in before
    assert "policy=fifo" in after and "swap.latency=8ms" in after
    assert {line.split()[0] for line in policies.splitlines() if line[0] != " "} == {
        path.stem for path in (ROOT / "mm/policy").glob("*.c")}
    assert max(map(len, (before + after + policies).splitlines())) < 80
    assert audit == "audit: no problems\n"


def test_explain_narrates_its_command_and_no_other(guest):
    run = guest("sh", "-c", "explain echo hi; echo done >&2; echo quiet").ok()
    assert run.stdout == "hi\nquiet\n"
    assert "restart" in run.stderr and run.stderr.endswith("done\n")


@pytest.mark.parametrize("frames, cells, scale", [(64, 64, "1 frame"), (4000, 1000, "4 frames")])
def test_vmtop_draws_every_frame(guest, frames, cells, scale):
    lines = guest("sh", "-c", "thrash -s 1M -d 9s >/dev/null & sleep 1; vmtop -n 2",
                  options=f"frames={frames}", shift=6).ok().stdout.splitlines()
    assert len(lines) == 48 and max(map(len, lines)) <= 80
    grid = "".join(line[:54].strip() for line in lines[3:22])
    assert len(grid) == cells and set(grid) <= set("cCdD*o.@")
    assert grid.lower().count("d") > 5
    assert lines[22].endswith(scale) and any("thrash" in line[54:] for line in lines)


def test_vmtop_keys(shell):
    screen = Screen(shell("frames=128"))
    screen.type("thrash -n 2 -s 1M -d 1000s >/dev/null & vmtop\r",
                lambda screen: screen.text.count(" thrash ") == 3 and "@" in screen.text)
    cells = [cell for row in range(3, 6) for cell in screen.terminal.buffer[row].values()]
    assert len({cell.bg for cell in cells if cell.data in "cCdD"}) >= 2
    screen.type("p", lambda screen: "[p]olicy clock-dirty" not in screen.text)
    screen.type("P", "[p]olicy clock-dirty")
    screen.type("l", "[l]oad off")
    screen.type("a", "[a]lloc equal")
    screen.type("q", lambda screen: screen.text.endswith("\n$"))
    screen.type("vmctl load\r", "load=off")


def test_thrash_patterns_differ_as_their_locality_does(sections):
    patterns = ["sequential", "loop", "random", "hot-cold", "phased"]
    outputs = sections(*(f"thrash --json -s 1M -t 4096 -p {name}" for name in patterns),
                       options="frames=64 policy=clock swap.latency=0")
    faults = {name: json.loads(output)["processes"][0]["faults"] - 256  # less the last check
              for name, output in zip(patterns, outputs)}
    assert faults["loop"] == pytest.approx(4096, rel=0.05)
    assert faults["sequential"] == pytest.approx(4096 / 4, rel=0.1)
    assert faults["random"] == pytest.approx(4096 * 0.78, rel=0.1)
    assert faults["phased"] == pytest.approx(4096 / 8, rel=0.15)
    assert 300 < faults["hot-cold"] < 800


def test_thrash_writes_as_often_as_asked(sections):
    outputs = sections(*(f"thrash --json -s 1M -t 2048 -w {share}" for share in (0, 50, 100)),
                       options="frames=128 policy=fifo swap.latency=0")
    page_outs = [json.loads(output)["processes"][0]["page_outs"] for output in outputs]
    assert page_outs == pytest.approx([256, 256 + 1792 / 2, 2048], abs=150)


def test_thrash_keeps_time(thrash):
    job, = thrash("-s 64K -c 100us --burst 10ms --pause 20ms -d 3s", shift=4)
    assert job["elapsed_ns"] == pytest.approx(3e9, rel=0.01)
    assert job["cpu_ns"] == pytest.approx(1e9, rel=0.03)
    assert job["touches"] == pytest.approx(10000, rel=0.1)


def test_thrash_moves_its_locality_by_running_time(thrash):
    job, = thrash("-p phased -s 2M -l 64K --phase 100ms -c 100us --burst 10ms --pause 10ms "
                  "-d 900ms", shift=4)
    assert 5 * 16 <= job["faults"] < 6 * 16


def test_thrash_gives_each_process_its_own_values(thrash):
    jobs = thrash("-n 3 -s 64K,128K --nice 0,5,9")
    assert [(job["pages"], job["nice"], job["touches"]) for job in jobs] == [
        (16, 0, 32), (32, 5, 64), (16, 9, 32)]


@pytest.mark.parametrize("signal", ["TERM", "KILL"])
def test_killing_thrash_ends_its_workers(sections, signal):
    before, after = sections("thrash -n 3 -s 1M -d 1000s >/dev/null & sleep 1; ps",
                             f"kill -{signal} $!; sleep 2; ps", options="frames=64 load=off")
    assert before.count("thrash") == 4 and "thrash" not in after


def test_thrash_fails_when_a_worker_does(guest):
    run = guest("thrash", "-s", "64K,8M", options="frames=64 swap.size=1M swap.latency=0")
    assert run.status == 1 and "failed with status 137" in run.stdout
    assert "thrash: ok" not in run.stdout


def test_thrash_notices_wrong_data(sections, guest_program):
    ways = ["intact", "stale", "misplaced", "zeroed", "torn"]
    intact, *spoilt = sections(*(f"spoil_page {way} 2>&1; echo $?" for way in ways),
                               add=[guest_program("spoil_page")])
    assert intact == "0\n"
    assert all("wrong data at" in output and output.endswith("\n1\n") for output in spoilt)


def test_matrix_faults_once_a_page_by_rows_and_once_a_cell_by_columns(guest):
    report = json.loads(guest("matrix", "--json", "-r", 128, "-c", 32, "--cell", 128,
                              options="frames=32 policy=clock swap.latency=0").ok().stdout)
    assert report["rows"]["faults"] == pytest.approx(128, rel=0.1)
    assert report["columns"]["faults"] == pytest.approx(128 * 32, rel=0.05)


def test_sorts_page_as_their_locality_says(sections):
    outputs = sections(*(f"sort -a {name} -s 128K; sort -a {name} -s 4; sort -a {name} -s 12"
                         for name in ("quick", "merge", "heap")),
                       options="frames=24 policy=clock swap.latency=0")
    assert all(output.count("sort: ok") == 3 for output in outputs)
    quick, merge, heap = (int(re.search(r"(\d+) faults", output)[1]) for output in outputs)
    assert quick < merge < heap / 10


def test_malloc(guest, guest_program):
    guest("heap_blocks", add=[guest_program("heap_blocks")]).ok()


def test_workloads_run_on_linux(built):
    for command in ("thrash -n 2 -s 1M -c 1us", "matrix", "sort -s 64K"):
        name, *arguments = command.split()
        program = built(f"user/{name}")
        output = subprocess.check_output(["qemu-i386", program, *arguments], text=True)
        assert f"{name}: ok" in output
