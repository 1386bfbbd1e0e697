/* Some references of a trace, on their way from the reader to the simulated memories. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define BATCH_SIZE 4096

struct batch {
    unsigned count;
    bool warm;            /* these come before counting starts */
    uint64_t read_so_far; /* references, with these */
    double fraction;      /* of the file, or negative if that isn't known */
    uint64_t pages[BATCH_SIZE];
    bool writes[BATCH_SIZE];
};
