/* Changing `frames` and `policy` while the system runs. These return NULL, or why they can't. */
#pragma once

#include "mm/frame.h"

/* Evicts or moves the pages in the frames that go, so it may sleep. */
const char *frames_resize(uint32_t count);

/* Starts `policy` afresh, with room for `frames`, in the global allotment and in every share. */
const char *policy_change(const struct policy *policy, uint32_t frames);

/*
 * Moves a resident page, with all its mappings, into an empty frame that is TAKEN, and frees the
 * old frame. That one must not be held. Doesn't sleep.
 */
void frame_move(struct frame *from, struct frame *to);
