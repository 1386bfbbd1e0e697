// The running kernel's last half minute, in the form in which the replay page's views read a trace.
// Older events are forgotten, so the page can stay open for hours.
"use strict";

const SECOND = 1e9;
const HISTORY_LENGTH = 30 * SECOND;
const SAMPLE_PERIOD = SECOND / 10; // of the working sets' total
const PAGE_BYTES = 4096;

class RecentHistory {
    constructor() {
        this.memory = new Memory();
        this.time = 0;
        this.lastEventTime = 0;
        this.byPid = new Map();
        this.shown = []; // the processes that have had a fault, oldest first
        this.stylesUsed = 0;
        this.busy = new Spans();
        this.faultTimes = [];
        this.readTimes = [];
        this.demands = [];
        this.marks = { hand: undefined, step: {} };
        this.settings = {}; // the latest `policy` and `options` events
        this.decision = null; // load control's latest
        this.prepages = false; // whether any page has been prepaged
    }

    // The stretch of time that the charts show. It takes the place of the replay's Player.
    get view() {
        const { time } = this;
        return { trace: this, from: time - HISTORY_LENGTH, to: time, time, focus: null };
    }

    // Each kind of event has a method below, such as `on_take`. Any other kind is ignored.
    add(events, quiet) {
        for (const event of events) {
            const process = this.process(event.pid), handler = this[`on_${event.event}`];
            const inFault = process.fault !== undefined;
            this.lastEventTime = event.t;
            this.time = Math.max(this.time, event.t);
            if (handler)
                handler.call(this, event, process,
                    event.frame === undefined ? undefined : this.memory.frame(event.frame));
            if (stepOf(event.event) !== null && (inFault || process.fault))
                this.marks.step = event;
            if (movesHand(event.event, inFault))
                this.marks.hand = event.frame;
        }
        if (this.lastEventTime)
            this.time = Math.max(this.time, this.lastEventTime + quiet);
        this.catchUp();
    }

    // Brings the spans and the samples up to the present, and forgets what is out of view.
    catchUp() {
        const { from, time } = this.view, last = this.demands[this.demands.length - 1];
        const alive = [...this.byPid.values()].filter(process => process.died === Infinity);
        for (const process of alive)
            closeSpan(process, time, this.busy);
        if (last && time - last.time < SAMPLE_PERIOD)
            return;
        this.demands.push({ time, ...addWorkingSets(this.memory.count, alive) });
        this.demands = this.demands.filter(sample => sample.time >= from - SECOND);
        this.shown = this.shown.filter(process => process.died >= from);
        for (const times of [this.faultTimes, this.readTimes])
            times.splice(0, countBefore(times, from));
        for (const spans of [this.busy, ...alive.flatMap(process => [...process.spans.values()])])
            spans.forgetBefore(from);
        for (const [pid, { died }] of this.byPid)
            if (died < from)
                this.byPid.delete(pid);
    }

    demandAt(time) {
        const { demands } = this, count = countWhile(demands.length, i => demands[i].time <= time);
        return demands[count - 1] || addWorkingSets(0, []);
    }

    process(pid) {
        return this.byPid.get(pid) || this.startProcess(pid, "");
    }

    startProcess(pid, name) {
        this.byPid.set(pid, {
            pid, name, ...NO_STYLE, born: this.time, died: Infinity,
            now: null, since: this.time, spans: new Map(),
            space: new Map(), held: 0, faultCount: 0, fault: undefined, workingSet: undefined,
            neighbours: [], written: [],
        });
        return this.byPid.get(pid);
    }

    on_fault({ address, write }, process) {
        if (process.faultCount++ === 0)
            this.shown.push(Object.assign(process, processStyle(this.stylesUsed++)));
        process.fault = { process, page: Math.floor(address / PAGE_BYTES), write };
        this.faultTimes.push(this.time);
    }

    // A frame that a fault takes after its own read has begun is for prepaging.
    on_take(event, { fault }, frame) {
        this.memory.reset(frame, "taken", fault && fault.reads ? {} : fault);
    }

    on_swap_in(event, process, frame) {
        if (frame === process.guess) {
            this.memory.startGuess(frame, process);
            return;
        }
        this.memory.startRead(frame, process);
        if (process.fault) {
            process.fault.reads = true;
            this.readTimes.push(this.time);
        }
    }

    on_prepage({ page }, process, frame) {
        this.prepages = true;
        this.memory.prepage(frame, process, page);
    }

    on_run({ pages, write }, process) {
        if (write)
            this.memory.startRunOfWrites(process, pages);
    }

    on_map({ page, writable }, process, frame) {
        this.memory.endNeighbours(process); // a device with no latency is not waited for
        this.memory.map(frame, process, page, writable && process.fault && process.fault.write);
        process.fault = undefined;
    }

    on_refuse(event, process) {
        process.fault = undefined;
    }

    on_unmap({ process: pid, page }, process, frame) {
        if (this.process(pid).space.get(page) === frame)
            this.memory.unmap(this.process(pid), page);
    }

    on_move({ source }, process, frame) {
        this.memory.move(this.memory.frame(source), frame);
    }

    on_spare(event, process, frame) {
        this.memory.setFlag(frame, FRAME_FLAG.referenced, false);
    }

    on_evict({ owner, page, dirty }, process, frame) {
        this.memory.evict(frame, owner ? { process: this.process(owner), page } : {}, dirty);
    }

    on_swap_out(event, process, frame) {
        this.memory.startWrite(frame, process);
    }

    on_clean(event, process) {
        this.memory.endTransfer(process);
    }

    on_io_error({ write }, process, frame) {
        if (write)
            this.memory.failWrite(frame);
    }

    on_pool(event, process, frame) {
        this.memory.reset(frame, "pooled", frame);
    }

    on_free(event, process, frame) {
        this.memory.reset(frame, "free");
    }

    on_resize({ frames }) {
        this.memory.count = frames;
    }

    on_fork(event) {
        const parent = this.process(event.parent);
        this.memory.fork(parent, this.startProcess(event.process, parent.name));
    }

    on_name({ name }, process) {
        process.name = name;
    }

    on_state({ process: pid, state }) {
        const process = this.process(pid);
        closeSpan(process, this.time, this.busy);
        process.now = state;
        if (state === "zombie")
            process.died = this.time;
        // The end of a transfer has no event, but the process that waited for it runs again.
        if (state === "running") {
            this.memory.endTransfer(process);
            this.memory.endNeighbours(process);
        }
    }

    on_working_set({ process: pid, pages }) {
        this.process(pid).workingSet = pages;
    }

    on_suspend(event) {
        this.decision = { ...event, process: this.process(event.process) };
    }

    on_policy(event) {
        this.settings[event.event] = event;
    }
}

// These kinds are handled in the same way as another.
for (const [kind, other] of Object.entries({
    zero: "take", copy: "take", file_in: "swap_in", file_out: "swap_out", exit: "refuse",
    large_map: "refuse", resume: "suspend", options: "policy",
}))
    RecentHistory.prototype[`on_${kind}`] = RecentHistory.prototype[`on_${other}`];
