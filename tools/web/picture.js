// The live picture: the replay page's views of a RecentHistory, and the same facts as text.
"use strict";

const PICTURE_MILLISECONDS = 50; // between pictures of the frames
const CHART_PERIOD = SECOND / 4; // of the guest's time, between pictures of the charts
const SUMMARY_LENGTH = 2 * SECOND;

class LiveFrames extends FrameGrid {
    constructor(view) {
        super(view, FRAME_FLAG);
        this.memory = this.trace.memory;
    }

    get count() {
        return this.memory.count;
    }

    contents(frame) {
        return this.memory.frame(frame);
    }

    // After `vmctl frames=N`, the hand's frame may be gone.
    marks() {
        const { hand, step } = this.trace.marks;
        return {
            hand: hand < this.count ? hand : undefined, step: step.frame < this.count ? step : {},
        };
    }

    render() {
        for (const frame of this.memory.changed)
            if (frame < this.count)
                this.stale.add(frame);
        this.memory.changed.clear();
        byId("frames-summary").textContent = framesInUse(this.memory.totals, this.count);
        super.render();
    }
}

// Its scale follows the frames that there are now, because a demonstration lowers them at once.
class LiveDemand extends Demand {
    mostFrames() {
        return this.trace.memory.count;
    }
}

class Picture {
    constructor() {
        this.frozen = false;
        this.requested = false;
        const sizes = new ResizeObserver(() => this.request());
        document.querySelectorAll(".chart").forEach(chart => sizes.observe(chart));
    }

    // Starts again, for a new machine.
    show(history) {
        byId("picture").querySelectorAll(".chart, p, ul, #options, #frames-summary")
            .forEach(part => part.replaceChildren());
        const view = this.view = history.view;
        this.history = history;
        this.frames = new LiveFrames(view);
        this.charts = [
            new Timelines(view, process => process), new CpuUse(view), new FaultRate(view),
            new LiveDemand(view), new Axis("axis", view),
        ];
        this.setFrozen(false);
    }

    setFrozen(frozen) {
        this.frozen = frozen;
        byId("freeze").setAttribute("aria-pressed", frozen);
        this.request();
    }

    request() {
        if (!this.requested)
            setTimeout(() => requestAnimationFrame(() => this.draw()), PICTURE_MILLISECONDS);
        this.requested = true;
    }

    draw() {
        this.requested = false;
        if (this.frozen || !this.history.memory.count)
            return;
        screenScale.measure();
        this.frames.render();
        const { view } = this.history;
        if (view.time - this.view.time >= CHART_PERIOD || this.view.time === 0) {
            Object.assign(this.view, view);
            this.charts.forEach(chart => chart.invalidate());
            this.describe();
        }
        this.charts.forEach(chart => chart.render());
    }

    describe() {
        const { settings: { policy, options }, decision, shown, marks, time } = this.history;
        const alive = shown.filter(process => process.died === Infinity);
        const suspended = alive.filter(process => process.now === "suspended");
        const from = Math.max(time - SUMMARY_LENGTH, 0), { busy, faultTimes } = this.history;
        const [cpu] = busy.shares(from, time, 1);
        const rate = (faultTimes.length - countBefore(faultTimes, from)) * SECOND / (time - from);
        byId("summary").textContent = `CPU ${Math.round(100 * cpu)}% busy, ` +
            `${counted(Math.round(rate), "fault")} a second, ${suspended.length} suspended`;
        byId("options").textContent =
            policy && options ? `policy=${policy.name} ${optionWords(options)}` : "";
        byId("decision").textContent = byId("decision").title =
            decision ? `${moment(decision.t, SECOND / 10, SECOND)}: ${sentence(decision)}` : "";
        byId("hand").textContent =
            marks.hand === undefined ? "" : `The hand is on frame ${marks.hand}.`;
        // The rows are kept, so that a screen reader doesn't lose its place among them.
        const list = byId("process-list");
        while (list.children.length > alive.length)
            list.lastChild.remove();
        alive.forEach((process, i) => {
            const row = list.children[i] || list.appendChild(element("li"));
            row.textContent = `${who(process)}, ${process.name}: ${process.now}, ` +
                `holds ${counted(process.held, "frame")}`;
        });
    }
}
