// The shell lines that the page types: from its buttons, from a reference string, and from a link.
// Such a line goes to the guest's terminal and into the page's Command field, and nowhere else.
"use strict";

const LONGEST_LINE = 4095; // the shell's limit, in bytes
const LINK_PREFIX = "#run=";

// Ten equal jobs need three times the frames. Under Clock, a job that happens to get all its pages
// keeps them, and keeps the CPU busy. FIFO evicts every job's pages, so the collapse is certain.
const START_THRASHING = "vmctl frames=180 policy=fifo load=off; " +
    "thrash -n 10 -s 192K -p random -d 600s >/dev/null &";
// On a busy computer the transfers are slow, and a job needs a long turn to load its pages.
const START_CONTROL = "vmctl load=ws load.turn=6s; vmstat 1 580";

const DEMONSTRATIONS = {
    fault: {
        line: "vmctl frames=16; explain sleep 600",
        caption: "The kernel tells the six steps of each page fault of the program sleep. Find " +
            "each fault's frame in the picture. Ctrl-C in the terminal ends the program.",
    },
    belady: {
        line: "vmctl frames=32; refs fifo 3,4 1 2 3 4 1 2 5 1 2 3 4 5",
        caption: "Belady's anomaly: with this reference string, FIFO has more faults in four " +
            "frames than in three. Each F is a real page fault.",
    },
    thrashing: {
        line: `${START_THRASHING} vmstat 1 580`,
        caption: "Ten jobs need three times the frames that there are. They all wait for " +
            "pages, and the CPU is mostly idle. Now press The cure.",
    },
    cure: {
        line: `${START_THRASHING} vmstat 1 6; ${START_CONTROL}`,
        // While the jobs of `follows` are running, only `continuation` is typed.
        follows: "thrashing",
        continuation: START_CONTROL,
        caption: "With load=ws the kernel suspends jobs until the others' working sets fit. " +
            "Faults become rare, the CPU is busy again, and the jobs take turns.",
    },
};

// A line that the page will not type. The message tells the reader why.
class Refusal extends Error {}

// To a terminal, a control character is a key such as Enter or Ctrl-C. With those, a link could
// run something other than the line that the page shows. Direction marks would reorder that line.
function checkLine(line) {
    const [character] = line.match(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/u) || [];
    if (character) {
        const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
        throw new Refusal(`The command holds the control character U+${code}, so it was not ` +
            "run. It must be one line of text; put ; between commands.");
    }
    const { length } = new TextEncoder().encode(line);
    if (length > LONGEST_LINE)
        throw new Refusal(`The command is ${counted(length, "byte")} long, so it was not run. ` +
            `The shell's limit is ${counted(LONGEST_LINE, "byte")}.`);
    return line;
}

// The line in an address's "#run=LINE", or "" if it has none.
function lineInAddress(hash) {
    if (!hash.startsWith(LINK_PREFIX))
        return "";
    try {
        return decodeURIComponent(hash.slice(LINK_PREFIX.length));
    } catch {
        throw new Refusal("The link's command was not run, because its percent-encoding is " +
            "damaged. A percent sign must be written %25.");
    }
}

function linkTo(line) {
    // Mail and chat programs often end a link at one of these characters.
    const encoded = encodeURIComponent(line)
        .replace(/[!'()*]|\.$/g, character => `%${character.charCodeAt(0).toString(16)}`);
    return location.href.split("#")[0] + (line && LINK_PREFIX + encoded);
}

// One word for the shell, whatever the text holds.
function shellWord(text) {
    return /^[\w,.:-]+$/.test(text) ? text : `'${text.replace(/'/g, "'\\''")}'`;
}

// `refs` itself reads the string, and says what is wrong with it. Each line is one argument,
// because a comment reaches to the end of its argument.
function referenceLine(policy, frames, references) {
    const lines = references.split(/[\r\n]/).map(line => line.replace(/\s+/g, " ").trim());
    const operands = [policy, frames.trim().replace(/\s*,\s*|\s+/g, ","), ...lines.filter(Boolean)];
    return `refs -- ${operands.map(shellWord).join(" ")}`;
}
