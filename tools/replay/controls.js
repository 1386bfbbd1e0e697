// The buttons, the scrubber and the keys.
"use strict";

const LAYOUTS = ["both", "memory", "history"];

class Controls {
    constructor(player) {
        this.player = player;
        this.main = document.querySelector("main");
        this.enlargers = document.querySelectorAll("[data-enlarge]");
        byId("speed").append(...SPEEDS.map(({ text }) => element("option", {}, text)));
        this.bindPointer();
        this.bindKeys();
    }

    // Moving by hand stops the playing.
    paused(move) {
        return () => {
            this.player.setPlaying(false);
            move();
        };
    }

    bindPointer() {
        const player = this.player, scrubber = byId("scrubber"), number = byId("fault-number");
        byId("play").onclick = () => player.setPlaying(!player.playing);
        byId("previous-step").onclick = this.paused(() => player.step(-1));
        byId("next-step").onclick = this.paused(() => player.step(1));
        byId("previous-fault").onclick = this.paused(() => player.stepFault(-1));
        byId("next-fault").onclick = this.paused(() => player.stepFault(1));
        byId("zoom-reset").onclick = () => player.setView(0, Infinity);
        byId("help-open").onclick = () => byId("help").showModal();
        byId("speed").onchange = () => player.setSpeed(byId("speed").selectedIndex);
        scrubber.oninput = () =>
            player.goToTime(scrubber.value / scrubber.max * player.trace.duration);
        number.onfocus = () => player.setPlaying(false);
        number.onchange = () => {
            number.value = clamp(Math.round(number.value), 1, player.trace.faultCount);
            player.goToFault(number.value - 1);
        };
        for (const button of this.enlargers)
            button.onclick = () => this.setLayout(
                button.getAttribute("aria-pressed") === "true" ? "both" : button.dataset.enlarge);
        // After a click, Space should play, and not press the same button again.
        document.addEventListener("click", event => {
            const button = event.target.closest("button");
            if (button && event.detail)
                button.blur();
        });
    }

    bindKeys() {
        const player = this.player, press = id => () => byId(id).onclick();
        const scrub = direction => this.paused(() =>
            player.goToTime(player.time + direction * (player.to - player.from) / 100));
        const keys = new Map([
            [" ", press("play")],
            ["arrowleft", press("previous-step")], ["pageup", press("previous-step")],
            ["arrowright", press("next-step")], ["pagedown", press("next-step")],
            ["arrowup", press("previous-fault")], ["arrowdown", press("next-fault")],
            ["d", this.paused(() => player.stepDecision(1))],
            ["shift d", this.paused(() => player.stepDecision(-1))],
            ["shift arrowleft", scrub(-1)], ["shift arrowright", scrub(1)],
            ["home", this.paused(() => player.goToEvent(-1))],
            ["end", this.paused(() => player.goToTime(Infinity))],
            ["s", () => player.setSpeed(player.speed - 1)],
            ["f", () => player.setSpeed(player.speed + 1)],
            ["+", () => player.zoom(0.5)], ["=", () => player.zoom(0.5)],
            ["-", () => player.zoom(2)], ["0", press("zoom-reset")],
            ["p", () => player.stepFocus(1)], ["shift p", () => player.stepFocus(-1)],
            ["escape", () => player.setFocus(null)],
            ["v", () => this.setLayout(
                LAYOUTS[(LAYOUTS.indexOf(this.main.dataset.layout) + 1) % LAYOUTS.length])],
            ["?", press("help-open")],
        ]);
        document.addEventListener("keydown", event => {
            const key = event.key.toLowerCase();
            const action = (event.shiftKey && keys.get(`shift ${key}`)) || keys.get(key);
            if (action && !isForBrowser(event)) {
                event.preventDefault();
                action();
            }
        });
    }

    setLayout(layout) {
        this.main.dataset.layout = layout;
        for (const button of this.enlargers)
            button.setAttribute("aria-pressed", button.dataset.enlarge === layout);
        this.player.changed();
    }

    render() {
        const { trace, time, cursor, from, to, playing, speed } = this.player;
        const policy = trace.latestEvent(trace.ofKind.policy, cursor);
        const options = trace.latestEvent(trace.ofKind.options, cursor);
        const text = moment(time, Math.min(1000, (to - from) / 100), trace.duration);
        byId("options").textContent = (policy.event ? `policy=${policy.name} ` : "") +
            (options.event ? optionWords(options) : "");
        byId("play").textContent = playing ? "Pause" : "Play";
        byId("speed").selectedIndex = speed;
        byId("zoom-reset").hidden = to - from >= trace.duration;
        byId("time").textContent = `${text} of ${duration(trace.duration)}`;
        byId("scrubber").value = time / trace.duration * byId("scrubber").max;
        byId("scrubber").setAttribute("aria-valuetext", text);
    }
}

// Is this key one that the browser, or the control that has the focus, has its own use for?
function isForBrowser({ key, target, ctrlKey, altKey, metaKey }) {
    return ctrlKey || altKey || metaKey || byId("help").open ||
        (target.id === "fault-number" && key !== " ") ||
        (target.id === "speed" && [" ", "ArrowUp", "ArrowDown"].includes(key)) ||
        (target.tagName === "BUTTON" && key === " ");
}
