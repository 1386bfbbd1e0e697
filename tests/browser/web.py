"""`make test-browser`: open the page of `make web` from disk, and use it as a person would.

The guest runs on the host's clock. So these tests wait for states and compare counts, and never
measure how long something takes.
"""
import collections
import functools
import http.server
import io
import json
import os
import re
import shlex
import statistics
import threading
from urllib.parse import quote

import pytest
from PIL import Image
from selenium.common.exceptions import TimeoutException
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from harness import ROOT, TIMEOUT
from traces import VERSION_1, records_of, replay_of
from faultline_cli.report import frames
from faultline_cli.report.table import NONE

FOLDER = ROOT / os.environ.get("FAULTLINE_BUILD", "build") / "web"
SLOWEST_DEMONSTRATION = 280  # seconds for the thrashing, and as many for its cure

# All that the terminal holds, with folded lines joined.
TERMINAL_TEXT = """(() => {
    const buffer = page.terminal.xterm.buffer.active;
    return Array.from({ length: buffer.length }, (_, y) => buffer.getLine(y))
        .map(row => (row.isWrapped ? "" : "\\n") + row.translateToString()).join("");
})()"""

Reading = collections.namedtuple("Reading", "suspended faults page_ins cpu device")
VMSTAT_COLUMNS = ("SUSP", "FLT/S", "IN/S", "CPU", "DEV")


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, fragment="", **how):
        self.browser.visit(FOLDER / "index.html", fragment, **how)
        return self.wait_for_shell()

    def open_link(self, line, **how):
        return self.open("#run=" + quote(line, safe=""), **how)

    def wait_for_shell(self):
        self.browser.until(lambda: self.browser.value("!!window.page"))
        self.wait_for(r"^\$")
        return self

    def terminal(self):
        return "\n".join(line.rstrip() for line in self.browser.value(TERMINAL_TEXT).split("\n"))

    def until(self, condition, timeout=TIMEOUT):
        """Asks seldom, which leaves the host's CPU to the guest."""
        try:
            return WebDriverWait(self.browser, timeout, 0.2).until(lambda _: condition())
        except TimeoutException:
            pytest.fail(f"The wait timed out. The terminal holds:{self.terminal()}")

    def wait_for(self, pattern):
        return self.until(lambda: re.search(pattern, self.terminal(), re.MULTILINE))

    def wait_for_text(self, selector, pattern):
        """Also finds text that is only for screen readers."""
        self.until(lambda: re.search(
            pattern, self.browser.find(selector).get_attribute("textContent")))

    def fill(self, selector, text):
        """As pasting does."""
        self.browser.execute_script("arguments[0].value = arguments[1]",
                                    self.browser.find(selector), text)

    def readings(self):
        """The lines that vmstat has printed."""
        readings, columns = [], []
        for line in self.terminal().splitlines():
            if line.startswith("ACTIVE"):
                columns = line.split()
            elif len(line.split()) == len(columns) and line.count("%") == 2:
                row = dict(zip(columns, line.replace("%", "").split()))
                readings.append(Reading(*(int(row[c]) for c in VMSTAT_COLUMNS)))
        return readings

    def wait_for_readings(self, test):
        """Waits until the medians of five readings in a row pass, and gives those medians. A second
        in which the host ran something else then doesn't matter."""
        def found():
            rows = self.readings()
            medians = (Reading(*map(statistics.median, zip(*rows[i:i + 5])))
                       for i in range(len(rows) - 4))
            return next(filter(test, medians), None)
        return self.until(found, SLOWEST_DEMONSTRATION)

    def pixels(self, selector):
        png = self.browser.find(selector).screenshot_as_png
        return collections.Counter(Image.open(io.BytesIO(png)).convert("RGB").getdata())


@pytest.fixture
def page(browser):
    yield Page(browser)
    browser.get("about:blank")  # stops the emulator


def thrashes(reading):
    """While the jobs start, the device is busy too, but most faults are for new pages."""
    return (reading.suspended == 0 and reading.device >= 90 and reading.cpu <= 40
            and reading.page_ins > 0.7 * reading.faults)


def is_cured(reading):
    return reading.suspended >= 5 and reading.cpu >= 80


def test_the_buttons_show_thrashing_and_then_cure_the_same_jobs(page, browser):
    waiting, suspended = (0xe8, 0x59, 0x3a), (0xcf, 0xe6, 0xfa)  # in tools/replay/timelines.js
    page.open()
    browser.click("#thrashing")
    before = page.wait_for_readings(thrashes)
    assert browser.value("page.history.decision === null")
    # On a busy computer the picture lags behind the terminal.
    page.until(lambda: (seen := page.pixels("#timelines"))[waiting] > 200 and not seen[suspended])
    page.wait_for_text("#summary", r"CPU [1-4]?\d% busy, .* 0 suspended")
    browser.click("#cure")
    page.wait_for_readings(lambda after: is_cured(after) and (
        4 * after.page_ins / after.cpu < before.page_ins / max(before.cpu, 1)))
    assert page.terminal().count("] started") == 1
    page.wait_for_text("#summary", r"CPU ([89]\d|100)% busy, .* [5-9] suspended")
    page.wait_for_text("#process-list", "thrash: suspended")
    page.wait_for_text("#hand", r"The hand is on frame \d+")
    assert "load=ws" in browser.text("#options") and "load control" in browser.text("#decision")
    assert page.pixels("#timelines")[suspended] > 100


def test_the_cure_alone_first_makes_the_machine_thrash(page, browser):
    page.open()
    browser.click("#cure")
    cured = page.wait_for_readings(is_cured)
    before = page.readings()[:6]
    assert not any(each.suspended for each in before)
    assert statistics.median(each.cpu for each in before) < cured.cpu


def test_the_explained_faults_are_in_the_picture(page, browser):
    page.open()
    browser.click("#fault")
    page.wait_for(r"read page \d+ of sleep.*\n.* 5 map .*\n.* 6 restart")
    page.wait_for_text("#process-list", "sleep: sleeping")
    told = re.findall(r"\[(\d+)\] 5 map +page (\w+) is now frame (\d+)", page.terminal())
    assert len(told) >= 3
    for pid, address, frame in told:
        assert browser.value(f"page.picture.frames.describe({frame})") == \
            f"Frame {frame} is in use: page {address} of pid {pid} (sleep)"
    colour = browser.value(f"page.history.process({pid}).colour")
    cell = browser.value("page.picture.frames.size") ** 2
    drawn = page.pixels("#frames")[tuple(bytes.fromhex(colour[1:]))]
    assert 0.6 * len(told) < drawn / cell < len(told)


def test_beladys_anomaly(page, browser):
    page.open()
    browser.click("#belady")
    page.wait_for(r"^fifo, 3 frames: 9 faults(.*\n)+fifo, 4 frames: 10 faults")
    # The accessibility tree holds only the rows that are on the screen.
    page.wait_for_text(".xterm-accessibility-tree", r"9 faults.*10 faults.*\$\s*$")


def test_a_pasted_reference_string_gets_the_simulators_table(page, browser, faultline):
    pasted = "7, 0, 1, 2, 0, 3, 0, 4, 2, 3, # it's; poweroff\r\n0\t3w\u00a02 1 2 0 1 7 0 1\n"
    expected = faultline("sim", "--policy", "lru", "--frames", "3", "--file", "-",
                         stdin=pasted.encode()).ok().stdout
    page.open()
    page.fill("#references", pasted)
    page.fill("#policy", "lru")
    browser.click("#make-table")
    page.wait_for(r"^victim(.*\n)+\$$")
    counts, *table = (line.rstrip() for line in expected.split("\n\n")[0].splitlines())
    assert "12 faults in 20 references" in counts
    assert counts in page.terminal() and "\n".join(table) in page.terminal()
    page.until(lambda: browser.value("page.terminal.xterm.cols") >= len(table[0]) > 80)


@pytest.mark.parametrize("field, text, complaint", [
    ("#references", "1 2 $? & poweroff", r"^refs: '\$\?'"),
    ("#references", "--help", "^refs: '--help'"),
    ("#policy", "x'; poweroff; '", "^refs: .*poweroff"),
    ("#frame-counts", "3;poweroff", "^refs: .*poweroff")])
def test_the_forms_text_reaches_refs_and_not_the_shell(page, browser, field, text, complaint):
    page.open()
    page.fill(field, text)
    browser.click("#make-table")
    page.wait_for(complaint + r"(.*\n)+\$$")
    assert browser.text("#notices") == ""


def test_a_line_typed_in_the_terminal_can_be_shared(page, browser):
    line = f"echo '1+1 100% #&(x)' {'long ' * 20}end."
    output = "^" + re.escape(line[5:].replace("'", "")) + "$"
    page.open()
    browser.press(line, Keys.ENTER)
    page.wait_for(output)
    browser.click("#share")
    page.wait_for_text("#shared", "link")
    fragment = "#" + browser.current_url.split("#", 1)[1]
    assert re.fullmatch(r"#run=[\w%.-]+\w", fragment)
    page.open(fragment).wait_for(output)
    browser.execute_script("location.hash = '#run=true&&echo%20a+b'")
    page.wait_for(r"^a\+b$")


def test_markup_in_a_link_stays_text(page, browser):
    markup = "</script><img id=planted src=x onerror=alert(1)>\"é"
    page.open_link(f"echo '{markup}'").wait_for(f"^{re.escape(markup)}$")
    assert browser.find("#command").get_attribute("value") == f"echo '{markup}'"
    assert browser.value("document.querySelectorAll('#planted, img').length") == 0


@pytest.mark.parametrize("encoded, reason", [
    ("echo%20a%0Dpoweroff", "U+000D"), ("echo%20a%15poweroff", "U+0015"),
    ("echo%20%1B%5B2J", "U+001B"), ("echo%20%C2%9B2J", "U+009B"), ("echo%20%E2%80%AEa", "U+202E"),
    ("echo%20100%", "percent-encoding"), ("echo%20" + "x" * 4091, "4,096 bytes")],
    ids=lambda value: value[:20])
def test_a_bad_link_is_refused_whole_and_leaves_a_shell(page, browser, encoded, reason):
    page.open("#run=" + encoded)
    assert reason in browser.text("#notices")
    browser.press("echo alive", Keys.ENTER)
    page.wait_for("^alive$")
    assert re.findall(r"^\$ (.+)", page.terminal(), re.MULTILINE) == ["echo alive"]


def test_the_longest_line_arrives_whole(page):
    page.open_link("echo " + "x" * 4089 + "y").wait_for("^x{4089}y$")


def test_the_picture_counts_what_the_kernel_counts(page, browser):
    page.open_link("sleep 600 & vmctl frames=32; thrash -n 2 -s 128K; ps --json; vmctl audit; "
                   "echo status $?")
    assert page.wait_for(r"^status (\d+)")[1] == "0"
    listed, _ = json.JSONDecoder().raw_decode(page.wait_for(r"^\[\s*\{(.*\n)*")[0])
    sleep, = (each for each in listed if each["name"] == "sleep")
    assert browser.value(f"page.history.process({sleep['pid']}).faultCount") == sleep["faults"] > 0
    assert browser.text("#frames-summary").split()[1:3] == ["of", "32"]


def test_power_off_and_restart(page, browser):
    page.open_link("exit 3")
    page.wait_for_text("#notices", "off, with status 3")
    browser.click("#restart")
    page.wait_for(r"exit 3(.*\n)+Welcome(.*\n)+\$$")
    assert browser.text("#notices") == ""


def test_the_keyboard_reaches_every_control_and_a_screen_reader_the_text(page, browser):
    page.open()
    browser.press("ech", Keys.TAB, "spoken", Keys.ENTER)
    page.wait_for_text(".xterm-accessibility-tree", r"\$ echo spoken\s*spoken")
    reached = []
    while "fault" not in reached and len(reached) < 30:
        browser.press(Keys.SHIFT, Keys.TAB)
        assert browser.switch_to.active_element.accessible_name
        reached.append(browser.value("document.activeElement.id"))
    assert set(reached) >= set(browser.value(
        "[...document.querySelectorAll('button, form input, form textarea')].map(e => e.id)"))
    browser.press(Keys.ENTER)
    page.wait_for("6 restart")


def test_a_frozen_picture_stays_while_the_machine_runs(page, browser):
    page.open()
    page.wait_for_text("#frames-summary", "of 1024")
    browser.click("#freeze")
    browser.find(".xterm-helper-textarea").send_keys("vmctl frames=20; sleep 1; echo done\n")
    page.wait_for("^done")
    assert "of 1024" in browser.text("#frames-summary")
    browser.click("#freeze")
    page.wait_for_text("#frames-summary", "of 20 ")


@pytest.mark.parametrize("size, least_font", [((1024, 768), 11), ((1280, 720), 14),
                                              ((1920, 1080), 21)])
def test_the_page_fills_a_projector_without_scrolling(page, browser, size, least_font):
    page.open(size=size)
    assert browser.value("[document.documentElement.scrollWidth, "
                         "document.documentElement.scrollHeight]") == list(size)
    screen, room = browser.find(".xterm-screen").rect, browser.find("#terminal").rect
    assert screen["width"] <= room["width"] and screen["height"] <= room["height"]
    assert browser.value("page.terminal.xterm.options.fontSize") >= least_font


def test_a_web_host_is_asked_only_for_the_page(page, browser):
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    handler = functools.partial(Handler, directory=FOLDER.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            browser.get(f"http://127.0.0.1:{server.server_port}/web/#run=echo%20hosted")
            page.wait_for_shell().wait_for("^hosted$")
        finally:
            server.shutdown()
    assert asked == ["/web/"]


def test_the_licences_are_in_the_folder_and_the_lock_file_names_no_host(page, browser):
    page.open()
    links = browser.value("[...document.links].map(link => link.getAttribute('href'))")
    assert len(links) == 2 and all("Copyright" in (FOLDER / link).read_text() for link in links)
    assert "://" not in (ROOT / "tools/web/package-lock.json").read_text()


def test_events_are_read_by_the_schema_and_unknown_kinds_are_ignored(page, browser):
    schema = "novel frame kind:a|b label:text\nresize frames\n"
    novel = [0, 0x80, 0x80, 0x80, 0x80, 0x20, 5, 3, 1, 0xe8, 0xd2, 0x01, 0, 0, 0]
    page.open()
    events, count, used = browser.execute_script("""
        const events = [...new EventDecoder(arguments[0]).decode(new Uint8Array(arguments[1]))];
        const recent = new RecentHistory();
        recent.add(events, 0);
        return [events, recent.memory.count, recent.memory.frames.length];
    """, schema, novel + [1, 7, 5, 0xac, 0x02])
    assert events == [
        {"event": "novel", "t": 1 << 33, "pid": 5, "frame": 3, "kind": "b", "label": "hi"},
        {"event": "resize", "t": (1 << 33) + 7, "pid": 5, "frames": 300}]
    assert (count, used) == (300, 0)


def test_a_long_run_is_forgotten_as_it_goes(page, browser):
    page.open()
    kept = browser.execute_script("""
        const recent = new RecentHistory();
        for (let second = 0; second < 3000; second++) {
            const t = second * 1e9, pid = 10 + second;
            recent.add([
                { event: "state", t, pid: 1, process: 1, state: "running" },
                { event: "fork", t, pid: 1, process: pid, parent: 1 },
                { event: "fault", t, pid, address: 0 },
                { event: "state", t: t + 25e7, pid: 1, process: 1, state: "sleeping" },
                { event: "state", t: t + 1e9, pid, process: pid, state: "zombie" },
            ], 0);
        }
        const { from, to } = recent.view;
        return [recent.busy.shares(from, to, 1)[0], recent.byPid.size, recent.shown.length,
            recent.faultTimes.length, recent.demands.length, recent.busy.starts.length];
    """)
    assert kept[0] == 0.25 and all(30 <= count < 40 for count in kept[1:])


@pytest.mark.parametrize("run", [
    None, "frames=24 pool=4 cleaner=on fail.write=7 -- thrash -n 3 -s 64K -p random -t 100",
    "frames=48 swap.latency=100us load=denning -- thrash -n 4 -s 128K -p random -c 100us -d 200ms",
    "frames=96 swap.size=0 -- sh -c 'thrash -n 2 -s 160K -t 1 & thrash -n 2 -s 16K -d 1s & "
    "sleep 0.5; vmctl frames=28; wait'",
    "frames=48 load=denning prepage=8 paging=eager -- thrash -n 3 -s 96K -c 300us -d 300ms"],
    ids=["stored", "daemons", "load control", "moves", "prepaging"])
def test_the_live_frames_agree_with_the_replays_after_every_event(page, browser, faultline,
                                                                  tmp_path, run):
    data = VERSION_1
    if run:
        faultline("run", "--trace", tmp_path / "run.jsonl", *shlex.split(run))
        data = (tmp_path / "run.jsonl").read_bytes()
        assert b'"move"' in data or "vmctl" not in run
    replay = replay_of(data)
    known = {"referenced": frames.REFERENCED, "dirty": frames.DIRTY, "shared": frames.SHARED,
             "writing": frames.WRITING}
    expected = [{} for _ in replay.times]
    for event, frame, status, flags, process, number, _ in replay.frames.changes:
        expected[event][str(frame)] = [
            frames.STATUSES[status], [name for name, bit in known.items() if flags & bit],
            *((None, None) if process == NONE else (replay.processes[process].pid, number))]
    page.open()
    live = browser.execute_script("""
        const recent = new RecentHistory(), { memory } = recent;
        return arguments[0].map(event => {
            memory.changed.clear();
            recent.add([event], 0);
            return Object.fromEntries([...memory.changed].map(number => {
                const { status, flags, process, page } = memory.frame(number);
                return [number, [status, Object.keys(FRAME_FLAG).filter(f => flags & FRAME_FLAG[f]),
                    process ? process.pid : null, process ? page : null]];
            }));
        });
    """, records_of(data)[1:-1])
    assert len(live) == len(expected) > 500
    ours, theirs = {}, {}
    for number, (our_changes, their_changes) in enumerate(zip(live, expected)):
        ours.update(our_changes)
        theirs.update(their_changes)
        assert ours == theirs, f"after event {number}"
