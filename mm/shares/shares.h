/*
 * Local replacement: each process has an allotment of its own, and a share of the frames. Nothing
 * here sleeps. The functions that return bool fail only for lack of memory.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/allotment.h"
#include "mm/space.h"

/* What one instruction can need: a MOVS, its source and its destination, each across two pages. */
#define MIN_SHARE 6

/* Is replacement local now? shares_switch() changes it. */
extern bool shares_local;

/*
 * Set by a load controller that sizes the shares itself, in place of alloc=. The current process
 * holds its whole share and needs a frame: may it have one more?
 */
extern bool (*shares_may_grow)(void);

static inline bool shares_are_fixed(void)
{
    return shares_local && !shares_may_grow;
}

/* The frames that there are to share out. */
uint32_t shares_supply(void);

/* The frames that are in no share: the spare ones, and those of the global allotment. */
uint32_t shares_unowned(void);

/* Under fixed shares: the share that the space would have if no process were suspended. */
uint32_t shares_least(const struct space *space);

/* Gives a new space its allotment, and takes it from one that has no pages mapped any more. */
bool shares_join(struct space *space);
void shares_leave(struct space *space);

/* Moves every process, with its frames, to local or to global replacement. */
bool shares_switch(bool local);

/* Call when a process comes, goes, is suspended or resumed, or changes its size or priority. */
void shares_update(void);

/* Sets a space's share, and announces any change. */
void shares_set(struct space *space, uint32_t frames);

/* The number of pages for which a process's own policy gets room, if it holds `count` now. */
uint32_t shares_policy_size(const struct policy *policy, uint32_t count, uint32_t frames);

/* A victim from the allotment that is furthest over its share, or else from any other. */
struct frame *shares_steal(bool may_write);
