// Where the replay is and what is in view. The controls change this, and the views draw it.
"use strict";

// Steps a second, and then the machine's time in one second of ours.
const SPEEDS = [
    ...[1, 4, 15, 60].map(steps => ({ steps, text: `${counted(steps, "step")} a second` })),
    ...[1e5, 1e6, 1e7, 1e8].map(time => ({ time, text: `1/${1e9 / time} speed` })),
    { time: 1e9, text: "true speed" },
    { time: 1e10, text: "10 × speed" },
];
const NARROWEST_VIEW = 1000;

class Player {
    constructor(trace, changed) {
        this.trace = trace;
        this.changed = changed;
        this.cursor = -1; // the last event that has happened
        this.time = 0;
        this.from = 0;
        this.to = trace.duration;
        this.focus = null; // the process that is singled out
        this.playing = false;
        this.owed = 0; // the part of a step that is left over from the last tick
        this.speed = this.fittingSpeed();
    }

    // A short trace is watched step by step, and a long one in about a minute at most.
    fittingSpeed() {
        if (this.trace.steps.length < 2000)
            return 1;
        const speed = SPEEDS.findIndex(({ time }) => time * 60 >= this.trace.duration);
        return speed < 0 ? SPEEDS.length - 1 : speed;
    }

    // The fault whose step came last, or NONE.
    get fault() {
        const step = latest(this.trace.faultSteps, this.cursor);
        return step === undefined ? NONE : this.trace.events.fault[step];
    }

    get atEnd() {
        return this.cursor === this.trace.length - 1;
    }

    moveTo(cursor, time) {
        this.cursor = cursor;
        this.time = time;
        const width = this.to - this.from;
        if (time < this.from || time > this.to)
            this.setView(time - width * (time < this.from ? 0.9 : 0.1), width);
        this.changed();
    }

    goToEvent(index) {
        this.moveTo(index, index < 0 ? 0 : this.trace.times[index]);
    }

    goToTime(time) {
        const within = clamp(time, 0, this.trace.duration);
        this.moveTo(this.trace.eventAt(within), within);
    }

    // To its last step, where all of it has happened.
    goToFault(fault) {
        if (fault >= 0 && fault < this.trace.faultCount)
            this.goToEvent(this.trace.faults.last[fault]);
    }

    step(count) {
        const { steps, length } = this.trace;
        const target = countWhile(steps.length, i => steps[i] <= this.cursor) - 1 + count;
        this.goToEvent(target < 0 ? -1 : target >= steps.length ? length - 1 : steps[target]);
    }

    // To the next or previous fault; of the process that is singled out, if there is one.
    stepFault(direction) {
        const fault = this.fault === NONE ? -1 : this.fault;
        const own = this.focus && this.focus.faults;
        if (!own)
            this.goToFault(fault + direction);
        else
            this.goToFault(neighbour(own, fault, direction));
    }

    stepDecision(direction) {
        const decision = neighbour(this.trace.decisions, this.cursor, direction);
        if (decision !== undefined)
            this.goToEvent(decision);
    }

    setPlaying(playing) {
        if (playing && this.atEnd)
            this.goToEvent(-1);
        this.playing = playing;
        this.changed();
    }

    setSpeed(speed) {
        this.speed = clamp(speed, 0, SPEEDS.length - 1);
        this.changed();
    }

    tick(seconds) {
        const { steps, time } = SPEEDS[this.speed];
        if (time) {
            this.goToTime(this.time + time * seconds);
        } else {
            this.owed += steps * seconds;
            if (this.owed >= 1)
                this.step(Math.floor(this.owed));
            this.owed %= 1;
        }
        if (this.atEnd)
            this.setPlaying(false);
    }

    setView(from, width) {
        const whole = this.trace.duration;
        const fitted = Math.min(Math.max(width, NARROWEST_VIEW), whole);
        this.from = clamp(from, 0, whole - fitted);
        this.to = this.from + fitted;
        this.changed();
    }

    // Afterwards `time` lies at `place`, a share of the way across the view.
    zoom(factor, time = this.time, place = 0.5) {
        const width = Math.max((this.to - this.from) * factor, NARROWEST_VIEW);
        this.setView(time - place * width, width);
    }

    setFocus(process) {
        this.focus = process || null;
        this.changed();
    }

    stepFocus(direction) {
        const choices = [null, ...this.trace.shown.filter(process => process.faults.length)];
        const place = Math.max(choices.indexOf(this.focus), 0) + direction;
        this.setFocus(choices[(place + choices.length) % choices.length]);
    }
}

// The number of a sorted list that comes just before or after `number`, or undefined.
function neighbour(list, number, direction) {
    return direction < 0 ? latest(list, number - 1) :
        list[countWhile(list.length, i => list[i] <= number)];
}
