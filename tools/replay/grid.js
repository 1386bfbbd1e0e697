// The frames as a grid, with the hand. A cell says more the larger it is. Only the cells that have
// changed since the last picture are drawn again.
"use strict";

// The sizes of cell, in rem, from which there is room for the owner's pid, for the bits, for
// the frame's number, and for the page's.
const ROOM_FOR_PID = 0.9, ROOM_FOR_BITS = 1.2, ROOM_FOR_NUMBER = 2.3, ROOM_FOR_PAGE = 3.2;

// How far down a cell the pid goes, and its share of the height.
const PID_PLACES = [
    { room: ROOM_FOR_PAGE, down: 0.37, share: 0.32 },
    { room: ROOM_FOR_NUMBER, down: 0.5, share: 0.42 },
    { room: ROOM_FOR_BITS, down: 0.34, share: 0.58 },
    { room: ROOM_FOR_PID, down: 0.5, share: 0.75 },
];

const UNOWNED = {
    free: { colour: "#eaeaea", pattern: "plain" },
    pooled: { colour: "#ffffff", pattern: "dots" },
    other: { colour: "#b9b9b9", pattern: "plain" },
};
const STATUS_WORDS = {
    free: "is free", taken: "is taken", reading: "is being read", mapped: "is in use",
    evicted: "is being evicted", unmapped: "holds a page that nobody maps",
    pooled: "is in the pool", prepaged: "is prepaged, and not yet used",
};

// Whether an event of this kind puts the hand on its frame.
function movesHand(kind, inFault) {
    return kind === "spare" || kind === "refill" || (kind === "evict" && inFault);
}

// `totals` has the number of frames in each status.
function framesInUse({ taken, reading, mapped, evicted, unmapped, pooled, prepaged }, frames) {
    return `${taken + reading + mapped + evicted + unmapped + prepaged} of ${frames} in use` +
        (prepaged ? `, ${prepaged} of them prepaged` : "") +
        (pooled ? `, ${pooled} in the pool` : "");
}

// A subclass says what to draw:
//   count            the number of cells
//   stale            the frames that have changed; it adds to this set
//   contents(frame)  { status, process, page, flags }, where `flag` names the bits of `flags`
//   marks()          { hand, step }: the hand's frame, and the latest step of any fault
class FrameGrid extends Surface {
    constructor(player, flag) {
        super("frames", player);
        this.flag = flag;
        this.stale = new Set();
        this.element.onmousemove = event => {
            this.element.title = this.describe(this.frameAt(event));
        };
    }

    dependencies() {
        return [this.count, this.trace.prepages, this.player.focus && this.player.focus.number];
    }

    // The largest square cells that fit, leaving a margin for the hand.
    layOut() {
        this.margin = Math.round(rem(0.4));
        const width = this.width - 2 * this.margin, height = this.height - 2 * this.margin;
        const fits = size => Math.floor(width / size) * Math.floor(height / size) >= this.count;
        this.size = Math.max(countWhile(Math.round(rem(7)), n => fits(n + 1)), 1);
        this.across = Math.max(Math.floor(width / this.size), Math.ceil(this.count / height));
        this.pitch = Math.min(this.size, width / this.across); // under a pixel, cells overlap
    }

    corner(frame) {
        return [this.margin + Math.floor(frame % this.across * this.pitch),
            this.margin + Math.floor(frame / this.across) * this.size];
    }

    frameAt(event) {
        const [x, y] = this.locate(event), column = Math.floor((x - this.margin) / this.pitch);
        const frame = Math.floor((y - this.margin) / this.size) * this.across + column;
        return column >= 0 && column < this.across && frame >= 0 && frame < this.count ? frame : -1;
    }

    drawBase() {
        this.layOut();
        this.stale = new Set(Array(this.count).keys());
        this.showKey();
    }

    showKey() {
        const bit = (draw, solid) => (sample, size) =>
            draw(sample, size / 2, size / 2, size / 3, solid);
        const arrow = up => (sample, size) => drawArrow(sample, size / 2, size / 2, size / 2.2, up);
        const detailed = this.size >= rem(ROOM_FOR_BITS);
        showLegend("frames-legend", [
            ["hand", (sample, size) => drawRing(sample, size / 8, size / 8, size * 0.75, [])],
            ["this fault", (sample, size) =>
                drawRing(sample, size / 8, size / 8, size * 0.75, [size / 5])],
            ["pool", swatch(patterned(UNOWNED.pooled.colour, UNOWNED.pooled.pattern))],
            ["no owner", swatch(UNOWNED.other.colour)],
            ...!this.trace.prepages ? [] : [["prepaged", (sample, size) => {
                box(sample, PROCESS_COLOURS[0], 0, 0, size, size);
                drawHollow(sample, 0, 0, size);
            }]],
            ...!detailed ? [] : [
                ["reading", arrow(false)], ["writing", arrow(true)],
                ["referenced", bit(drawReferenced, true)], ["dirty", bit(drawDirty, true)],
            ],
            ...detailed && this.flag.referencedLater ?
                [["found set later", bit(drawReferenced, false)]] : [],
        ]);
        byId("frames-legend").append(element("span", {},
            detailed ? "pid+ shared" : "These cells are too small to show A and D."));
    }

    drawCell(context, frame) {
        const [x, y] = this.corner(frame), contents = this.contents(frame);
        const { status, process } = contents, { focus } = this.player;
        const side = this.size - (this.size > 5 ? hairline() : 0);
        const owned = process && status !== "pooled";
        const { colour, pattern } = owned ? process : UNOWNED[status] || UNOWNED.other;
        const named = this.size >= rem(owned ? ROOM_FOR_PID : ROOM_FOR_NUMBER);
        const plain = (named && owned) || this.size < 4;
        box(context, plain ? colour : patterned(colour, pattern), x, y, side, side);
        if (named && status === "pooled")
            box(context, PAPER, x + side / 8, y + side / 8, side * 0.75, side * 0.65);
        if (status === "prepaged")
            drawHollow(context, x, y, side);
        if (named) {
            this.drawNumbers(context, frame, contents, x, y, side);
            this.drawBits(context, contents, x, y, side);
        }
        if (focus && process !== focus && status !== "free")
            box(context, "#fffc", x, y, side, side);
    }

    drawNumbers(context, frame, { flags, process, page }, x, y, side) {
        const { down, share } = PID_PLACES.find(({ room }) => this.size >= rem(room));
        const write = (text, height, size, bold) =>
            label(context, text, x + side / 2, y + side * height,
                { size: side * Math.min(size, 1.4 / text.length), align: "center", bold });
        const full = this.size >= rem(ROOM_FOR_PAGE);
        if (this.size >= rem(ROOM_FOR_NUMBER))
            label(context, String(frame), x + side * 0.06, y + side * 0.15,
                { size: side * (full ? 0.18 : 0.24), colour: "#333" });
        if (process)
            write(process.pid + (flags & this.flag.shared ? "+" : ""), down, share, true);
        if (process && full)
            write(page.toString(16).padStart(5, "0"), 0.63, 0.22, false);
    }

    drawBits(context, { status, flags }, x, y, side) {
        if (this.size < rem(ROOM_FOR_BITS))
            return;
        const flag = this.flag;
        const radius = side * (this.size < rem(ROOM_FOR_NUMBER) ? 0.14 : 0.1);
        const low = y + side - radius * 1.45;
        if (flags & (flag.referenced | flag.referencedLater))
            drawReferenced(context, x + radius * 1.5, low, radius, flags & flag.referenced);
        if (flags & (flag.dirty | flag.dirtyLater))
            drawDirty(context, x + side - radius * 1.5, low, radius, flags & flag.dirty);
        if (status === "reading" || flags & flag.writing)
            drawArrow(context, x + side / 2, low, radius * 1.25, status !== "reading");
    }

    drawOverlay(context) {
        for (const frame of this.stale)
            this.drawCell(this.base, frame);
        this.stale.clear();
        const { hand, step } = this.marks();
        const side = Math.max(this.size, rem(0.7)), inset = (this.size - side) / 2;
        const place = frame => this.corner(frame).map(at => at + inset);
        if (step.frame !== undefined && step.event !== "spare" && step.frame !== hand)
            drawRing(context, ...place(step.frame), side, [rem(0.25)]);
        if (hand !== undefined) {
            drawRing(context, ...place(hand), side, []);
            drawPointer(context, ...place(hand), side);
        }
    }

    describe(frame) {
        if (frame < 0)
            return "";
        const { status, process, page } = this.contents(frame);
        return `Frame ${frame} ${STATUS_WORDS[status]}` +
            (process ? `: page ${pageName(page)} of ${who(process)} (${process.name})` : "");
    }
}

// Leaves only a rim of the cell's colour.
function drawHollow(context, x, y, side) {
    const rim = Math.max(Math.round(side / 7), 1);
    box(context, PAPER, x + rim, y + rim, side - 2 * rim, side - 2 * rim);
}

function drawReferenced(context, x, y, radius, solid) {
    circle(context, x, y, radius * 0.9, solid ? INK : PAPER, INK);
}

function drawDirty(context, x, y, radius, solid) {
    const points = [[x + radius, y - radius], [x + radius, y + radius], [x - radius, y + radius]];
    polygon(context, points, solid ? INK : PAPER, INK);
}

function drawRing(context, x, y, side, dashes) {
    const corners = [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];
    polygon(context, corners, null, PAPER, rem(0.36));
    context.setLineDash(dashes);
    polygon(context, corners, null, INK, rem(0.2));
    context.setLineDash([]);
}

// The hand's tip, above its cell. It keeps its size, so that it can be found among small cells.
function drawPointer(context, x, y, side) {
    const tip = x + side / 2, bottom = Math.max(y + rem(0.1), rem(0.7)), reach = rem(0.5);
    polygon(context, [[tip, bottom], [tip - reach, bottom - 1.6 * reach],
        [tip + reach, bottom - 1.6 * reach]], INK, PAPER, rem(0.1));
}
