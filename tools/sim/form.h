/* Works out from its first lines how a trace is written. */
#pragma once

#include "tools/sim/columns.h"

#define RECORDING_VERSION 1

/* What the numbers are. */
enum unit {
    UNIT_UNKNOWN,
    UNIT_PAGES,
    UNIT_HEXADECIMAL, /* addresses */
    UNIT_DECIMAL,     /* addresses */
};

struct form {
    /* What the user said. A known unit is kept. */
    enum unit unit;
    bool typed; /* on the command line: a list, with no header */
    bool page_size_given;

    bool records;      /* an address and an access on each line, and not a list */
    bool numbers_only; /* a word in this list would be a mistake and not a name */
    bool recording;
    struct columns columns; /* where the records have other columns among them */
    unsigned header_lines;
    const char *data; /* where the references begin */
};

/* Fills in the form of the lines from `start` to `end`. Returns NULL, or why it can't. */
const char *form_detect(struct form *form, const char *start, const char *end);

/* Such as "hexadecimal addresses, each with its access". */
const char *form_description(const struct form *form);
