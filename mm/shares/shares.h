/* Local replacement: each process has an allotment of its own, and a share of the frames. */
#pragma once

#include "kernel/base/settings.h"
#include "mm/allotment.h"
#include "mm/space.h"

/* What one instruction can need: a MOVS, its source and its destination, each across two pages. */
#define MIN_SHARE 6

/* Is replacement local? Under load=pff it always is, and pff.h sets the limits instead. */
static inline bool shares_local(const struct settings *values)
{
    return values->alloc != ALLOC_GLOBAL || values->load == LOAD_PFF;
}

static inline bool shares_fixed(void)
{
    return settings.alloc != ALLOC_GLOBAL && settings.load != LOAD_PFF;
}

/* Nothing here sleeps. Those that return bool fail only for lack of memory. */

/* The frames that there are to share out. */
uint32_t shares_supply(void);

/* Gives a new space its allotment, and takes it from one that has no pages left. */
bool shares_join(struct space *space);
void shares_leave(struct space *space);

/* Moves every process, with its frames, to local or to global replacement. */
bool shares_switch(bool local);

/* Call when a process comes, goes, is suspended or resumed, or changes its size or priority. */
void shares_update(void);

/* Sets a local allotment's limit, and announces any change. */
void shares_set(struct space *space, uint32_t frames);

/* A victim from an allotment at its limit, as from evict_choose(). */
struct frame *shares_choose(struct allotment *allotment, bool may_write);
