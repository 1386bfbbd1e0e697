// The trace, as report/page.py packed it, and the questions that the views ask of it.
// Events, faults, processes and changes of frames are known by their row numbers.
"use strict";

const NONE = 0xffffffff;

// These change no frame and are many, so stepping passes over them.
const SILENT_EVENTS = ["state", "working_set", "allot", "watch_trap"];

async function unpack(base64, Type) {
    const planes = new Uint8Array(await inflate(base64));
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
        this.sampled = this.processes.filter(process => process.working_set.length);
        this.prepages = this.ofKind.prepage.length > 0;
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
            if (movesHand(name, fault[i] !== NONE))
                this.handMoves.push(i);
        }
    }

    // Gives each process its `spans` in each state and its lifetime, and the CPU its `busy` ones.
    indexStates() {
        const { a: subject, b: state } = this.events;
        this.busy = new Spans();
        for (const process of this.processes)
            Object.assign(process, { spans: new Map(), now: null, since: 0 });
        for (const at of this.ofKind.state.filter(index => subject[index] !== NONE)) {
            const process = this.processes[subject[at]];
            closeSpan(process, this.times[at], this.busy);
            process.now = this.texts[state[at]];
        }
        for (const process of this.processes) {
            process.born = this.times[process.state[0]] || 0;
            process.died = process.now === "zombie" ? process.since : this.duration;
            closeSpan(process, this.duration, this.busy);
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
        for (const process of this.processes)
            process.faultCount = process.faults.length;
        // A fault that read its page counts when it began, so that it is part of `faultTimes`.
        // It counts once, however many pages it prepaged.
        const reads = [...this.ofKind.swap_in, ...this.ofKind.file_in];
        const readers = new Set(reads.map(read => this.events.fault[read]));
        readers.delete(NONE);
        this.readTimes = Float64Array.from(readers, fault => this.faultTimes[fault]).sort();
        // Daemons that never touch a page would only take up room.
        this.shown = this.processes.filter(each => each.pages);
    }

    // An event with the fields that docs/traces.md lists, but with processes in place of pids.
    event(index) {
        const { kind, process, fault, a, b, c, d } = this.events;
        const [name, fields] = this.kinds[kind[index]];
        const event = {
            event: name, at: index, t: this.times[index], by: this.processes[process[index]],
            fault: fault[index], fields,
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

    // The working sets of all processes and of those that are not suspended, and the frames.
    demandAt(time) {
        const cursor = this.eventAt(time), { b } = this.events;
        const supply = this.latestEvent(this.ofKind.resize, cursor).frames || 0;
        return addWorkingSets(supply, this.sampled.map(process => ({
            now: this.texts[b[latest(process.state, cursor)]],
            workingSet: b[latest(process.working_set, cursor)],
        })));
    }

    eventsOfFault(fault) {
        const events = [];
        for (let i = this.faults.first[fault]; i <= this.faults.last[fault]; i++)
            if (this.events.fault[i] === fault)
                events.push(this.event(i));
        return events;
    }

    // The kernel says so in the event just before the fault.
    foundPrepaged(fault) {
        return this.events.kind[this.faults.first[fault] - 1] === this.kind.prepage_used;
    }

    // The change that says what `frame` holds after the event `cursor`, or -1 if it is unused.
    changeAt(frame, cursor) {
        const history = this.histories[frame] || [], events = this.changes.event;
        const count = countWhile(history.length, i => events[history[i]] <= cursor);
        return count ? history[count - 1] : -1;
    }
}
