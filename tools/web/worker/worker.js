// Runs the v86 emulator in a thread of its own. The guest's clock is the host's, so if the page
// drew its picture in the same thread, the guest would lose that time.
/* eslint-env worker */
/* global V86 */
"use strict";

// From lib/abi/link.h.
const LINK_PORT = 0xe9, LINK_PRESENT = 0xa0, LINK_TRACE = 2;

const MEMORY_BYTES = 128 << 20; // as `faultline run` gives
const PIT_KILOHERTZ = 1193.182;
const CLOCK_STEP_MILLISECONDS = 1e-5;
const BATCH_MILLISECONDS = 15, LONGEST_SILENCE_MILLISECONDS = 250;

let emulator = null, batch = null, lastLinkOutput = 0;

// The guest writes one byte at a time. The page gets them in batches.
function currentBatch() {
    if (!batch) {
        batch = { serial: [], link: [] };
        setTimeout(sendBatch, BATCH_MILLISECONDS);
    }
    return batch;
}

// `quiet` is the time since the kernel's last event, in nanoseconds.
function sendBatch() {
    if (batch.link.length)
        lastLinkOutput = performance.now();
    postMessage({
        serial: new Uint8Array(batch.serial), link: new Uint8Array(batch.link),
        quiet: batch.link.length ? 0 : (performance.now() - lastLinkOutput) * 1e6,
    });
    batch = null;
}

// A browser's clock moves in steps of 0.1 ms or more. When v86 reads the same time twice it guesses
// how much has passed, and a guess that is too high makes the guest's clock run backwards
// afterwards. This clock never gives the same time twice.
function increasingClock() {
    let last = 0;
    return () => last = Math.max(performance.now(), last + CLOCK_STEP_MILLISECONDS);
}

// After its interrupt, a real timer chip goes on counting down, and v86's stops at zero. The kernel
// reads the count then to measure the CPU's clock (drivers/timer.c). Without this correction each
// late interrupt spoils a measurement, so booting can take many seconds and the clock runs slow.
function keepTimerCounting(pit) {
    const write = pit.counter_write.bind(pit), read = pit.get_counter_value.bind(pit);
    let started = 0;
    pit.counter_write = (counter, byte) => {
        write(counter, byte);
        if (counter === 0)
            started = pit.counter_start_time[0];
    };
    pit.get_counter_value = (counter, now) => counter !== 0 ? read(counter, now) :
        (pit.counter_reload[0] - Math.floor((now - started) * PIT_KILOHERTZ)) & 0xffff;
}

function boot(images) {
    emulator = new V86({
        wasm_fn: async imports => {
            imports.env.microtick = increasingClock();
            return (await WebAssembly.instantiate(images.emulator, imports)).instance.exports;
        },
        multiboot: { buffer: images.kernel },
        initrd: { buffer: images.programs },
        memory_size: MEMORY_BYTES,
        net_device: { type: "none" },
        disable_keyboard: true,
        disable_mouse: true,
        disable_speaker: true,
    });
    emulator.add_listener("serial0-output-byte", byte => currentBatch().serial.push(byte));
    emulator.add_listener("emulator-loaded", () => {
        const { io, devices } = emulator.v86.cpu;
        keepTimerCounting(devices.pit);
        io.register_read(LINK_PORT, emulator, () => LINK_PRESENT | LINK_TRACE);
        io.register_write(LINK_PORT, emulator, byte => currentBatch().link.push(byte));
        emulator.run();
        setInterval(currentBatch, LONGEST_SILENCE_MILLISECONDS); // an idle kernel sends nothing
    });
}

onmessage = ({ data }) => {
    if (data.images)
        boot(data.images);
    else
        emulator.serial_send_bytes(0, data.typed);
};

// Only a thrown error reaches the page.
onunhandledrejection = ({ reason }) => {
    throw reason;
};
