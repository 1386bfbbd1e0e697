// What the drawn views share. Each has two canvases: a base that is costly and seldom changes, and
// an overlay for whatever follows the cursor.
//
// The page of `make web` draws a running kernel with the same views. Its `player` and its `trace`
// are in tools/web/history.js, and have only the members that those views read.
"use strict";

class Surface {
    constructor(id, player) {
        this.player = player;
        this.trace = player.trace;
        this.element = byId(id);
        [this.base, this.overlay] =
            [0, 1].map(() => this.element.appendChild(element("canvas")).getContext("2d"));
        this.drawn = null;
    }

    fit() {
        this.width = Math.round(this.element.clientWidth * devicePixelRatio);
        this.height = Math.round(this.element.clientHeight * devicePixelRatio);
    }

    // The next render() draws the base again.
    invalidate() {
        this.drawn = null;
    }

    render() {
        this.fit();
        if (!this.width || !this.height)
            return;
        const key = [this.width, this.height, rem(1), ...this.dependencies()].join();
        if (key !== this.drawn) {
            this.drawn = key;
            for (const { canvas } of [this.base, this.overlay])
                Object.assign(canvas, { width: this.width, height: this.height });
            this.base.imageSmoothingEnabled = false; // patterns fill far faster
            this.drawBase(this.base);
        }
        this.overlay.clearRect(0, 0, this.width, this.height);
        this.drawOverlay(this.overlay);
    }

    // A pointer event's place on the canvas.
    locate(event) {
        const { left, top } = this.element.getBoundingClientRect();
        return [event.clientX - left, event.clientY - top].map(at => at * devicePixelRatio);
    }
}

// A chart against time. They all have the same margins, so one axis serves them all.
class Chart extends Surface {
    constructor(id, player) {
        super(id, player);
        this.drag = null;
    }

    // Lets the pointer move the cursor, zoom, and single out a process.
    listen() {
        this.element.onpointerdown = event => this.press(event);
        this.element.onpointermove = event => this.move(event);
        this.element.onpointerup = event => this.release(event);
        this.element.onpointercancel = () => this.endDrag();
        this.element.addEventListener("wheel", event => this.wheel(event), { passive: false });
    }

    fit() {
        super.fit();
        this.left = Math.round(rem(7));
        this.right = Math.max(this.width - Math.round(rem(5.8)), this.left + 1);
        this.columns = this.right - this.left;
    }

    dependencies() {
        const { from, to, focus } = this.player;
        return [from, to, focus && focus.number];
    }

    x(time) {
        const { from, to } = this.player;
        return this.left + (time - from) / (to - from) * this.columns;
    }

    timeAt(x) {
        const { from, to } = this.player;
        return from + clamp((x - this.left) / this.columns, 0, 1) * (to - from);
    }

    drawOverlay(context) {
        const x = Math.round(this.x(this.player.time)), width = hairline();
        if (x >= this.left && x <= this.right) {
            box(context, PAPER, x - 2 * width, 0, 4 * width, this.height);
            box(context, "#0b50c8", x - width, 0, 2 * width, this.height);
        }
        if (this.drag)
            box(context, "#0b62d640", this.drag[0], 0, this.drag[1] - this.drag[0], this.height);
    }

    // A process's swatch, pid and name, in the left margin.
    drawName(context, process, y, height) {
        const size = Math.min(rem(0.87), height), side = Math.round(Math.min(rem(1), height - 1));
        box(context, patterned(process.colour, process.pattern), 0, Math.round(y - side / 2),
            Math.round(rem(1)), side);
        label(context, `${process.pid} ${process.name}`, rem(1.3), y,
            { size, bold: process === this.player.focus, room: this.left - rem(1.5) });
    }

    press(event) {
        if (event.button !== 0)
            return;
        const [x] = this.locate(event);
        this.drag = [x, x];
        this.element.setPointerCapture(event.pointerId);
    }

    move(event) {
        if (this.drag) {
            this.drag[1] = this.locate(event)[0];
            this.player.changed();
        }
    }

    release(event) {
        if (!this.drag)
            return;
        const [x, y] = this.locate(event), start = this.drag[0];
        const [from, to] = [Math.min(start, x), Math.max(start, x)].map(at => this.timeAt(at));
        this.endDrag();
        if (Math.abs(x - start) > rem(0.5) && to > from)
            this.player.setView(from, to - from);
        else if (x < this.left)
            this.clickName(y);
        else if (x <= this.right + rem(0.5))
            this.click(x, y);
    }

    endDrag() {
        this.drag = null;
        this.player.changed();
    }

    wheel(event) {
        const { from, to } = this.player, time = this.timeAt(this.locate(event)[0]);
        if (event.ctrlKey)
            return;
        event.preventDefault();
        if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
            this.player.setView(from + (to - from) * event.deltaX / this.columns, to - from);
        else
            this.player.zoom(2 ** clamp(event.deltaY / 200, -1, 1), time,
                (time - from) / (to - from));
    }

    click(x) {
        this.player.goToTime(this.timeAt(x));
    }

    // `bands`, in a chart that has them, are the stretches of its height that belong to a process.
    clickName(y) {
        const band = (this.bands || []).find(({ top, height }) => y >= top && y < top + height);
        if (band)
            this.player.setFocus(band.process === this.player.focus ? null : band.process);
    }
}

// The least of 1, 2, 5, 10, 20... that is at least `value`.
function roundUp(value) {
    const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
    return power * [1, 2, 5, 10].find(factor => power * factor >= value);
}

class Axis extends Chart {
    drawBase(context) {
        const { from, to } = this.player;
        const textWidth = rem(0.55) * moment(to, (to - from) / 10).length + rem(1);
        const step = roundUp((to - from) * textWidth / this.columns);
        for (let time = Math.ceil(Math.max(from, 0) / step) * step; time <= to; time += step) {
            box(context, MUTED, Math.round(this.x(time)), 0, hairline(), rem(0.25));
            label(context, moment(time, step, to), this.x(time), rem(0.8), { align: "center" });
        }
    }

    drawOverlay() {}
}
