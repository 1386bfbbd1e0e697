/*
 * Working sets, estimated from the accessed bits. workingset.c derives the method.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/allotment.h"
#include "mm/space.h"

/* Frames that no active process has in its working set. They are evicted before any other. */
extern struct allotment stale_allotment;

/* A space's part of the demand for frames. A frame that several want counts only for the first. */
struct need {
    uint32_t pages;
    uint32_t core; /* of those, the ones referenced in the last quarter of the window */
};

/*
 * Brings the set up to date, for a process that has run for `ran` since its last sample, and marks
 * its frames as wanted.
 */
struct need working_set_sample(struct space *space, uint64_t ran);

/* Marks the other frames of the space's own allotment too, and returns how many that adds. */
uint32_t working_set_keep_rest(struct space *space);

/* Ends a round of samples. With `trim`, the frames that nobody marked become stale. */
void working_sets_sweep(bool trim);

/* Starts the window afresh. With `trim`, the frames that only this space maps become stale. */
void working_set_forget(struct space *space, bool trim);
