// The words beside the pictures: the fault at the cursor in its six steps, and the latest event.
"use strict";

class Story {
    constructor(player) {
        this.player = player;
        this.trace = player.trace;
        this.fault = null;
        this.steps = [];
        this.rows = STEP_NAMES.map((name, i) => element("button", {
            onclick: () => this.goTo(() => player.goToEvent(this.steps[i].last)),
        }, element("b", {}, `${i + 1} ${name}`), element("span")));
        byId("steps").append(...this.rows.map(row => element("li", {}, row)));
        byId("fault-number").max = this.trace.faultCount;
        byId("fault-number").disabled = !this.trace.faultCount;
    }

    goTo(move) {
        this.player.setPlaying(false);
        move();
    }

    render() {
        const { cursor, fault, playing } = this.player;
        if (fault !== this.fault)
            this.showFault(fault);
        const reached = this.steps.map(({ first }) => first <= cursor);
        const current = Math.min(reached.lastIndexOf(true), MAP);
        this.rows.forEach((row, i) => {
            row.classList.toggle("ahead", !reached[i]);
            row.setAttribute("aria-current",
                i === current || (i === RESTART && reached[i]) ? "step" : "false");
        });
        byId("now").setAttribute("aria-live", playing ? "off" : "polite");
        this.showLatest(this.trace.latestEvent(this.trace.steps, cursor));
        this.showDecision(this.trace.latestEvent(this.trace.decisions, cursor));
    }

    // Load control's latest, once it is no longer the latest event.
    showDecision(event) {
        const past = event.at < latest(this.trace.steps, this.player.cursor);
        byId("decision").textContent =
            past ? `${duration(this.player.time - event.t)} ago, ${sentence(event)}` : "";
    }

    showLatest(event) {
        const { by } = event;
        if (by)
            byId("now").replaceChildren(element("b", {}, `${who(by)} (${by.name}): `),
                sentence(event));
        else
            byId("now").textContent = "Nothing has happened yet.";
    }

    showFault(fault) {
        const events = fault === NONE ? [] : this.trace.eventsOfFault(fault);
        this.fault = fault;
        this.steps = tellFault(events, this.trace.foundPrepaged(fault));
        this.rows.forEach((row, i) => {
            row.lastChild.textContent = this.steps[i].text;
            row.disabled = !this.steps[i].text;
        });
        byId("fault-number").value = fault === NONE ? "" : fault + 1;
        byId("fault-summary").textContent =
            `of ${NUMBER_FORMAT.format(this.trace.faultCount)}${this.summary(events)}`;
        byId("links").replaceChildren(...fault === NONE ? [] : this.links(fault, events));
    }

    summary(events) {
        if (!events.length)
            return "";
        const first = events[0], last = events[events.length - 1];
        const ended = stepOf(last.event) === MAP || last.event === "refuse";
        return `, by ${who(first.by)} (${first.by.name}), ` +
            (ended ? `took ${duration(last.t - first.t)}` : "never finishes");
    }

    // Back to the eviction that caused this fault, and on to the fault that its own one causes.
    links(fault, events) {
        const { trace, player } = this, links = [];
        const link = (text, move) =>
            links.push(element("button", { onclick: () => this.goTo(move) }, text));
        const evicted = trace.faults.evicted[fault];
        if (evicted !== NONE)
            link(`« Evicted ${duration(events[0].t - trace.times[evicted])} before`,
                () => player.goToEvent(evicted));
        const victim = events.find(({ event }) => event === "evict");
        if (victim && trace.returns.has(victim.at)) {
            const next = trace.returns.get(victim.at);
            const wait = duration(trace.faultTimes[next] - victim.t);
            link(`The victim is wanted again ${wait} later »`, () => player.goToFault(next));
        } else if (victim && victim.owner) {
            links.push("The victim is not wanted again.");
        }
        return links;
    }
}
