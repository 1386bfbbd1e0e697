// Colours, patterns and small drawing aids. Nothing is told apart by its hue alone: a process also
// has a pattern and its pid, and a state has a pattern or a lightness of its own.
"use strict";

const INK = "#111", MUTED = "#555", RULE = "#c4c4c4", PAPER = "#fff", NAVY = "#14263c";

// Eight colours and seven patterns, so that a pair comes again only after 56 processes.
const PROCESS_COLOURS =
    ["#56b4e9", "#f0a81c", "#3fc39a", "#eadb3c", "#e08fbd", "#a9b4ff", "#f5824e", "#b5d98a"];
const PATTERNS = {
    rising: (x, y) => (x + y) % 6 === 0,
    dots: (x, y) => x % 6 < 2 && y % 6 < 2,
    rows: (x, y) => y % 3 === 0,
    falling: (x, y) => (x - y + 6) % 6 === 0,
    columns: x => x % 3 === 0,
    grid: (x, y) => x % 6 === 0 || y % 6 === 0,
};

function byId(id) {
    return document.getElementById(id);
}

function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

// Canvases are drawn in device pixels. `rem` is how many of them make the page's rem.
const screenScale = {
    rem: 16,
    family: "sans-serif",
    fills: new Map(),

    measure() {
        const style = getComputedStyle(document.documentElement);
        this.rem = parseFloat(style.fontSize) * devicePixelRatio;
        this.family = style.fontFamily;
        this.fills.clear();
    },
};

function rem(amount) {
    return amount * screenScale.rem;
}

// The thinnest line that a projector still shows.
function hairline() {
    return Math.max(1, Math.round(rem(0.066)));
}

function patterned(colour, pattern) {
    if (pattern === "plain")
        return colour;
    const key = colour + pattern;
    if (!screenScale.fills.has(key)) {
        const dot = hairline(), tile = element("canvas", { width: 6 * dot, height: 6 * dot });
        const context = tile.getContext("2d");
        box(context, colour, 0, 0, tile.width, tile.height);
        for (let i = 0; i < 36; i++)
            if (PATTERNS[pattern](i % 6, Math.floor(i / 6)))
                box(context, "#000a", i % 6 * dot, Math.floor(i / 6) * dot, dot, dot);
        screenScale.fills.set(key, context.createPattern(tile, "repeat"));
    }
    return screenScale.fills.get(key);
}

// The colour and the pattern of a process that has had no fault, and of the nth that has.
const NO_STYLE = { colour: RULE, pattern: "plain" };

function processStyle(n) {
    const patterns = ["plain", ...Object.keys(PATTERNS)];
    return {
        colour: PROCESS_COLOURS[n % PROCESS_COLOURS.length], pattern: patterns[n % patterns.length],
    };
}

function box(context, fill, x, y, width, height) {
    context.fillStyle = fill;
    context.fillRect(x, y, width, height);
}

// Fills and outlines a polygon. Either colour may be null.
function polygon(context, points, fill, stroke, width = hairline()) {
    context.beginPath();
    for (const [x, y] of points)
        context.lineTo(x, y);
    context.closePath();
    paint(context, fill, stroke, width);
}

function circle(context, x, y, radius, fill, stroke, width = hairline()) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    paint(context, fill, stroke, width);
}

function paint(context, fill, stroke, width) {
    if (fill) {
        context.fillStyle = fill;
        context.fill();
    }
    if (stroke) {
        context.strokeStyle = stroke;
        context.lineWidth = width;
        context.stroke();
    }
}

function drawArrow(context, x, y, reach, up) {
    const outline = [[0, 1], [0.8, 0], [0.3, 0], [0.3, -1], [-0.3, -1], [-0.3, 0], [-0.8, 0]];
    const down = up ? -reach : reach;
    polygon(context, outline.map(([dx, dy]) => [x + dx * reach, y + dy * down]), INK);
}

// Draws one line of text, centred on y. `size` is in device pixels; `room` cuts the text short.
function label(context, text, x, y, options = {}) {
    const { size = rem(0.87), align = "left", colour = INK, bold = false, room } = options;
    context.font = `${bold ? "bold " : ""}${size}px ${screenScale.family}`;
    context.textAlign = align;
    context.textBaseline = "middle";
    context.fillStyle = colour;
    let shown = text, length = Math.min(text.length, 40);
    while (room && length > 0 && context.measureText(shown).width > room)
        shown = text.slice(0, --length) + "…";
    context.fillText(shown, x, y + size * 0.06);
}

// Fills a legend from [text, draw(context, size)] pairs.
function showLegend(id, entries) {
    const size = Math.round(rem(1));
    byId(id).replaceChildren(...entries.map(([text, draw]) => {
        const sample = element("canvas", { width: size, height: size });
        draw(sample.getContext("2d"), size);
        return element("span", {}, sample, text);
    }));
}

function swatch(fill) {
    return (context, size) => box(context, fill, 0, 0, size, size);
}
