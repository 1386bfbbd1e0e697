/*
 * Frames that replacement may not take: those locked by mlock, and those reserved for a region
 * with its own allotment. Limits on both leave enough frames for any instruction to finish.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/space.h"

extern uint32_t locked_pages, reserved_frames;

/* How many pages all processes together may lock. */
uint32_t lock_limit(uint32_t frames);

/* Would a memory of `frames` frames have room for this many of each? */
bool lock_fits(uint32_t frames, uint32_t locked, uint32_t reserved);

/* How many pages of the range are locked. */
uint32_t lock_count(const struct space *space, vaddr_t start, vaddr_t end);

/* Locks or unlocks a range: its resident pages now, and the others as they arrive. 0 or -ENOMEM. */
int lock_range(struct space *space, vaddr_t start, vaddr_t end, bool locked);

/* The regions of an isolated range are going away. */
void lock_forget(const struct space *space, vaddr_t start, vaddr_t end);
