/*
 * Page buffering: the textbook's three ways to keep a fault from waiting. Plain demand paging uses
 * none of them, and by default neither do we.
 *
 *     pool=N      A daemon evicts ahead of need, to keep N frames spare. A fault takes one and
 *                 starts its read at once, while the victim's write happens behind it.
 *     reclaim=on  Those frames remember their pages, so a fault on one needs no I/O at all.
 *     cleaner=on  A daemon writes dirty pages while the device is idle, so victims tend to be
 * clean.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/frame.h"

_Noreturn void pool_daemon(void);
_Noreturn void cleaner_daemon(void);

/* Disposes of a frame whose page has been evicted ahead of need. */
void buffering_keep(struct frame *victim);

void pool_wake(void);
void cleaner_wake(const struct frame *victim);

static inline void buffering_note_claim(void)
{
    if (settings.pool)
        pool_wake();
}

static inline void buffering_note_eviction(const struct frame *victim)
{
    if (settings.cleaner)
        cleaner_wake(victim);
}
