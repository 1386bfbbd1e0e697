// What each frame holds now, worked out from the kernel's events.
//
// The rules are those of faultline_cli/report/frames.py, and a test compares the two. That file
// reads a whole trace, so it can also look ahead; this one keeps only the present.
"use strict";

const FRAME_FLAG = { referenced: 1, dirty: 2, shared: 4, writing: 8 };

class Memory {
    constructor() {
        this.count = 0; // the kernel's option `frames`
        this.frames = [];
        this.changed = new Set(); // the numbers of the frames that must be drawn again
        this.totals = Object.fromEntries(Object.keys(STATUS_WORDS).map(status => [status, 0]));
    }

    // A frame's `mappings` are { process, page }, oldest first. As in the kernel, the first is its
    // owner. A process's `space` leads back from each page to its frame.
    frame(number) {
        while (this.frames.length <= number) {
            this.frames.push(
                { number: this.frames.length, status: "free", flags: 0, mappings: [] });
            this.totals.free++;
        }
        return this.frames[number];
    }

    setStatus(frame, status, { process, page } = frame.mappings[0] || frame) {
        this.tally(frame, -1);
        Object.assign(frame, { status, process, page });
        this.tally(frame, 1);
        this.setFlag(frame, FRAME_FLAG.shared, frame.mappings.length > 1);
    }

    tally({ status, process }, amount) {
        this.totals[status] += amount;
        if (status === "mapped")
            process.held += amount;
    }

    setFlag(frame, flag, set) {
        frame.flags = set ? frame.flags | flag : frame.flags & ~flag;
        this.changed.add(frame.number);
    }

    // Takes the frame from all who map it. `owner` is the { process, page } that it is for now.
    reset(frame, status, owner = {}) {
        for (const { process, page } of frame.mappings)
            process.space.delete(page);
        Object.assign(frame, { mappings: [], flags: 0, guessed: false });
        this.setStatus(frame, status, owner);
    }

    map(frame, process, page, written) {
        if (process.space.get(page) !== frame) {
            this.unmap(process, page);
            frame.mappings.push({ process, page });
            process.space.set(page, frame);
        }
        this.setFlag(frame, FRAME_FLAG.referenced | (written ? FRAME_FLAG.dirty : 0), true);
        this.setStatus(frame, "mapped");
    }

    unmap(process, page) {
        const frame = process.space.get(page);
        if (!frame)
            return;
        process.space.delete(page);
        frame.mappings =
            frame.mappings.filter(each => each.process !== process || each.page !== page);
        const [owner] = frame.mappings;
        this.setStatus(frame, owner ? "mapped" : "unmapped", owner || {});
    }

    fork(parent, child) {
        child.space = new Map(parent.space);
        for (const [page, frame] of child.space) {
            frame.mappings.push({ process: child, page });
            this.setStatus(frame, "mapped");
        }
    }

    move(source, target) {
        const { mappings, flags } = source;
        this.reset(source, "taken");
        this.reset(target, "taken");
        Object.assign(target, { mappings, flags });
        for (const { process, page } of mappings)
            process.space.set(page, target);
        this.setStatus(target, mappings.length ? "mapped" : "unmapped");
    }

    evict(frame, owner, dirty) {
        this.reset(frame, "evicted", owner);
        this.setFlag(frame, FRAME_FLAG.dirty, dirty);
    }

    // A process's `transfer` is the frame that it waits for the device to read or write.
    startRead(frame, process) {
        process.transfer = frame;
        this.reset(frame, "reading", process.fault);
    }

    // Its `neighbours` are the other frames of that request. A `guess` is about to join them.
    prepage(frame, process, page) {
        process.guess = frame;
        this.reset(frame, "taken", { process, page });
        frame.guessed = true;
    }

    startGuess(frame, process) {
        process.guess = undefined;
        process.neighbours.push(frame);
        this.setStatus(frame, "reading");
    }

    // Only now do we learn that the process's latest writes are all under way together.
    startRunOfWrites(process, pages) {
        for (const frame of process.written.slice(-pages)) {
            process.neighbours.push(frame);
            this.markWriting(frame);
        }
    }

    startWrite(frame, process) {
        this.endTransfer(process);
        process.transfer = frame;
        process.written.push(frame);
        this.markWriting(frame);
    }

    markWriting(frame) {
        this.setFlag(frame, FRAME_FLAG.dirty, false);
        this.setFlag(frame, FRAME_FLAG.writing, true);
    }

    endTransfer(process) {
        const frame = process.transfer;
        process.transfer = undefined;
        if (frame && frame.status === "reading" && !frame.process)
            this.setStatus(frame, "unmapped");
        else if (frame)
            this.setFlag(frame, FRAME_FLAG.writing, false);
    }

    endNeighbours(process) {
        for (const frame of process.neighbours) {
            if (frame.status === "reading" && frame.guessed)
                this.setStatus(frame, "prepaged");
            this.setFlag(frame, FRAME_FLAG.writing, false);
        }
        Object.assign(process, { neighbours: [], written: [] });
    }

    failWrite(frame) {
        this.setFlag(frame, FRAME_FLAG.writing, false);
        this.setFlag(frame, FRAME_FLAG.dirty, true);
        this.setStatus(frame, frame.mappings.length ? "mapped" : "unmapped");
    }
}
