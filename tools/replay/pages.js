// The plot of pages against time. A mark is a fault, and the band that trails it is the page's stay
// in memory, so a locality shows as a block. Each process has its own strip, with addresses rising
// upwards and the stretches that never fault closed up.
"use strict";

const WIDEST_GAP = 3; // rows between two pages, however far apart they are
const MARK = "#101c2c";

class Pages extends Chart {
    constructor(player) {
        super("pages", player);
        for (const process of this.trace.shown)
            process.rows = this.numberRows(process);
        this.rowOfFault = this.trace.faults.page.map((page, fault) =>
            this.trace.processes[this.trace.faults.process[fault]].rows.get(page));
    }

    // Maps each page that faults to its row, in order. `count` is how many rows there are.
    numberRows(process) {
        const pages = Uint32Array.from(new Set(process.faults.map(f => this.trace.faults.page[f])));
        const rows = new Map();
        let row = 0;
        pages.sort().forEach((page, i) => {
            row += i ? Math.min(page - pages[i - 1], WIDEST_GAP) : 0;
            rows.set(page, row);
        });
        return Object.assign(rows, { count: row + 1 });
    }

    // Each process in view gets a strip: a share for its pages, and room for its name if possible.
    layOut() {
        const { from, to, focus } = this.player;
        const { shown, faultTimes, stayEnds } = this.trace;
        const processes = (focus ? [focus] : shown).filter(({ faults }) =>
            faults.some(fault => faultTimes[fault] <= to && stayEnds[fault] >= from));
        const rows = processes.reduce((sum, process) => sum + process.rows.count, 0);
        const even = this.height / processes.length;
        const least = even > rem(0.9) ? Math.min(rem(1), even * 0.8) : even * 0.3;
        const rest = this.height - least * processes.length;
        let top = 0;
        this.bands = processes.map(process => {
            const height = least + rest * process.rows.count / rows;
            const margin = Math.min(rem(0.2), height / 8);
            const band = { process, top, height, bottom: top + height - margin };
            top += height;
            return { ...band, row: (height - 2 * margin) / process.rows.count };
        });
    }

    // The middle of a row.
    y(band, row) {
        return band.bottom - (row + 0.5) * band.row;
    }

    // Calls visit(fault, x, y) for each fault in view.
    eachFault(visit) {
        const { from, to } = this.player, times = this.trace.faultTimes;
        for (const band of this.bands)
            for (const fault of band.process.faults)
                if (times[fault] >= from && times[fault] <= to)
                    visit(fault, this.x(times[fault]), this.y(band, this.rowOfFault[fault]));
    }

    drawBase(context) {
        showLegend("pages-legend", [
            ["fault", (sample, size) => box(sample, MARK, size / 3, size / 3, size / 3, size / 3)],
            ["in memory", (sample, size) =>
                box(sample, PROCESS_COLOURS[0], 0, size / 4, size, size / 2)],
            ["this fault", (sample, size) => this.drawRing(sample, size / 2, size / 2, size / 3)],
            ["its victim", (sample, size) => this.drawCross(sample, size / 2, size / 2, size / 3)],
        ]);
        this.layOut();
        const image = context.createImageData(this.columns, this.height);
        image.data.fill(255);
        this.paintStays(image);
        this.paintFaults(image);
        context.putImageData(image, this.left, 0);
        for (const band of this.bands)
            this.drawMargins(context, band);
        box(context, RULE, 0, this.height - 1, this.right, 1);
    }

    // Adds up, for each pixel, the share of its pages that are in memory. A stay adds at its start
    // and subtracts at its end, so the cost doesn't depend on how long it is.
    paintStays(image) {
        const { from, to } = this.player, stride = this.columns + 2;
        const steps = new Float32Array(stride * (this.height + 1));
        const addStep = (y, x, amount) => {
            const column = Math.floor(x), at = y * stride + column;
            steps[at] += amount * (1 - (x - column));
            steps[at + 1] += amount * (x - column);
        };
        for (const band of this.bands) {
            const thickness = band.row > rem(0.4) ? Math.min(band.row * 0.75, rem(0.8)) : band.row;
            for (const fault of band.process.faults) {
                const start = Math.max(this.trace.faultTimes[fault], from);
                const end = Math.min(this.trace.stayEnds[fault], to);
                const top = this.y(band, this.rowOfFault[fault]) - thickness / 2;
                for (let y = Math.floor(top); start < end && y < top + thickness; y++) {
                    const share = Math.min(y + 1, top + thickness) - Math.max(y, top);
                    addStep(y, this.x(start) - this.left, share);
                    addStep(y, this.x(end) - this.left, -share);
                }
            }
        }
        for (const { process, top, height } of this.bands) {
            const colour = channels(process.colour);
            for (let y = Math.round(top); y < Math.round(top + height); y++)
                for (let x = 0, share = 0; x < this.columns; x++) {
                    share += steps[y * stride + x];
                    blend(image, y * this.columns + x, colour, Math.min(share, 1));
                }
        }
    }

    // The more faults there are, the smaller and fainter each mark, so that density still shows.
    paintFaults(image) {
        let count = 0;
        this.eachFault(() => count++);
        const room = this.columns * this.height / Math.max(count, 1);
        const size = Math.round(clamp(Math.sqrt(room) / 5, 1, rem(0.33)));
        const strength = clamp(room / 6, 0.04, 1), colour = channels(MARK);
        this.eachFault((_fault, x, y) => {
            const left = clamp(Math.round(x - this.left - size / 2), 0, this.columns - size);
            const top = clamp(Math.round(y - size / 2), 0, this.height - size);
            for (let i = 0; i < size * size; i++)
                blend(image, (top + Math.floor(i / size)) * this.columns + left + i % size, colour,
                    strength);
        });
    }

    // The name, and on the right the addresses that there is room for.
    drawMargins(context, band) {
        const { process, top, height } = band, size = rem(0.75);
        if (height >= rem(0.3))
            box(context, RULE, 0, Math.round(top), this.right, 1);
        if (height >= rem(0.7))
            this.drawName(context, process, top + height / 2, height);
        let free = top + height - size / 2;
        for (const [page, row] of process.rows) {
            const y = this.y(band, row);
            if (height > 4 * size && y <= free && y >= top + size / 2) {
                box(context, MUTED, this.right, Math.round(y), rem(0.2), 1);
                label(context, pageName(page), this.right + rem(0.4), y, { size, colour: MUTED });
                free = y - 2.2 * size;
            }
        }
    }

    drawOverlay(context) {
        super.drawOverlay(context);
        const { fault } = this.player, { faults, processes } = this.trace;
        if (fault === NONE)
            return;
        for (const { event, owner, page, t } of this.trace.eventsOfFault(fault))
            if (event === "evict")
                this.atPage(owner, page, t, (x, y) => this.drawCross(context, x, y, rem(0.35)));
        this.atPage(processes[faults.process[fault]], faults.page[fault],
            this.trace.faultTimes[fault], (x, y) => this.drawRing(context, x, y, rem(0.45)));
    }

    atPage(process, page, time, draw) {
        const band = this.bands.find(each => each.process === process);
        if (band && process.rows.has(page) && time >= this.player.from && time <= this.player.to)
            draw(this.x(time), this.y(band, process.rows.get(page)));
    }

    drawRing(context, x, y, radius) {
        circle(context, x, y, radius, null, PAPER, rem(0.35));
        circle(context, x, y, radius, null, INK, rem(0.16));
    }

    drawCross(context, x, y, reach) {
        for (const [colour, width] of [[PAPER, rem(0.38)], [INK, rem(0.18)]])
            for (const side of [reach, -reach])
                polygon(context, [[x - reach, y - side], [x + reach, y + side]], null, colour,
                    width);
    }

    click(x, y) {
        let nearest = NONE, least = rem(1.5) ** 2;
        this.eachFault((fault, faultX, faultY) => {
            const distance = (faultX - x) ** 2 + (faultY - y) ** 2;
            if (distance < least)
                [nearest, least] = [fault, distance];
        });
        if (nearest === NONE)
            return super.click(x);
        this.player.setPlaying(false);
        return this.player.goToFault(nearest);
    }
}

function channels(colour) {
    return [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
}

function blend({ data }, pixel, colour, amount) {
    for (let i = 0; amount > 0.002 && i < 3; i++)
        data[4 * pixel + i] += (colour[i] - data[4 * pixel + i]) * amount;
}
