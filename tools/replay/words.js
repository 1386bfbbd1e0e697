// Numbers and events as text. A fault's sentences follow those of the kernel's own narrator.
"use strict";

const STEP_NAMES = ["trap", "validate", "frame", "fill", "map", "restart"];
const [TRAP, VALIDATE, FRAME, FILL, MAP, RESTART] = STEP_NAMES.keys();

const TIME_UNITS = [[1e9, "s"], [1e6, "ms"], [1e3, "µs"], [1, "ns"]];

function timeUnit(nanoseconds) {
    return TIME_UNITS.find(([size]) => nanoseconds >= size) || TIME_UNITS[3];
}

function duration(nanoseconds) {
    const [size, unit] = timeUnit(nanoseconds);
    return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

// With enough decimals to tell apart times that differ by `resolution`.
function moment(nanoseconds, resolution, scale = nanoseconds) {
    const [size, unit] = timeUnit(scale);
    const decimals = Math.max(0, Math.ceil(Math.log10(size / Math.max(resolution, 1)) - 1e-9));
    return `${(nanoseconds / size).toFixed(decimals)} ${unit}`;
}

const NUMBER_FORMAT = new Intl.NumberFormat("en");

function counted(count, noun) {
    return `${NUMBER_FORMAT.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function brief(number) {
    const [size, suffix] = number >= 1e6 ? [1e6, "M"] : number >= 1e4 ? [1e3, "k"] : [1, ""];
    return Math.round(number / size) + suffix;
}

function hex(address) {
    return "0x" + address.toString(16).padStart(8, "0");
}

function pageName(page) {
    return hex(page * 4096);
}

function who(process) {
    return process ? `pid ${process.pid}` : "no process";
}

const SUSPEND_REASONS = {
    working_sets: "the working sets don't fit",
    fault_rate: "the fault rate is too high",
    turn: "its turn is over",
    admission: "there is no room for it to start",
};
const RESUME_REASONS = {
    fits: "it fits again",
    turn: "it is its turn",
    idle: "the CPU is idle",
    off: "load control is off",
    signal: "it has a signal to act on",
};
const HINT_ACTIONS = {
    stay: "so it stays",
    wait: "and it moves if that happens again",
    full: "but that node has no spare frame",
    move: "so it moves there",
};

// A value that is not in the table is shown by its name.
function inWords(table, value) {
    return Object.hasOwn(table, value) ? table[value] : value;
}

function decision(verb, reasons, event) {
    return `load control ${verb} ${who(event.process)}: ${inWords(reasons, event.reason)} ` +
        `(${counted(event.demand, "frame")} wanted, of ${event.supply})`;
}

// For each kind of event: the step of a fault that it belongs to, if any, and its sentence.
const SENTENCES = {
    fault: [TRAP, e => `${e.write ? "write to" : "read from"} ${hex(e.address)} by ` +
        (e.syscall ? "the kernel, on its behalf" : `the instruction at ${hex(e.eip)}`)],
    refuse: [VALIDATE, e =>
        `refused: ${e.signal ? `the process gets signal ${e.signal}` : "the call gets EFAULT"}`],
    take: [FRAME, e => `frame ${e.frame} is free`],
    spare: [FRAME, e => `the policy passes frame ${e.frame}, which was referenced, clearing A`],
    evict: [FRAME, e => `the victim is frame ${e.frame}, ` +
        (e.owner ? `page ${pageName(e.page)} of ${who(e.owner)}` : "which nobody maps") +
        (e.dirty ? ": dirty" : ": clean, so dropped")],
    swap_out: [FRAME, e => `write frame ${e.frame} to swap slot ${e.slot}`],
    file_out: [FRAME, e => `write frame ${e.frame} to page ${e.index} of its file`],
    zero: [FILL, e => `the page is new, so fill frame ${e.frame} with zeros`],
    copy: [FILL, e => `copy frame ${e.source}, which others share, into frame ${e.frame}`],
    swap_in: [FILL, e => `read swap slot ${e.slot} into frame ${e.frame}`],
    file_in: [FILL, e => `read page ${e.index} of the file into frame ${e.frame}`],
    share: [FILL, e => `use frame ${e.frame} as it is, with no I/O`],
    reuse: [FILL, e => `keep frame ${e.frame}: no other process shares it`],
    reclaim: [FILL, e => `reclaim frame ${e.frame} from the pool, with no I/O`],
    move: [FILL, e => `the page in frame ${e.source} moves to frame ${e.frame}`],
    map: [MAP, e => `page ${pageName(e.page)} is now frame ${e.frame}, ` +
        (e.writable ? "writable" : "read-only")],
    large_zero: [FILL, e => `the page is new, so fill large frame ${e.large_frame} with zeros`],
    large_copy: [FILL, e =>
        `copy large frame ${e.source}, which others share, into large frame ${e.large_frame}`],
    large_map: [MAP, e => `the 4 MiB page ${pageName(e.page)} is now large frame ` +
        `${e.large_frame}, ${e.writable ? "writable" : "read-only"}`],
    place: [FRAME, e => `use frame ${e.frame} on node ${e.node}, by the ${e.policy} placement`],
    fall_back: [FRAME, e =>
        `node ${e.wanted} is full, so fall back to frame ${e.frame} on node ${e.node}`],
    hint: [FRAME, e => `a hinting fault: frame ${e.frame} on node ${e.node} is used from ` +
        `node ${e.cpu}, ${inWords(HINT_ACTIONS, e.action)}`],
    prepage: [FILL, e =>
        `prepage page ${pageName(e.page)}, which has not faulted, into frame ${e.frame}`],
    run: [null, e =>
        `one request ${e.write ? "writes" : "reads"} the last ${counted(e.pages, "page")}`],
    prepage_used: [null, e => `page ${pageName(e.page)} was prepaged, and now it is wanted`],
    eager_load: [null, e =>
        `with paging=eager, exec has loaded all ${counted(e.pages, "page")} of the program`],
    own_policy: [null, e => (e.pages ? `the region of ${counted(e.pages, "page")} at ` +
        pageName(e.page) : "the whole program") + (e.frames ?
        ` gets its own policy and ${counted(e.frames, "frame")}` : " gives up its own policy")],
    io_error: [null, e => `${e.write ? "writing" : "reading"} frame ${e.frame} failed`],
    unmap: [null, e =>
        `page ${pageName(e.page)} of ${who(e.process)} is unmapped from frame ${e.frame}`],
    pool: [null, e => `frame ${e.frame} joins the pool, and still holds its page`],
    free: [null, e => `frame ${e.frame} is freed`],
    clean: [null, e => `frame ${e.frame} has been written, so evicting it will cost no write`],
    refill: [null, e => `too few frames are spare, so frame ${e.frame} is an early victim`],
    large_free: [null, e => `large frame ${e.large_frame} is freed`],
    node: [null, e => `node ${e.node} has ${counted(e.frames, "frame")}, from frame ${e.first}`],
    run_on: [null, e => `${who(e.process)} runs on node ${e.cpu}`],
    fork: [null, e => `starts ${who(e.process)}`],
    name: [null, e => `now runs ${e.name}`],
    exit: [null, e =>
        e.signal ? `is ended by signal ${e.signal}` : `exits with status ${e.status}`],
    oom_kill: [null, e =>
        `memory has run out, so ${who(e.process)} is killed, with ${counted(e.pages, "page")}`],
    suspend: [null, e => decision("suspends", SUSPEND_REASONS, e)],
    resume: [null, e => decision("resumes", RESUME_REASONS, e)],
    resize: [null, e => `there are ${counted(e.frames, "frame")}`],
    policy: [null, e => `the policy is ${e.name}`],
    options: [null, e => `the options are ${optionWords(e)}`],
};

function optionWords({ load, alloc, pool, cleaner }) {
    return [`load=${load}`, `alloc=${alloc}`, pool && `pool=${pool}`, cleaner && "cleaner=on"]
        .filter(Boolean).join(" ");
}

// The step of a fault that this kind of event belongs to, or null.
function stepOf(kind) {
    return Object.hasOwn(SENTENCES, kind) ? SENTENCES[kind][0] : null;
}

// An event whose kind has no sentence is told by its name and its fields.
function sentence(event) {
    if (Object.hasOwn(SENTENCES, event.event))
        return SENTENCES[event.event][1](event);
    const text = value => value === undefined || value instanceof Object ? who(value) : value;
    const fields = event.fields.map(field => `${field} = ${text(event[field])}`);
    return `${event.event}: ${fields.join(", ")}`;
}

// With prepaging, a fault also writes and reads other pages than its victim and its own. This
// leaves out those pages' steps, and gives each `run` a `text` that sums them up.
function withoutNeighbours(events) {
    let victim, reading = false, evictions = 0;
    return events.flatMap(event => {
        const kind = event.event;
        if (kind === "run" && !event.write)
            return { ...event, text: "the same request prepages " +
                counted(event.pages - 1, "neighbouring page") +
                (evictions ? `, after ${counted(evictions, "more eviction")}` : "") };
        if (reading) {
            evictions += kind === "evict";
            return ["map", "refuse", "io_error"].includes(kind) ? event : [];
        }
        if (kind === "run")
            return { ...event, text: "the same request writes " +
                `${counted(event.pages - 1, "neighbouring page")}, which will stay in memory` };
        reading = kind === "swap_in" || kind === "file_in";
        victim = kind === "evict" ? event.frame : victim;
        const writes = kind === "swap_out" || kind === "file_out";
        return writes && victim !== undefined && event.frame !== victim ? [] : event;
    });
}

// A fault's six steps. Each has its text, and the first and last event that tell of it.
function tellFault(allEvents, prepaged) {
    const events = withoutNeighbours(allEvents);
    const steps = STEP_NAMES.map(name => ({ name, parts: [] }));
    const say = (step, event, text) => {
        const { parts, first = event.at } = steps[step];
        Object.assign(steps[step], { parts: [...parts, text], first, last: event.at });
    };
    const spared = events.filter(event => event.event === "spare");
    let step = TRAP;
    for (const event of events) {
        const own = stepOf(event.event);
        step = own === null ? Math.max(step, FRAME) : Math.max(step, own);
        // A step that goes smoothly leaves no event, so it is told when a later one begins.
        if (step > VALIDATE && !steps[VALIDATE].parts.length)
            say(VALIDATE, event, "allowed: the address is in a region that permits this");
        if (step > FRAME && !steps[FRAME].parts.length)
            say(FRAME, event, own === FILL && "large_frame" in event ?
                `large frame ${event.large_frame} of the reserve is free` :
                "none is needed: the page is in memory already");
        if (event === spared[0])
            say(step, event, `the policy passes ${counted(spared.length, "referenced page")}`);
        else if (prepaged && event.event === "share")
            say(step, event, `frame ${event.frame} was prepaged, so no read is needed`);
        else if (event.event !== "spare")
            say(step, event, event.text || sentence(event));
        if (own === MAP)
            say(RESTART, event, "the instruction runs again");
    }
    return steps.map(each => ({ ...each, text: each.parts.join("; ") }));
}
