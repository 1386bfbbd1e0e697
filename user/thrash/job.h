/* One process's share of a thrash run. */
#pragma once

#include "user/lib/cost.h"

#include <stdbool.h>

enum pattern {
    SEQUENTIAL,
    LOOP,
    RANDOM,
    HOT_COLD,
    PHASED
};

/* Times are nanoseconds, and 0 is "none". `burst` and `phase` count the job's running time. */
struct job {
    enum pattern pattern;
    uint32_t pages, locality; /* the hot pages, or those of one phase */
    uint32_t write_percent, seed;
    int nice;
    uint64_t touches;  /* UINT64_MAX if only the deadline ends the job */
    uint64_t deadline; /* on CLOCK_MONOTONIC */
    uint64_t compute;  /* between touches, which is... */
    uint64_t spins;    /* ...this argument to `spin` */
    uint64_t burst, pause, phase;
    int parent; /* if not 0, the job ends when this process is no longer its parent */
    bool show_progress;
};

struct outcome {
    uint64_t touches;
    struct cost cost;
};

/* Ends the process if a page doesn't hold what was last written to it. */
struct outcome job_run(const struct job *job);
