/*
 * Getting a frame for a page that must come in, which is step 3 of a fault. If no frame is free,
 * the policy chooses a victim, and we evict it: unmap it, and write it out if it is dirty.
 */
#pragma once

#include "mm/allotment.h"
#include "mm/space.h"

/*
 * Returns an empty frame, in the state TAKEN, for a page that will join `allotment`. Sleeps while a
 * victim is written, or while every frame is in transit. If frames and swap are both full, it has a
 * process killed. Returns NULL only if the caller itself has been killed.
 */
struct frame *frame_claim(struct allotment *allotment);

/* Global replacement: returns a spare frame if there is one, or else the policy's victim. */
struct frame *find_frame_globally(struct allotment *allotment, bool may_write);

/*
 * Asks the policy for victims until it names one that can be evicted, and takes that one out of the
 * allotment. NULL if there is none. Doesn't sleep.
 */
struct frame *evict_choose(struct allotment *allotment, bool may_write);

/*
 * Can this page be evicted now? Not if it is locked or in transit, nor if it is dirty and either
 * swap is full or `may_write` is false. Gives a dirty page its slot. Doesn't sleep.
 */
bool evict_prepare(struct frame *frame, bool may_write);

/* The first half of evict(): takes the page away from every process that maps it. Doesn't sleep. */
void evict_unmap(struct frame *victim);

/*
 * Evicts a chosen victim, and sleeps if it must be written. The frame is then empty and TAKEN. If
 * the write fails, the page keeps its frame and the result is false.
 */
bool evict(struct frame *victim);

/* Evicts the page in one particular frame, and frees the frame. False if it can't. May sleep. */
bool evict_and_free(struct frame *frame);

/* Evicts what it can of a range, and returns whether that was everything. May sleep. */
bool evict_range(const struct space *space, vaddr_t start, vaddr_t end);
