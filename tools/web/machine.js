// One run of the kernel, from boot to power-off, and the page's end of lib/abi/link.h.
"use strict";

const PACKET_HEADER_BYTES = 3;
const TEXT_WORDS = 4;

// Turns LINK_EVENTS packets into objects such as { event: "take", t: 1200, pid: 5, frame: 3 }.
// The kinds and their fields come from the kernel's schema, so the kernel may gain new ones.
class EventDecoder {
    constructor(schema) {
        this.time = 0;
        this.kinds = schema.trimEnd().split("\n").map(line => {
            const [name, ...fields] = line.trim().split(" ");
            return { name, fields: fields.map(field => field.split(":")) };
        });
    }

    *decode(payload) {
        this.bytes = payload;
        for (this.at = 0; this.at < payload.length;) {
            const { name, fields } = this.kinds[this.number()];
            this.time += this.number();
            const event = { event: name, t: this.time, pid: this.number() };
            for (const [field, type] of fields)
                event[field] = this.value(type);
            yield event;
        }
    }

    // LEB128. A time can pass 32 bits, where JavaScript's shifts stop.
    number() {
        let number = 0, byte;
        for (let scale = 1; scale === 1 || byte & 0x80; scale *= 128) {
            byte = this.bytes[this.at++];
            number += (byte & 0x7f) * scale;
        }
        return number;
    }

    value(type) {
        if (type === "text") {
            const words = Uint32Array.from({ length: TEXT_WORDS }, () => this.number());
            return new TextDecoder().decode(words).split("\0")[0];
        }
        if (type === "bool")
            return this.number() !== 0;
        return type ? type.split("|")[this.number()] : this.number();
    }
}

// `listener` has the methods print(bytes), events(list, quiet), poweredOff(status) and
// failed(message). `quiet` is the time that has passed since the last event of all.
class Machine {
    constructor(workerAddress, images, listener) {
        this.listener = listener;
        this.state = "booting"; // then "running", then "off"
        this.typedAhead = [];
        this.unread = new Uint8Array(0); // the start of a packet whose end has not arrived
        this.worker = new Worker(workerAddress);
        this.worker.onmessage = ({ data }) => {
            listener.print(data.serial);
            listener.events(this.readPackets(data.link), data.quiet);
        };
        this.worker.onerror = ({ message }) => {
            this.stop();
            listener.failed(message);
        };
        this.worker.postMessage({ images });
    }

    stop() {
        this.state = "off";
        this.worker.onmessage = null;
        this.worker.terminate();
    }

    // Sends text to the guest's serial port, which is its terminal.
    type(text) {
        if (this.state === "booting")
            this.typedAhead.push(text);
        else if (this.state === "running")
            this.worker.postMessage({ typed: new TextEncoder().encode(text) });
    }

    // Gives the events among them.
    readPackets(arrived) {
        const bytes = new Uint8Array(this.unread.length + arrived.length), events = [];
        bytes.set(this.unread);
        bytes.set(arrived, this.unread.length);
        let at = 0;
        while (at + PACKET_HEADER_BYTES <= bytes.length) {
            const start = at + PACKET_HEADER_BYTES;
            const end = start + bytes[at + 1] + bytes[at + 2] * 256;
            if (end > bytes.length)
                break;
            this.readPacket(String.fromCharCode(bytes[at]), bytes.subarray(start, end), events);
            at = end;
        }
        this.unread = bytes.slice(at);
        return events;
    }

    readPacket(channel, payload, events) {
        if (channel === "T") { // LINK_EVENTS
            events.push(...this.decoder.decode(payload));
        } else if (channel === "D") { // LINK_SCHEMA
            this.decoder = new EventDecoder(new TextDecoder().decode(payload));
        } else if (channel === "R") { // LINK_READY
            this.state = "running";
            this.type(this.typedAhead.join(""));
        } else if (channel === "X") { // LINK_EXIT
            this.stop();
            this.listener.poweredOff(payload[0]);
        }
    }
}
