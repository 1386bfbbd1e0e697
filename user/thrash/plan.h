/* A thrash run, as its command line asks for it. */
#pragma once

#include "user/thrash/job.h"

struct plan {
    unsigned processes;
    struct job *jobs; /* one for each process, with no deadline yet */
    const char *pattern;
    uint64_t duration;
    bool json;
};

struct plan plan_from_arguments(char **argv);
