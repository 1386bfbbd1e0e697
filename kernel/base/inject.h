/* Failures on demand, so that tests can reach the code that handles them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Every `period`-th attempt fails, or none if it is 0. */
struct injection {
    uint32_t period, attempts;
};

extern struct injection failing_allocations, failing_reads, failing_writes;

static inline bool inject_failure(struct injection *injection)
{
    return injection->period && ++injection->attempts % injection->period == 0;
}
