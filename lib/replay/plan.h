/* The runs to make: every combination of the policies, windows and frame counts asked for. */
#pragma once

#include "lib/replay/result.h"

#include <stddef.h>

#define MAX_FRAMES     (1U << 24)
#define MAX_RUNS       100000U
#define DEFAULT_WINDOW "100"

struct request {
    const char *policies; /* such as "fifo,lru", or "all" */
    const char *frames;   /* such as "3,4" or "1-64"; variable policies do without */
    const char *windows;  /* likewise */
    const char *last;     /* if not NULL, the windows as exact numbers of references */
    uint64_t tick;        /* 0 for as many references as there are frames */
    uint64_t seed;
};

struct plan {
    struct result *runs; /* with nothing counted yet */
    uint32_t count;
    unsigned flags; /* of all its policies together */
};

/* The index in policies[] of the policy with this name or book name, or -1. */
int plan_find_policy(const char *name, size_t length);

/* Refuses a bad request. */
struct plan plan_make(const struct request *request);
