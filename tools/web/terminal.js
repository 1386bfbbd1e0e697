// The guest's terminal, which xterm.js draws.
/* global Terminal */
"use strict";

// The guest takes its terminal to be 80 by 25. But a table of `refs` can be 100 wide, and the two
// tables of Belady's anomaly must be on the screen together.
const COLUMNS = 80, WIDE_COLUMNS = 100, ROWS = 32;
const PROMPT = "$ ", TABLE_HEADING = "reference ";
const SMALLEST_FONT = 9;

// Leave the alternate screen, reset the modes, and move the old text up into the scrollback.
const NEW_SCREEN = `\x1b[?47l\x1b[!p\x1b[${ROWS}H${"\n".repeat(ROWS)}\x1b[H`;

class GuestTerminal {
    // typed(text) gets the reader's keys, and entered(line) each line entered at the prompt.
    constructor(typed, entered) {
        this.xterm = new Terminal({
            cols: COLUMNS, rows: ROWS, scrollback: 5000,
            fontFamily: "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace",
            theme: { background: "#0c1420", foreground: "#f4f4f4" },
            minimumContrastRatio: 4.5,
            screenReaderMode: true,
            linkHandler: { activate() {} }, // what the guest prints must not open an address
        });
        this.entered = entered;
        this.enterPressed = false;
        this.wideTable = false;
        this.xterm.open(byId("terminal"));
        this.xterm.textarea.setAttribute("aria-describedby", "terminal-keys");
        this.xterm.attachCustomKeyEventHandler(event => !this.isForBrowser(event));
        this.xterm.onData(text => {
            this.enterPressed = this.enterPressed || text.includes("\r");
            typed(text);
        });
        this.xterm.onLineFeed(() => this.lineEnded());
        new ResizeObserver(() => this.fit()).observe(byId("terminal"));
    }

    // Tab completes names in the shell, so Shift with Tab is the keyboard's way out.
    isForBrowser({ key, shiftKey, ctrlKey }) {
        return (key === "Tab" && shiftKey) || key === "F5" ||
            (ctrlKey && (key === "v" || (key === "c" && this.xterm.hasSelection())));
    }

    print(bytes) {
        this.xterm.write(bytes, () => {
            if (this.wideTable)
                this.setColumns(WIDE_COLUMNS);
        });
    }

    newScreen() {
        this.enterPressed = false;
        this.xterm.write(NEW_SCREEN, () => {
            this.wideTable = false;
            this.setColumns(COLUMNS);
            this.xterm.scrollToBottom();
        });
    }

    // The cursor has just left a line, which may have been folded over several rows.
    lineEnded() {
        const buffer = this.xterm.buffer.active;
        let text = "";
        for (let y = buffer.baseY + buffer.cursorY - 1; y >= 0; y--) {
            text = buffer.getLine(y).translateToString() + text;
            if (!buffer.getLine(y).isWrapped)
                break;
        }
        text = text.trimEnd();
        if (text.startsWith(TABLE_HEADING) && text.length > COLUMNS)
            this.wideTable = true;
        else if (text.startsWith(PROMPT) && this.enterPressed && !text.endsWith("^C"))
            this.entered(text.slice(PROMPT.length));
    }

    setColumns(columns) {
        if (columns !== this.xterm.cols) {
            this.xterm.resize(columns, ROWS);
            this.fit();
        }
    }

    // Chooses the largest font with which the whole screen fits.
    fit() {
        const { options } = this.xterm, { clientWidth, clientHeight } = byId("terminal");
        const screen = byId("terminal").querySelector(".xterm-screen"), scrollbar = 14;
        const room = () => Math.min((clientWidth - scrollbar) / screen.offsetWidth,
            clientHeight / screen.offsetHeight);
        options.fontSize = Math.max(Math.ceil(options.fontSize * room()), SMALLEST_FONT);
        while (room() < 1 && options.fontSize > SMALLEST_FONT)
            options.fontSize -= 0.5;
    }
}
