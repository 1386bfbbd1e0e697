// The trace, as report/page.py packed it, and the questions that the views ask of it.
// Events, faults, processes and changes of frames are known by their row numbers.
"use strict";

const NONE = 0xffffffff;

// These change no frame and are many, so stepping passes over them.
const SILENT_EVENTS = ["state", "working_set", "allot", "watch_trap"];

async function unpack(base64, Type) {
    const text = atob(base64), packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++)
        packed[i] = text.charCodeAt(i);
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const size = Type.BYTES_PER_ELEMENT, count = planes.length / size;
    const bytes = new Uint8Array(planes.length);
    for (let plane = 0; plane < size; plane++)
        for (let i = 0; i < count; i++)
            bytes[i * size + plane] = planes[plane * count + i];
    return new Type(bytes.buffer);
}

async function loadTrace(data) {
    for (const table of Object.values(data.tables))
        for (const column of Object.keys(table))
            table[column] = await unpack(table[column], Uint32Array);
    return new Trace({ ...data, times: await unpack(data.times, Float64Array) });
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
        const { starts, totals } = this, count = countWhile(starts.length, i => starts[i] < time);
        return count && Math.min(totals[count], totals[count - 1] + time - starts[count - 1]);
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

class Trace {
    constructor(data) {
        Object.assign(this, data, data.tables);
        this.kind = Object.fromEntries(data.kinds.map(([name], number) => [name, number]));
        this.flag = Object.fromEntries(data.flags.map((name, bit) => [name, 1 << bit]));
        this.length = this.times.length;
        this.duration = Math.max(this.times[this.length - 1] || 0, 1);
        this.faultCount = this.faults.first.length;
        this.indexEvents();
        this.decisions = [...this.ofKind.suspend, ...this.ofKind.resume].sort((a, b) => a - b);
        this.indexStates();
        this.indexFrames();
        this.indexFaults();
    }

    // Makes the sorted lists of events that `latest` searches.
    indexEvents() {
        const { kind, process, fault, a } = this.events;
        const silent = new Set(SILENT_EVENTS.map(name => this.kind[name]));
        const pages = new Set([this.kind.fault, this.kind.evict, this.kind.swap_out]);
        this.ofKind = Object.fromEntries(this.kinds.map(([name]) => [name, []]));
        this.steps = [];
        this.faultSteps = [];
        this.handMoves = [];
        this.processes.forEach((each, number) =>
            Object.assign(each, { number, pages: false, state: [], working_set: [], faults: [] }));
        for (let i = 0; i < this.length; i++) {
            const name = this.kinds[kind[i]][0];
            this.ofKind[name].push(i);
            if ((name === "state" || name === "working_set") && a[i] !== NONE)
                this.processes[a[i]][name].push(i);
            if (!silent.has(kind[i]))
                this.steps.push(i);
            if (fault[i] !== NONE)
                this.faultSteps.push(i);
            if (pages.has(kind[i]))
                this.processes[process[i]].pages = true;
            if (name === "spare" || name === "refill" || (name === "evict" && fault[i] !== NONE))
                this.handMoves.push(i);
        }
    }

    // Gives each process its `spans` in each state and its lifetime, and the CPU its `busy` ones.
    indexStates() {
        const { a: subject, b: state } = this.events;
        const close = (process, end) => {
            if (!process.spans.has(process.now))
                process.spans.set(process.now, new Spans());
            process.spans.get(process.now).add(process.since, end);
            if (process.now === "running")
                this.busy.add(process.since, end);
        };
        this.busy = new Spans();
        for (const process of this.processes)
            Object.assign(process, { spans: new Map(), now: null, since: 0 });
        for (const at of this.ofKind.state.filter(index => subject[index] !== NONE)) {
            const process = this.processes[subject[at]];
            close(process, this.times[at]);
            process.now = this.texts[state[at]];
            process.since = this.times[at];
        }
        for (const process of this.processes) {
            close(process, this.duration);
            process.born = this.times[process.state[0]] || 0;
            process.died = process.now === "zombie" ? process.since : this.duration;
        }
    }

    indexFrames() {
        this.histories = [];
        this.changes.frame.forEach((frame, change) => {
            while (this.histories.length <= frame)
                this.histories.push([]);
            this.histories[frame].push(change);
        });
    }

    indexFaults() {
        const timeOf = at => at === NONE ? this.duration : this.times[at];
        this.faultTimes = Float64Array.from(this.faults.first, timeOf);
        this.stayEnds = Float64Array.from(this.faults.until, timeOf);
        this.returns = new Map(); // from an eviction to the first fault that wanted the page back
        for (let fault = 0; fault < this.faultCount; fault++) {
            this.processes[this.faults.process[fault]].faults.push(fault);
            if (!this.returns.has(this.faults.evicted[fault]))
                this.returns.set(this.faults.evicted[fault], fault);
        }
        // Daemons that never touch a page would only take up room.
        this.shown = this.processes.filter(each => each.pages);
    }

    // An event with the fields that docs/traces.md lists, but with processes in place of pids.
    event(index) {
        const { kind, process, fault, a, b, c, d } = this.events;
        const [name, fields] = this.kinds[kind[index]];
        const event = {
            event: name, at: index, t: this.times[index], by: this.processes[process[index]],
            fault: fault[index],
        };
        fields.forEach((field, i) => {
            event[field] = this.decode(this.fieldTypes[field], [a, b, c, d][i][index]);
        });
        return event;
    }

    decode(type, value) {
        if (type === "text")
            return this.texts[value];
        if (type === "process")
            return this.processes[value];
        return type === "bool" ? value !== 0 : value;
    }

    // The last of a list of events that has happened by the event `cursor`, or an empty object.
    latestEvent(list, cursor) {
        const index = latest(list, cursor);
        return index === undefined ? {} : this.event(index);
    }

    eventAt(time) {
        return countWhile(this.length, i => this.times[i] <= time) - 1;
    }

    // How many of a sorted list of events come before `time`.
    countBefore(list, time) {
        return countWhile(list.length, i => this.times[list[i]] < time);
    }

    eventsOfFault(fault) {
        const events = [];
        for (let i = this.faults.first[fault]; i <= this.faults.last[fault]; i++)
            if (this.events.fault[i] === fault)
                events.push(this.event(i));
        return events;
    }

    // The change that says what `frame` holds after the event `cursor`, or -1 if it is unused.
    changeAt(frame, cursor) {
        const history = this.histories[frame] || [], events = this.changes.event;
        const count = countWhile(history.length, i => events[history[i]] <= cursor);
        return count ? history[count - 1] : -1;
    }
}
