// Loads the trace, and draws the views at most once for each of the screen's refreshes.
"use strict";

// After a pause in the refreshes, as in a hidden tab, playing goes on from where it was.
const LONGEST_TICK = 0.25;

class Replay {
    constructor(trace) {
        const player = this.player = new Player(trace, () => this.requestPicture());
        trace.processes.forEach(process => Object.assign(process, NO_STYLE));
        trace.shown.filter(process => process.faultCount)
            .forEach((process, n) => Object.assign(process, processStyle(n)));
        this.frames = new Frames(player);
        this.pages = new Pages(player);
        const charts = [
            this.pages, new Timelines(player, process => this.holdings(process)),
            new CpuUse(player), new FaultRate(player), new Demand(player), new Axis("axis", player),
        ];
        charts.forEach(chart => chart.listen());
        this.views = [new Controls(player), new Story(player), this.frames, ...charts];
        byId("timelines").style.height = `${Math.max(trace.shown.length, 1) * 1.3}rem`;
        byId("timelines-heading").textContent = trace.sampled.length ? "frames / w. set" : "frames";
        byId("demand").hidden = !trace.sampled.length;
        this.requested = false;
        this.lastTick = null;
        screenScale.measure();
        addEventListener("resize", () => screenScale.measure());
        addEventListener("hashchange", () => this.followAddress());
        const sizes = new ResizeObserver(() => this.requestPicture());
        document.querySelectorAll(".chart").forEach(chart => sizes.observe(chart));
        player.goToEvent(trace.faultCount ? trace.faults.first[0] : -1);
        this.followAddress();
    }

    holdings(process) {
        const { trace, cursor } = this.player;
        return {
            held: this.frames.heldBy(process),
            workingSet: trace.latestEvent(process.working_set, cursor).pages,
        };
    }

    // PAGE.html#fault=120 opens at that fault.
    followAddress() {
        const number = new URLSearchParams(location.hash.slice(1)).get("fault");
        this.player.goToFault(parseInt(number, 10) - 1);
    }

    requestPicture() {
        if (!this.requested)
            requestAnimationFrame(now => this.refresh(now));
        this.requested = true;
    }

    refresh(now) {
        const player = this.player;
        if (player.playing && this.lastTick !== null)
            player.tick(Math.min((now - this.lastTick) / 1000, LONGEST_TICK));
        this.lastTick = player.playing ? now : null;
        this.requested = false;
        for (const view of this.views)
            view.render();
        if (player.playing)
            this.requestPicture();
    }
}

async function main() {
    const data = JSON.parse(byId("data").textContent);
    const notify = text => byId("notices").append(element("p", {}, text));
    document.title = `Faultline: ${data.command}`;
    byId("command").textContent = byId("command").title = data.command;
    byId("notices").replaceChildren();
    data.notices.forEach(notify);
    try {
        window.replay = new Replay(await loadTrace(data));
    } catch (error) {
        notify(`This browser can't show the replay: ${error.message}`);
        byId("notices").className = "failure";
        throw error;
    }
}

main();
