/* What the memory calls share. Ranges are page-aligned, and in the current process. */
#pragma once

#include "mm/space.h"

/* memory.c */

/* Rounds a range up to whole pages. `too_far` is the error for one that leaves user space. */
int range_end(vaddr_t start, size_t size, int too_far, vaddr_t *end);

/* Linux does what it can with a range that has holes, and then reports them with -ENOMEM. */
int report_holes(vaddr_t start, vaddr_t end);

/* lock.c */

bool any_locked(vaddr_t start, vaddr_t end);

/* May the process lock this many more pages? 0, or -EPERM if it may lock none, or -EAGAIN. */
int check_lockable(uint32_t pages);

/* These two sleep. Private pages that may be written are copied now, so that they stay put. */
void populate(vaddr_t start, vaddr_t end);
int lock_and_populate(vaddr_t start, vaddr_t end, bool on_fault);
