/*
 * A run is pages that lie next to each other on a device, and that one request moves. Their frames
 * can be anywhere. A frame is busy from the moment when it is added to a run until the run is done.
 */
#pragma once

#include "drivers/block.h"
#include "mm/object.h"
#include "mm/swap.h"

/* Some bytes of a device. */
struct extent {
    struct block_device *device;
    uint32_t offset, size;
};

struct run {
    struct block_request request;
    struct extent extent;
    struct task *owner;        /* whose usage counts the pages */
    struct run_waiter *waiter; /* or NULL */
    uint32_t count, room;
    void *pages[]; /* the frames' contents, in the device's order */
};

struct extent extent_of_slot(slot_t slot);
struct extent extent_of_file(const struct object *file, uint32_t index);

/* Is one of them right after the other, so that one request can move both? */
bool extents_touch(struct extent one, struct extent other);

/* An empty run with room for so many pages. NULL if out of memory. */
struct run *run_create(struct task *owner, bool write, uint32_t room);

/* Has the run room for this page, and is the page right before or right after it? */
bool run_accepts(const struct run *run, struct extent page);

void run_add(struct run *run, struct frame *frame, struct extent page);

/* These two give the run to its device, and it is freed when it is done. It may be empty. */

/* Sleeps until then. False on an I/O error. */
bool run_and_wait(struct run *run);

/* Doesn't sleep. */
void run_in_background(struct run *run);

/* Sleeps until no run is being written in the background, or the caller is killed. */
void run_await_background_writes(void);
