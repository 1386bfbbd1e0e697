// Connects the controls, the machine, the terminal and the picture.
"use strict";

const INTERRUPT = "\x03", ENTER = "\r";

function notify(text) {
    byId("notices").replaceChildren(...text ? [element("p", {}, text)] : []);
}

// Runs an action of the reader's, and shows the reason if it is refused.
function attempt(action) {
    try {
        notify("");
        action();
    } catch (error) {
        if (!(error instanceof Refusal))
            throw error;
        notify(error.message);
    }
}

class Page {
    constructor(workerSource, images) {
        this.images = images;
        this.workerAddress =
            URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
        this.picture = new Picture();
        this.terminal = new GuestTerminal(text => this.machine.type(text), line => {
            this.showLine(line);
            this.showDemonstration(null);
        });
        this.listen();
        this.followAddress();
        this.terminal.xterm.focus();
    }

    listen() {
        const on = (target, kind, action) => target.addEventListener(kind, event => {
            event.preventDefault();
            attempt(action);
        });
        for (const name of Object.keys(DEMONSTRATIONS))
            on(byId(name), "click", () => this.demonstrate(name));
        on(byId("restart"), "click", () => this.run(""));
        on(byId("command-form"), "submit", () => this.run(byId("command").value));
        on(byId("share"), "click", () => this.share());
        on(byId("references-form"), "submit", () => this.tabulate());
        byId("references").onkeydown = event => {
            if (event.key === "Enter" && !event.shiftKey) {
                event.preventDefault();
                byId("references-form").requestSubmit();
            }
        };
        byId("freeze").onclick = () => this.picture.setFrozen(!this.picture.frozen);
        addEventListener("hashchange", () => this.followAddress());
    }

    // If the link is refused, the reader still gets a shell.
    followAddress() {
        attempt(() => this.run(lineInAddress(location.hash)));
        if (!this.machine)
            this.boot();
    }

    // Each line gets a new machine, so that it does for its author what its link does for others.
    run(line) {
        checkLine(line);
        this.boot();
        if (line)
            this.machine.type(line + ENTER);
        this.showLine(line);
        this.showDemonstration(
            Object.keys(DEMONSTRATIONS).find(name => DEMONSTRATIONS[name].line === line));
    }

    demonstrate(name) {
        const { line, follows, continuation } = DEMONSTRATIONS[name];
        const jobsRunning = this.machine.state === "running" &&
            this.history.shown.some(each => each.name === "thrash" && each.died === Infinity);
        if (follows && follows === this.demonstration && jobsRunning) {
            this.machine.type(INTERRUPT + continuation + ENTER);
            this.picture.setFrozen(false);
            this.showLine(line);
            this.showDemonstration(name);
        } else {
            this.run(line);
        }
    }

    tabulate() {
        const policy = byId("policy").value.trim() || byId("policy").placeholder;
        this.run(referenceLine(policy, byId("frame-counts").value, byId("references").value));
    }

    boot() {
        if (this.machine) {
            this.machine.stop();
            this.terminal.newScreen();
        }
        this.history = new RecentHistory();
        this.picture.show(this.history);
        this.machine = new Machine(this.workerAddress, this.images, {
            print: bytes => this.terminal.print(bytes),
            events: (events, quiet) => {
                this.history.add(events, quiet);
                this.picture.request();
            },
            poweredOff: status =>
                notify(`The machine is off, with status ${status}. Restart boots it again.`),
            failed: message => notify(`The emulator has stopped: ${message}`),
        });
    }

    showLine(line) {
        byId("command").value = line;
        byId("shared").replaceChildren();
    }

    showDemonstration(name) {
        this.demonstration = name;
        for (const each of Object.keys(DEMONSTRATIONS))
            byId(each).setAttribute("aria-current", each === name);
        byId("caption").textContent = name ? DEMONSTRATIONS[name].caption :
            "This is the real kernel, on an emulated PC. Choose a demonstration, or type help.";
    }

    // A browser may refuse the clipboard, so the link also goes into the address bar.
    share() {
        const link = linkTo(checkLine(byId("command").value));
        history.replaceState(null, "", link);
        Promise.resolve().then(() => navigator.clipboard.writeText(link))
            .then(() => "The link is copied.", () => "Copy the link from the address bar.")
            .then(text => byId("shared").replaceChildren(text));
    }
}

async function start() {
    try {
        const { worker, images } = JSON.parse(byId("data").textContent);
        for (const name of Object.keys(images))
            images[name] = await inflate(images[name]);
        window.page = new Page(worker, images);
    } catch (error) {
        notify(`This browser can't run the emulator: ${error.message}`);
        throw error;
    }
}

start();
