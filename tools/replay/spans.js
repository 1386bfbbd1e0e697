// Searches in sorted lists, and the stretches of time that a process spends in each state.
"use strict";

function clamp(value, low, high) {
    return Math.min(Math.max(value, low), high);
}

// How many of 0, 1, ... length - 1 pass `test`, given that those which do come first.
function countWhile(length, test) {
    let low = 0, high = length;
    while (low < high) {
        const middle = (low + high) >>> 1;
        if (test(middle))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The last number of a sorted list that is at most `limit`, or undefined.
function latest(list, limit) {
    return list[countWhile(list.length, i => list[i] <= limit) - 1];
}

// How many of a sorted list of times come before `time`.
function countBefore(times, time) {
    return countWhile(times.length, i => times[i] < time);
}

// Stretches of time, in order. Running totals make a question cost the same however many there are.
class Spans {
    constructor() {
        this.starts = [];
        this.totals = [0]; // of the spans before each
    }

    add(start, end) {
        this.totals.push(this.totals[this.starts.length] + end - start);
        this.starts.push(start);
    }

    totalBefore(time) {
        const { starts, totals } = this, count = countBefore(starts, time);
        if (!count)
            return totals[0];
        return Math.min(totals[count], totals[count - 1] + time - starts[count - 1]);
    }

    // Saves memory. The answers about later times stay the same.
    forgetBefore(time) {
        const count = Math.max(countBefore(this.starts, time) - 1, 0);
        this.starts.splice(0, count);
        this.totals.splice(0, count);
    }

    // The share that they cover of each of `count` equal bins between two times.
    shares(from, to, count) {
        const width = (to - from) / count;
        let before = this.totalBefore(from);
        return new Float32Array(count).map((_, bin) => {
            const start = before;
            before = this.totalBefore(from + (bin + 1) * width);
            return (before - start) / width;
        });
    }
}

// Adds the time from `process.since` to `end` to the spans of the process's present state, which is
// `process.now`. Running time is also added to `busy`, the CPU's spans.
function closeSpan(process, end, busy) {
    if (!process.spans.has(process.now))
        process.spans.set(process.now, new Spans());
    process.spans.get(process.now).add(process.since, end);
    if (process.now === "running")
        busy.add(process.since, end);
    process.since = end;
}
