/* One run of one policy: how it was set up, and what was counted. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MAX_SAMPLES 2048

/* The frames held after every `stride`-th reference. The stride doubles when `sizes` fills. */
struct series {
    uint64_t stride;
    uint32_t count;
    uint32_t sizes[MAX_SAMPLES];
};

struct result {
    char policy[32];
    unsigned policy_index, flags;
    uint32_t frames; /* 0 for a variable policy */
    uint32_t tick, seed;
    uint64_t window;
    bool window_counts;         /* the policy's window is a stretch of references... */
    uint64_t window_references; /* ...and holds this many */

    uint64_t references, faults, writebacks, traps;
    uint64_t frame_sum; /* of the frames held after each reference */
    uint32_t peak_frames;
    struct series *series; /* or NULL */
};

/* Makes the result keep a series. */
void result_keep_series(struct result *result);

void series_add(struct series *series, uint32_t size);

/* Counts a reference, after which `resident` pages are in memory. */
static inline void result_count(struct result *result, uint32_t resident)
{
    uint32_t held = resident ? resident : 1; /* the page had a frame while it was referenced */

    result->references++;
    result->frame_sum += held;
    if (held > result->peak_frames)
        result->peak_frames = held;
    if (result->series && !(result->references & (result->series->stride - 1)))
        series_add(result->series, held);
}

/* Forgets what has been counted, at the end of the warm-up. */
void result_restart(struct result *result);

/* Such as "fifo, 3 frames: 9 faults in 12 references, 0 write-backs", with no line end. */
void result_print_counts(const struct result *result);

/* A line such as "3 hits, hit ratio 25.0%, fault rate 75.0%". */
void result_print_rates(const struct result *result);

/* One line that holds a JSON object. */
void result_print_json(const struct result *result);
