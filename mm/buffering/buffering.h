/*
 * Page buffering: the textbook's three ways to keep a fault from waiting. Plain demand paging uses
 * none of them, and by default neither do we.
 *
 *     pool=N      A daemon evicts ahead of need, to keep N frames spare. A fault takes one and
 *                 starts its read at once, while the victim's write happens behind it.
 *     reclaim=on  Those frames remember their pages, so a fault on one needs no I/O at all.
 *     cleaner=on  A daemon writes dirty pages while the device is idle, so that victims
 *                 tend to be clean.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/frame.h"

_Noreturn void pool_daemon(void);
_Noreturn void cleaner_daemon(void);

/*
 * Evicts a chosen victim before its frame is needed. With reclaim=on the frame goes to the pool,
 * and otherwise it is freed. False if the write fails. May sleep.
 */
bool evict_early(struct frame *victim);

void buffering_wake(vaddr_t address);

/* Call after the current process has been given a frame: for its page at `address`, or for a file.
 */
static inline void buffering_note_claim(vaddr_t address)
{
    if (settings.pool | settings.cleaner)
        buffering_wake(address);
}
