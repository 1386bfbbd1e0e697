/*
 * The link between the kernel and the `faultline` command on the host.
 *
 * The kernel writes packets to QEMU's isa-debugcon device at LINK_PORT. A write stops the guest
 * until the host has room, so nothing is lost and virtual time doesn't depend on the host:
 *
 *     channel (1 byte)   length (2 bytes, little-endian)   payload
 *
 * Reading the port gives the device's `readback` byte, by which the host says what it wants.
 * Without the device, as on a PC, the kernel runs its shell on the consoles alone.
 *
 * With LINK_BATCH, the boot modules hold LINK_COMMAND_FILE: the arguments of the one command to
 * run, each followed by a zero byte. Its output and the kernel's messages then go over the link,
 * and the serial port carries only answers to LINK_WANT_INPUT. Otherwise the serial port is the
 * terminal.
 *
 * Large payloads cross a faster device (drivers/bulk.h), if the machine has one.
 */
#pragma once

#include <stdint.h>

#define LINK_PORT         0xe9
#define LINK_BULK_SLOT    0x10 /* on the PCI bus */
#define LINK_COMMAND_FILE ".command"
#define LINK_REQUEST_FILE ".request"

/* Without LINK_BATCH, this byte on the serial port shows where to print a LINK_CRASH's backtrace.
 */
#define LINK_CRASH_MARK '\0'

/* A recording rounds addresses down to blocks, and takes a system call's pages in groups. */
#define LINK_BLOCK_SIZE 64
#define LINK_STEP_PAGES 16

enum link_mode {
    LINK_PRESENT = 0xa0, /* the readback byte's high three bits */
    LINK_BATCH = 1,
    LINK_TRACE = 2,
    LINK_RECORD = 4,  /* record references, by single-stepping unless LINK_PLUGIN is set too */
    LINK_DEBUG = 8,   /* gdb is attached */
    LINK_PLUGIN = 16, /* QEMU has loaded the recording plugin, tools/record */
};

enum link_channel {
    LINK_STDOUT = 'O',
    LINK_STDERR = 'E',
    LINK_MESSAGE = 'K', /* from the kernel */
    LINK_READY = 'R',   /* empty: from now on, bytes sent to the serial port arrive */

    /*
     * A program reads its standard input. The payload is the most bytes wanted (2 bytes). The
     * host answers on the serial port with a length (2 bytes; 0 is end of file) and the bytes.
     */
    LINK_WANT_INPUT = 'I',
    LINK_WANT_BULK = 'J', /* the same, but only the length comes on the serial port */

    /* A payload has been sent to the bulk device. This one is its channel and its length. */
    LINK_BULK = 'B',

    /* For a backtrace: an address (4 bytes), the stack's bytes there, and at last the registers. */
    LINK_STACK_AT = 'A',
    LINK_STACK = 'W',
    LINK_CRASH = 'P', /* struct link_crash */

    /* Each file that the host asked for: its bytes, and then 0 or an errno (1 byte). */
    LINK_FILE_DATA = 'F',
    LINK_FILE_END = 'G',

    /* Sent once, before any event: a line "name field field..." for each kind in events.h. */
    LINK_SCHEMA = 'D',

    /*
     * Whole events, each a series of unsigned LEB128 numbers: its kind (a line of the schema,
     * from 0), nanoseconds since the event before, the pid, then one for each field, or four
     * little-endian 32-bit words for a `:text` field.
     */
    LINK_EVENTS = 'T',

    /*
     * Whole recorded references. Each is to a block of 64 bytes. Both ends keep 64 recent blocks,
     * block B in entry B % 64. A byte holds an entry in bits 0-5 and "write" in bit 6. If bit 7 is
     * set, B / 64 for the entry's new block follows in 3 little-endian bytes.
     */
    LINK_REFERENCES = 'C',
    LINK_LINES = 'L', /* whole lines of a recording, from the plugin and not from the kernel */

    LINK_STATS = 'S', /* the whole run's counters, as one JSON object */
    LINK_EXIT = 'X',  /* the status that `faultline run` ends with (1 byte); the last packet */
};

struct link_crash {
    uint32_t pid; /* 0 for the kernel itself */
    uint32_t eip, esp, ebp;
    char name[16];
};

/* The contents of LINK_REQUEST_FILE, which the host adds to the boot modules if it needs to. */
struct link_request {
    uint16_t terminals; /* bit N is set if the host's descriptor N is a terminal */
    uint16_t rows, columns;
    char files[]; /* the names of the files to send after the run, each followed by a zero byte */
};

/*
 * What the kernel tells the recording plugin. A plugin sees the address of every load, so the
 * kernel sends a signal by loading the byte at this physical address, which it uses for nothing
 * else.
 */
enum link_signal {
    LINK_RECORDED_RUNS = 0x501, /* the recorded process has been given the CPU */
    LINK_OTHER_RUNS,            /* another task has */
    LINK_RECORDED_FAULTS,       /* the instruction that ran last will be restarted */
    LINK_RECORDED_SPACE_ENDS,   /* at exec and at exit */
};

/* Exit statuses that are not the command's own. */
enum link_status {
    STATUS_BAD_OPTION = 2,
    STATUS_FAILED = 125,
    STATUS_NOT_RUNNABLE = 126,
    STATUS_NOT_FOUND = 127,
};
