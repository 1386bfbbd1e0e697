// A row for each process, showing its state. Where one pixel spans several states they are stacked,
// each as tall as its share of the time, so a thrashing process is mostly "waiting for a page".
"use strict";

// From the bottom of a row upwards. A sleeping process leaves its row empty.
const STATES = [
    { state: "running", text: "running", colour: NAVY, pattern: "plain" },
    { state: "paging", text: "waiting for a page", colour: "#e8593a", pattern: "plain" },
    { state: "ready", text: "ready", colour: "#d9d9d9", pattern: "plain" },
    { state: "suspended", text: "suspended", colour: "#cfe6fa", pattern: "rising" },
];

// Fills the area between two lists of heights, which are shares of a rectangle.
function fillBetween(context, fill, lower, upper, left, top, width, height) {
    const edge = bin => left + Math.round(bin * width / upper.length);
    context.fillStyle = fill;
    for (let bin = 0, end; bin < upper.length; bin = end) {
        for (end = bin + 1; upper[end] === upper[bin] && lower[end] === lower[bin];)
            end++;
        // Whole pixels fill far faster, but a sliver must still show, however faintly.
        const [low, high] = [lower[bin] * height, upper[bin] * height];
        const thickness = Math.round(high) - Math.round(low) || high - low;
        if (thickness > 0.01)
            context.fillRect(edge(bin), top + height - Math.round(low) - thickness,
                edge(end) - edge(bin), thickness);
    }
}

class Timelines extends Chart {
    // holdings(process) gives the frames that it holds at the cursor, and its working set if known.
    constructor(player, holdings) {
        super("timelines", player);
        this.holdings = holdings;
    }

    // If the processes in view don't all fit, those with the most faults are shown.
    layOut() {
        const { from, to, focus } = this.player, most = Math.floor(this.height / rem(0.66)) || 1;
        const alive = this.trace.shown.filter(({ born, died }) => born <= to && died >= from);
        const weight = process => process === focus ? Infinity : process.faultCount;
        const chosen = new Set([...alive].sort((a, b) => weight(b) - weight(a)).slice(0, most));
        const height = Math.min(this.height / chosen.size, rem(1.3));
        this.bands = alive.filter(process => chosen.has(process))
            .map((process, i) => ({ process, top: i * height, height }));
        byId("timelines-title").textContent =
            chosen.size < alive.length ? `${chosen.size} of ${alive.length}` : "Processes";
    }

    drawBase(context) {
        showLegend("states-legend",
            STATES.map(({ text, colour, pattern }) => [text, swatch(patterned(colour, pattern))]));
        this.layOut();
        for (const band of this.bands) {
            this.drawName(context, band.process, band.top + band.height / 2, band.height);
            this.drawRow(context, band);
        }
    }

    drawRow(context, band) {
        const { from, to } = this.player, bins = Math.ceil(this.columns / rem(0.1));
        const top = Math.round(band.top) + 1, height = Math.round(band.top + band.height) - top - 1;
        const { spans, born, died } = band.process;
        const [start, end] = [born, died].map(time => this.x(clamp(time, from, to)));
        box(context, MUTED, start, top + height - 1, Math.max(end - start, 1), 1);

        let lower = new Float32Array(bins);
        for (const { state, colour, pattern } of STATES.filter(each => spans.has(each.state))) {
            const below = lower;
            const upper = spans.get(state).shares(from, to, bins).map((part, i) => below[i] + part);
            fillBetween(context, patterned(colour, pattern), lower, upper, this.left, top,
                this.columns, height);
            lower = upper;
        }
    }

    // What each process holds at the cursor, and its working set.
    drawOverlay(context) {
        super.drawOverlay(context);
        for (const { process, top, height } of this.bands) {
            if (this.player.time < process.born || this.player.time > process.died)
                continue;
            const { held, workingSet } = this.holdings(process);
            const text = held + (workingSet === undefined ? "" : ` / ${workingSet}`);
            label(context, String(text), this.width, top + height / 2,
                { size: Math.min(rem(0.87), height), align: "right" });
        }
    }
}
