"""`make test-browser`: use the replay page as a person would, and compare it with the trace."""
import io

import pytest
from PIL import Image, ImageChops
from selenium.webdriver.common.keys import Keys

from traces import VERSION_1, faults_in, made_up, records_of

RECORDS = records_of(VERSION_1)
FAULTS = faults_in(RECORDS)


def first(kind, events):
    return next((event for event in events if event["event"] == kind), {})


# The number of a fault that does everything: spares, evicts, writes and reads.
BUSY = next(number for number, events in enumerate(FAULTS, 1)
            if all(first(kind, events) for kind in ("spare", "swap_out", "swap_in")))


@pytest.fixture
def page(browser, report):
    browser.open_replay(report(VERSION_1))
    return browser


def fault_shown(page):
    return int(page.find("#fault-number").get_attribute("value"))


def go_to_fault(page, number):
    page.find("#fault-number").send_keys(Keys.CONTROL, "a", Keys.NULL, str(number), Keys.ENTER)
    page.click("h1")


def picture(page, selector):
    return Image.open(io.BytesIO(page.find(selector).screenshot_as_png)).convert("RGB")


def differ(one, other):
    return ImageChops.difference(one, other).getbbox() is not None


def test_clicking_a_fault_shows_its_steps_and_its_victim(page):
    events = FAULTS[BUSY - 1]
    fault, victim, read = (first(kind, events) for kind in ("fault", "evict", "swap_in"))
    place = page.value(f"""(() => {{
        let place;
        replay.pages.eachFault((fault, x, y) => place = fault === {BUSY - 1} ? [x, y] : place);
        return place;
    }})()""")
    assert max(picture(page, "#pages").getpixel(tuple(map(round, place)))) < 60  # its mark
    page.drag("#pages", place)
    assert fault_shown(page) == BUSY
    assert f"of {len(FAULTS)}, by pid {fault['pid']} (thrash)" in page.text("#fault-summary")
    steps = [page.text(f"#steps li:nth-child({n}) span") for n in range(1, 7)]
    assert f"{fault['address']:#010x} by the instruction at {fault['eip']:#010x}" in steps[0]
    assert (f"victim is frame {victim['frame']}, page {victim['page'] << 12:#010x} "
            f"of pid {victim['owner']}: dirty") in steps[2]
    assert steps[3] == f"read swap slot {read['slot']} into frame {victim['frame']}"
    assert f"is now frame {victim['frame']}" in steps[4] and all(steps)


def test_a_fault_leads_back_to_the_eviction_that_caused_it(page):
    go_to_fault(page, BUSY)
    page.click("#links button")
    fault = FAULTS[BUSY - 1][0]
    assert f"page {fault['address'] & ~0xFFF:#010x} of pid {fault['pid']}" in page.text("#now")
    page.click("#links button:last-child")
    assert fault_shown(page) == BUSY


def test_keys_step_through_events_and_faults(page):
    assert fault_shown(page) == 1 and page.text("[aria-current=step] b") == "1 trap"
    for step in ("3 frame", "4 fill", "5 map"):
        page.press(Keys.RIGHT)
        assert page.text("[aria-current=step] b") == step
    page.press(Keys.LEFT)
    assert page.text("[aria-current=step] b") == "4 fill"
    page.press(Keys.DOWN, Keys.DOWN, Keys.DOWN, Keys.UP)
    assert fault_shown(page) == 3
    page.press(Keys.END)
    assert fault_shown(page) == len(FAULTS) and "exits with status 0" in page.text("#now")
    page.press(Keys.HOME)
    assert page.text("#now") == "Nothing has happened yet."
    page.press("?")
    assert page.find("#help").is_displayed()
    page.press(Keys.ESCAPE)
    assert not page.find("#help").is_displayed()


def test_space_plays_and_pauses_even_after_a_click(page):
    page.click("#next-fault")
    page.press(" ")
    assert page.text("#play") == "Pause"
    page.until(lambda: fault_shown(page) > 2)
    page.press(" ")
    paused = page.text("#time")
    page.settle()
    assert (page.text("#play"), page.text("#time")) == ("Play", paused)
    page.press("f" * 9, " ")
    page.until(lambda: fault_shown(page) == len(FAULTS) and page.text("#play") == "Play")


def test_a_button_reached_with_tab_takes_space(page):
    page.press(Keys.TAB)
    page.press(" ")
    assert page.find("#help").is_displayed() and page.text("#play") == "Play"


def test_the_frames_look_the_same_however_a_moment_is_reached(page):
    go_to_fault(page, BUSY)
    expected = picture(page, "#frames")
    for detour in (Keys.END, Keys.HOME, Keys.DOWN * 3, Keys.UP * 3):
        page.press(detour)
        assert differ(picture(page, "#frames"), expected)
        go_to_fault(page, BUSY)
        assert not differ(picture(page, "#frames"), expected)


def test_a_frame_leads_to_the_fault_that_filled_it(page):
    go_to_fault(page, BUSY)
    page.press(Keys.RIGHT * 3)
    assert fault_shown(page) != BUSY
    fault, frame = FAULTS[BUSY - 1][0], FAULTS[BUSY - 1][-1]["frame"]
    page.drag("#frames", [at + 9 for at in page.value(f"replay.frames.corner({frame})")])
    assert fault_shown(page) == BUSY
    assert page.find("#frames").get_attribute("title") == (
        f"Frame {frame} is in use: page {fault['address'] & ~0xFFF:#010x} "
        f"of pid {fault['pid']} (thrash)")


def test_scrubbing_and_zooming(page):
    end = RECORDS[-1]["t"]
    page.click("#scrubber")
    assert float(page.text("#time").split()[0]) * 1e6 == pytest.approx(end / 2, rel=0.02)
    whole = picture(page, "#axis")
    left, right = page.value("[0.25, 0.5].map(at => replay.pages.left + at * replay.pages.columns)")
    page.drag("#cpu", (left, 9), (right, 9))
    assert page.value("[replay.player.from, replay.player.to]") == pytest.approx(
        [end / 4, end / 2], rel=0.01)
    assert differ(picture(page, "#axis"), whole)
    page.press("+" * 30, "0")
    assert not differ(picture(page, "#axis"), whole)


def test_a_process_can_be_singled_out(page):
    page.drag("#timelines", (30, page.find("#timelines").rect["height"] - 5))
    pid = max(events[0]["pid"] for events in FAULTS)
    for _ in range(3):
        page.press(Keys.DOWN)
        assert f"by pid {pid} " in page.text("#fault-summary")
    assert page.value("replay.pages.bands.length") == 1
    page.press(Keys.ESCAPE)
    assert page.value("replay.pages.bands.length") == 3


def fault_at(time, pid, page):
    access = {"address": page << 12, "eip": 0, "write": True, "syscall": False}
    return [(time, pid, "fault", access),
            (time, pid, "swap_in", {"frame": page, "slot": 1}),
            (time, pid, "map", {"frame": page, "page": page, "writable": True})]


def state_at(time, pid, state):
    return time, pid, "state", {"process": pid, "state": state}


def test_cpu_use_and_fault_rate_have_the_right_values(browser, report):
    faults = [event for n in range(200) for event in fault_at(n * 2_500_000, 1, n)]
    browser.open_replay(report(made_up(state_at(0, 1, "running"), *faults,
                                       state_at(750_000_000, 1, "paging"),
                                       state_at(1_000_000_000, 1, "zombie"))))
    cpu, rates = (browser.value(f"replay.views.find(view => view instanceof {kind})"
                                ".series.map(values => [...values])")
                  for kind in ("CpuUse", "FaultRate"))
    chart = picture(browser, "#cpu").convert("L")
    busy, idle = (chart.getpixel((round(browser.value(f"replay.pages.x({time})")), 9))
                  for time in (7e8, 8e8))
    assert busy < 60 and idle > 200
    assert cpu[0] == pytest.approx([1] * 30 + [0] * 10, abs=1e-6)
    assert rates == [[400] * 20 + [0] * 20] * 2


def test_states_differ_in_greyscale(browser, report):
    states = ["running", "paging", "ready", "suspended", "sleeping", "zombie"]
    browser.open_replay(report(made_up(*fault_at(0, 1, 0), *(
        state_at(n * 1000, 1, state) for n, state in enumerate(states)))))
    row = picture(browser, "#timelines").convert("L")
    middles = [round(browser.value(f"replay.pages.x({n * 1000 + 500})")) for n in range(5)]
    looks = [row.crop((x - 6, 3, x + 6, 15)).getextrema() for x in middles]
    for i, (darkest, lightest) in enumerate(looks):
        assert all(max(abs(darkest - d), abs(lightest - e)) > 30 for d, e in looks[:i]), looks


def test_a_moved_page_is_shown_in_its_new_frame(browser, report):
    browser.open_replay(report(made_up(
        (0, 1, "name", {"name": "job"}), *fault_at(1, 1, 9), (2, 1, "take", {"frame": 2}),
        (3, 1, "move", {"frame": 2, "source": 9}), (4, 1, "free", {"frame": 9}))))
    browser.press(Keys.END, Keys.LEFT)
    assert browser.text("#now") == "pid 1 (job): the page in frame 9 moves to frame 2"
    browser.press(Keys.RIGHT)
    assert browser.value("[2, 9].map(frame => replay.frames.describe(frame))") == [
        "Frame 2 is in use: page 0x00009000 of pid 1 (job)", "Frame 9 is free"]


def test_faults_on_large_pages_and_on_nodes_are_told(browser, report, record):
    trace = record("nodes=2 hugepages=8 -- largepages -r 10 sparse 4M").read_bytes()
    browser.open_replay(report(trace))
    before, _ = trace.split(b'"large_map"', 1)
    go_to_fault(browser, before.count(b'"fault"'))
    steps = [browser.text(f"#steps li:nth-child({n}) span") for n in range(1, 7)]
    assert all("large frame" in step for step in steps[2:5]) and all(steps)
    assert ", took " in browser.text("#fault-summary")
    go_to_fault(browser, 1)
    assert "on node 0, by the default placement" in browser.text("#steps")
    assert browser.value("replay.frames.describe(0)").endswith("on node 0")
    go_to_fault(browser, before.count(b'"fault"'))
    assert "1 large frame" in browser.text("#frames-summary")


def test_a_fault_that_prepages_is_told_in_short_and_counts_as_one_read(browser, report, record):
    trace = record("frames=48 swap.seek=1ms prepage=8 -- experiment touch --pages 96 -t 200")
    records = records_of(trace.read_bytes())
    faults = faults_in(records)
    number, events = next((number, events) for number, events in enumerate(faults, 1)
                          if first("swap_in", events) and first("prepage", events))
    guesses = [event for event in events if event["event"] == "prepage"]
    own = first("swap_in", events)
    browser.open_replay(report(trace.read_bytes()))
    go_to_fault(browser, number)
    assert browser.text("#steps li:nth-child(4) span").startswith(
        f"read swap slot {own['slot']} into frame {own['frame']}; "
        f"the same request prepages {len(guesses)} neighbouring page")
    assert browser.value(f"replay.frames.describe({guesses[0]['frame']})").startswith(
        f"Frame {guesses[0]['frame']} is prepaged, and not yet used: "
        f"page {guesses[0]['page'] << 12:#010x}")
    go_to_fault(browser, number + 1)
    assert f"frame {guesses[0]['frame']} was prepaged" in browser.text("#steps")
    assert browser.value("replay.player.trace.readTimes.length") == sum(
        bool(first("swap_in", events) or first("file_in", events)) for events in faults)


def test_every_kind_that_stepping_stops_at_has_a_sentence(page):
    assert page.value("replay.player.trace.kinds.map(([name]) => name).filter("
                      "name => !SENTENCES[name] && !SILENT_EVENTS.includes(name))") == []


def test_a_kind_with_no_sentence_is_told_by_its_fields(page):
    page.execute_script("delete SENTENCES.evict")
    go_to_fault(page, BUSY)
    victim = first("evict", FAULTS[BUSY - 1])
    assert (f"evict: frame = {victim['frame']}, owner = pid {victim['owner']}, "
            f"page = {victim['page']}, dirty = true") in page.text("#steps li:nth-child(3) span")


def test_names_and_commands_stay_text(browser, report):
    name = "</script><b>\"'&"
    words = ["<!--<script>", "</title><img src=x onerror=alert(1)>", "a\udcffb\x1b\n", "é$&"]
    browser.open_replay(report(made_up((0, 1, "name", {"name": name}), *fault_at(1, 1, 0),
                                       command=words)))
    assert browser.text("#command") == (
        r"'<!--<script>' '</title><img src=x onerror=alert(1)>' 'a\xffb\x1b\n' 'é$&'")
    assert f"({name})" in browser.text("#now") and f"({name})" in browser.text("#fault-summary")
    assert browser.value("document.querySelectorAll('img, #now b b, #fault-summary *').length") == 0


@pytest.mark.parametrize("size", [len(VERSION_1) // 2, VERSION_1.index(b"\n") + 1, 700])
def test_a_truncated_trace_shows_what_it_has_and_says_so(browser, report, size):
    browser.open_replay(report(VERSION_1[:size]))
    faults = VERSION_1[:size].rpartition(b"\n")[0].count(b'"fault"')
    assert "The trace is truncated" in browser.text("#notices")
    browser.press(Keys.END, "+", "p", Keys.UP, Keys.LEFT, "v", " ")
    assert browser.text("#fault-summary").split(",")[0] == f"of {faults}"


@pytest.mark.parametrize("size", [(1024, 768), (1280, 720), (1920, 1080)])
def test_everything_fits_a_projector(browser, report, size):
    browser.open_replay(report(VERSION_1), f"#fault={BUSY}", size)
    assert fault_shown(browser) == BUSY
    for _ in range(3):
        assert browser.value("""[...document.querySelectorAll("html, section, footer")]
            .filter(e => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1)
            .map(e => e.id || e.tagName)""") == []
        browser.press("v")


def test_every_step_of_a_fresh_run_can_be_told(browser, report, record):
    trace = record("frames=32 pool=4 cleaner=on fail.write=9 -- thrash -n 4 -s 64K -p random "
                   "-c 200us -d 2s").read_bytes()
    browser.open_replay(report(trace))
    told = browser.value("""[...replay.player.trace.steps.map(at => replay.player.trace.event(at))
        .map(sentence), ...[...replay.player.trace.faults.first.keys()]
        .flatMap(fault => tellFault(replay.player.trace.eventsOfFault(fault)).map(s => s.text))]""")
    assert len(told) > 6 * trace.count(b'"fault"') > 0
    assert [text for text in told if not text or "undefined" in text or "NaN" in text] == []
    assert browser.text("#notices") == ""

    suspension = first("suspend", records_of(trace)[1:])
    browser.press("d")
    told = f"load control suspends pid {suspension['process']}: "
    assert told in browser.text("#now") and f"{suspension['demand']} frames" in browser.text("#now")
    browser.press(Keys.END)
    assert " ago, load control " in browser.text("#decision")
    assert browser.find("#demand").is_displayed()
