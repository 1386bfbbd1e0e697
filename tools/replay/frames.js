// The grid of frames as it is at the replay's cursor.
"use strict";

class Frames extends FrameGrid {
    constructor(player) {
        super(player, player.trace.flag);
        const { ofKind, events, histories } = this.trace;
        // The lowest free frame is always taken first, so a small run uses only the first few.
        // With nodes, it uses the first few of each, so all are shown.
        const most = ofKind.resize.reduce((count, at) => Math.max(count, events.a[at]), 0);
        const used = histories.length;
        this.count = most > used * 1.25 && !ofKind.node.length ? used : Math.max(most, used);
        this.now = new Int32Array(this.count).fill(-1); // each frame's latest change
        this.applied = 0; // how many changes `now` takes in
        this.held = new Uint32Array(this.trace.processes.length);
        this.totals = Object.fromEntries(this.trace.statuses.map(status => [status, 0]));
        this.nodes = ofKind.node.map(at => this.trace.event(at));
        this.element.onclick = event => this.click(this.frameAt(event));
    }

    marks() {
        const { cursor } = this.player, trace = this.trace;
        return {
            hand: trace.latestEvent(trace.handMoves, cursor).frame,
            step: trace.latestEvent(trace.faultSteps, cursor),
        };
    }

    contents(frame) {
        const { changes, statuses, processes } = this.trace, change = this.now[frame];
        if (change < 0)
            return { status: "free", flags: 0, fault: NONE };
        return {
            status: statuses[changes.status[change]], flags: changes.flags[change],
            process: processes[changes.process[change]], page: changes.page[change],
            fault: changes.fault[change],
        };
    }

    heldBy(process) {
        return this.held[process.number];
    }

    // Looks up the frames that changed between the last cursor and this one; all, if that is less.
    catchUp() {
        const { event, frame } = this.trace.changes, cursor = this.player.cursor;
        const due = countWhile(event.length, i => event[i] <= cursor);
        const [low, high] = [Math.min(due, this.applied), Math.max(due, this.applied)];
        for (const number of high - low < this.count ? frame.subarray(low, high) : this.now.keys())
            this.setChange(number, this.trace.changeAt(number, cursor));
        this.applied = due;
    }

    setChange(frame, change) {
        if (change === this.now[frame])
            return;
        this.tally(this.now[frame], -1);
        this.tally(change, 1);
        this.now[frame] = change;
        this.stale.add(frame);
    }

    tally(change, amount) {
        const { changes, statuses } = this.trace, status = statuses[changes.status[change]];
        if (change >= 0)
            this.totals[status] += amount;
        if (status === "mapped")
            this.held[changes.process[change]] += amount;
    }

    render() {
        this.catchUp();
        this.summarise();
        super.render();
    }

    summarise() {
        const { frames = 0 } = this.trace.latestEvent(this.trace.ofKind.resize, this.player.cursor);
        byId("frames-summary").textContent = framesInUse(this.totals, frames) +
            (this.count < frames ? `; only ${this.count} ever are` : "") + this.largeFrames();
    }

    // The 4 MiB frames are apart from the others, and are not in the grid.
    largeFrames() {
        const soFar = list => countWhile(list.length, i => list[i] <= this.player.cursor);
        const { large_zero: zeroed, large_copy: copied, large_free: freed } = this.trace.ofKind;
        const used = soFar(zeroed) + soFar(copied) - soFar(freed);
        return zeroed.length ? `; ${counted(used, "large frame")}` : "";
    }

    showKey() {
        super.showKey();
        if (this.nodes.length)
            byId("frames-legend").append(element("span", {},
                `Black lines divide the ${this.nodes.length} nodes. Node 0 is at the top.`));
    }

    // A node can start within a row, and then the line above it has a step.
    drawOverlay(context) {
        const left = this.margin, right = left + this.across * this.pitch;
        for (const { first } of this.nodes.filter(each => each.first && each.first < this.count)) {
            const [x, y] = this.corner(first), low = x > left ? y + this.size : y;
            const half = rem(0.1);
            box(context, INK, left - half, low - half, x - left + 2 * half, 2 * half);
            box(context, INK, x - half, y, 2 * half, low - y);
            box(context, INK, x - half, y - half, right - x + 2 * half, 2 * half);
        }
        super.drawOverlay(context);
    }

    describe(frame) {
        const home =
            this.nodes.find(each => each.first <= frame && frame < each.first + each.frames);
        return super.describe(frame) + (home ? `, on node ${home.node}` : "");
    }

    // To the fault that brought the frame's page in.
    click(frame) {
        if (frame >= 0 && this.contents(frame).fault !== NONE) {
            this.player.setPlaying(false);
            this.player.goToFault(this.contents(frame).fault);
        }
    }
}
