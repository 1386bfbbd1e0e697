"""`make bench-replay`: how long the replay page takes to make, to open and to move.

The CPU time of the page's own thread depends little on what else the machine is doing. The time
between pictures does, and is 16.7 ms at best.
"""
import os
import statistics

RUN = "frames=4096 load=off swap.latency=100us -- thrash -n 8 -s 4M -p random -t 23000 -c 20us"
PICTURES = 60
# What is done before each picture, which is number n.
MOVES = {
    "play": "player.playing = true",
    "step": "player.step(1)",
    "scrub": "player.goToTime((n * 0.618 % 1) * player.trace.duration)",
    "zoom": "player.zoom(n % 8 < 4 ? 0.8 : 1.25)",
}
MEASURE = """
    const [pictures, done] = arguments, player = replay.player, starts = [];
    (function next() {
        const n = starts.push(performance.now());
        %s;
        player.changed();
        if (n < pictures)
            return requestAnimationFrame(next);
        player.setPlaying(false);
        done(starts.slice(2).map((start, i) => start - starts[i + 1]));
    })();
"""


def thread_seconds(browser):
    metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")


def measure(browser, page):
    browser.execute_cdp_cmd("Performance.enable", {})
    browser.open_replay(page, size=(1920, 1080))
    print(f"open   {thread_seconds(browser):.1f} s of CPU, for "
          f"{browser.value('replay.player.trace.faultCount'):,} faults")
    for move, script in MOVES.items():
        browser.value("replay.player.goToTime(replay.player.trace.duration / 4)")
        browser.settle()
        before = thread_seconds(browser)
        gaps = browser.execute_async_script(MEASURE % script, PICTURES)
        print(f"{move:6} {(thread_seconds(browser) - before) * 1000 / PICTURES:.1f} ms of CPU a "
              f"picture; a median of {statistics.median(gaps):.1f} ms between pictures")


def test_benchmark(browser, record, report):
    trace = record(RUN).read_bytes()
    before = os.times()
    page = report(trace)
    seconds = sum(os.times()[2:4]) - sum(before[2:4])
    print(f"\nreport {seconds:.1f} s of CPU, from {len(trace) / 1e6:.0f} MB of trace to a page of "
          f"{page.stat().st_size / 1e6:.1f} MB")
    measure(browser, page)
