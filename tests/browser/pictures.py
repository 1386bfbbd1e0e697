"""`make pictures`: the pictures in docs/images, from real runs."""
import html
import io

import pyte
from PIL import Image

from harness import ROOT
from web import Page, is_cured, thrashes

REPLAY_RUN = "frames=192 -- thrash -n 4 -p phased -s 1M -l 256K --phase 300ms -c 100us -d 6s"
VMTOP_RUN = "thrash -n 5 -s 1200K -p random -c 100us -d 9s >/dev/null & sleep 6; vmtop --color"

# The VGA's colours, by the names that pyte gives them.
COLOURS = {"black": "#000", "red": "#a00", "green": "#0a0", "brown": "#c70", "blue": "#22c",
           "magenta": "#a0a", "cyan": "#0aa", "white": "#ccc"}
BRIGHT = {"red": "#f55", "green": "#5f5", "brown": "#ff5", "blue": "#55f", "magenta": "#f5f",
          "cyan": "#5ff", "white": "#fff"}


def save(png, name):
    """With 256 colours, the file is far smaller."""
    picture = Image.open(io.BytesIO(png)).convert("RGB").quantize(256, dither=Image.NONE)
    (ROOT / "docs/images").mkdir(exist_ok=True)
    picture.save(ROOT / "docs/images" / name, optimize=True)


def test_replay(browser, record, report):
    browser.open_replay(report(record(REPLAY_RUN).read_bytes()), scale=1.25)
    # The first fault in the second half that spares, evicts, writes and reads.
    browser.execute_script("""
        const { player } = replay, { trace } = player;
        player.goToFault(trace.faults.first.findIndex((_, fault) =>
            trace.faultTimes[fault] > trace.duration / 2 && ["spare", "swap_out", "swap_in"].every(
                kind => trace.eventsOfFault(fault).some(({ event }) => event === kind))));
    """)
    browser.settle()
    assert "the victim is frame" in browser.text("#steps")
    save(browser.get_screenshot_as_png(), "replay.png")


def test_web(browser):
    page = Page(browser).open(scale=1.25)
    browser.click("#thrashing")
    page.until(lambda: sum(map(thrashes, page.readings())) >= 9)
    browser.click("#cure")
    page.until(lambda: sum(map(is_cured, page.readings())) >= 11)
    save(browser.get_screenshot_as_png(), "web.png")


def test_vmtop(browser, guest, tmp_path):
    terminal = pyte.Screen(80, 24)
    pyte.Stream(terminal).feed(guest("sh", "-c", VMTOP_RUN).ok().stdout.rstrip("\n")
                               .replace("\n", "\r\n"))
    assert terminal.display[0].startswith("vmtop")
    cells = "".join(cell(terminal.buffer[y][x]) for y in range(24) for x in range(80))
    (tmp_path / "vmtop.html").write_text(
        '<!DOCTYPE html><meta charset="utf-8"><body style="margin: 0"><div style="display: '
        'inline-grid; grid-template-columns: repeat(80, 10px); padding: 10px; background: #000; '
        f'font: 16px/20px monospace; white-space: pre">{cells}</div>')
    browser.visit(tmp_path / "vmtop.html")
    save(browser.find("div").screenshot_as_png, "vmtop.png")


def cell(character):
    ink = (COLOURS | BRIGHT if character.bold else COLOURS).get(character.fg, "#eee")
    paper = COLOURS.get(character.bg, "#000")
    if character.reverse:
        ink, paper = paper, ink
    return f'<span style="color: {ink}; background: {paper}">{html.escape(character.data)}</span>'
