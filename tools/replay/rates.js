// The strips under the timelines: CPU use, the fault rate and the working sets. Each has a whole,
// drawn light, and may have a part of it, drawn dark.
"use strict";

class Rate extends Chart {
    // With few faults in view, narrow bins would show only noise.
    binCount() {
        const { from, to } = this.player, { faultTimes } = this.trace;
        const count = countBefore(faultTimes, to) - countBefore(faultTimes, from);
        return Math.ceil(Math.min(Math.max(count / 10, 40), this.columns / rem(0.25)));
    }

    drawBase(context) {
        const series = this.measure(this.binCount()), full = this.fullScale(series[0]);
        const top = hairline(), height = this.height - 2 * top;
        this.series = series;
        box(context, "#f3f3f3", this.left, top, this.columns, height);
        series.forEach((values, i) => fillBetween(context, this.fills[i], values.map(() => 0),
            values.map(value => Math.min(value / full, 1)), this.left, top, this.columns, height));
        series[0].forEach((value, bin, { length }) => {
            if (value > full * 1.001)
                drawArrow(context, this.left + (bin + 0.5) * this.columns / length, rem(0.45),
                    rem(0.4), true);
        });
        box(context, MUTED, this.left, top + height, this.columns, 1);
        label(context, this.title, 0, this.height / 2 - rem(0.5), { bold: true });
        label(context, `0 to ${this.format(full)}`, 0, this.height / 2 + rem(0.6),
            { colour: MUTED, size: rem(0.8) });
        this.full = full;
    }

    // The values at the cursor, each beside its swatch.
    drawOverlay(context) {
        super.drawOverlay(context);
        const { from, to, time } = this.player, count = this.series[0].length;
        const bin = Math.min(Math.floor((time - from) / (to - from) * count), count - 1);
        this.series.forEach((values, i) => {
            const y = this.height / 2 + rem(1) * (i - (this.series.length - 1) / 2);
            const value = time >= from && time <= to ? this.format(values[bin]) : "";
            box(context, this.fills[i], this.right + rem(0.3), y - rem(0.35), rem(0.5), rem(0.7));
            label(context, `${value} ${this.names[i]}`, this.right + rem(1), y, { size: rem(0.8) });
        });
    }

    // One or two spikes, as when processes start, may go off the scale and not flatten the rest.
    fullScale(values) {
        const [highest, , third] = [...values].sort((a, b) => b - a);
        const most = Math.max(third && highest > 2 * third ? 1.3 * third : highest, 1);
        const unit = 10 ** Math.floor(Math.log10(most));
        return Math.ceil(most / unit) * unit;
    }

    format(value) {
        return brief(value);
    }

    // The times at which each of `count` bins starts and ends.
    bins(count) {
        const { from, to } = this.player, width = (to - from) / count;
        return Array.from({ length: count }, (_, i) => [from + i * width, from + (i + 1) * width]);
    }
}

class CpuUse extends Rate {
    constructor(player) {
        super("cpu", player);
        Object.assign(this, { title: "CPU use", names: ["busy"], fills: [NAVY] });
    }

    measure(count) {
        return [this.trace.busy.shares(this.player.from, this.player.to, count)];
    }

    fullScale() {
        return 1;
    }

    format(value) {
        return `${Math.round(100 * value)}%`;
    }
}

class FaultRate extends Rate {
    constructor(player) {
        super("fault-rate", player);
        Object.assign(this,
            { title: "Faults/s", names: ["all", "read"], fills: ["#f4b9aa", "#c23b1d"] });
    }

    measure(count) {
        const { faultTimes, readTimes } = this.trace;
        return [faultTimes, readTimes].map(times => this.bins(count).map(([from, to]) =>
            (countBefore(times, to) - countBefore(times, from)) * 1e9 / (to - from)));
    }
}

// The working sets together, against the frames that there are. The dark part is that of the
// processes which are not suspended.
class Demand extends Rate {
    constructor(player) {
        super("demand", player);
        Object.assign(this,
            { title: "Working sets", names: ["all", "active"], fills: ["#a9cdee", "#3d85c6"] });
    }

    binCount() {
        return Math.ceil(this.columns / rem(0.25));
    }

    measure(count) {
        const samples = this.bins(count).map(([from, to]) => this.trace.demandAt((from + to) / 2));
        this.supply = samples.map(({ supply }) => supply);
        return [samples.map(({ all }) => all), samples.map(({ active }) => active)];
    }

    mostFrames() {
        return Math.max(...this.supply);
    }

    fullScale(values) {
        return 10 * Math.ceil(0.11 * Math.max(...values, this.mostFrames(), 1));
    }

    drawBase(context) {
        super.drawBase(context);
        const width = this.columns / this.supply.length;
        this.supply.forEach((frames, bin) => box(context, INK, this.left + bin * width,
            Math.round((this.height - hairline()) * (1 - frames / this.full)), width * 0.7,
            hairline()));
    }
}

// One sample for `Demand`, from each process's state (`now`) and working set.
function addWorkingSets(supply, processes) {
    const sample = { all: 0, active: 0, supply };
    for (const { now, workingSet = 0 } of processes) {
        sample.all += now === "zombie" ? 0 : workingSet;
        sample.active += now === "zombie" || now === "suspended" ? 0 : workingSet;
    }
    return sample;
}
