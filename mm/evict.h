/* Eviction: choosing a victim, taking it from everyone who maps it, and saving it if it is dirty.
 */
#pragma once

#include "mm/allotment.h"
#include "mm/space.h"

/*
 * The policy's first choice that can really go, taken out of the allotment; NULL if there is none.
 * Locked and busy pages can't, nor dirty ones if swap is full or `may_write` is false.
 * Doesn't sleep.
 */
struct frame *evict_choose(struct allotment *allotment, bool may_write);

/*
 * Evicts a chosen victim, sleeping if it must be written. The frame is then the caller's, to
 * forget, free or pool. If the write fails, the page keeps its frame and the result is false.
 */
bool evict(struct frame *victim);

/* Evicts a particular frame, resident or taken, and frees it. False if it can't go. May sleep. */
bool evict_and_free(struct frame *frame);

/* The same, but with reclaim=on the frame goes to the pool and remembers its page. */
bool evict_to_pool(struct frame *frame);

/* Evicts what it can of a range, and returns whether that was everything. May sleep. */
bool evict_range(const struct space *space, vaddr_t start, vaddr_t end);

/*
 * Writes out a dirty frame, and leaves it mapped. The frame must not be busy. False if swap is full
 * or the write fails. Sleeps, and the frame may have been freed by the time it returns.
 */
bool frame_clean(struct frame *frame);
