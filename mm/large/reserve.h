/*
 * The reserve: the `hugepages=N` large frames, of 4 MiB each. They are set aside at boot, because
 * later no 4 MiB of RAM would be free in one piece. They are not among the `frames`, and no policy
 * ever evicts their pages.
 *
 * So a fault can't make room for a large page. Instead mmap is promised as many frames as it may
 * need, and fails if the reserve can't promise them. Which frames they are is decided at the
 * faults.
 *
 *     |<------------------- count ------------------->|
 *     |    in use    |<------------ free ------------>|
 *                    |   promised   |    available    |
 *
 * Nothing here sleeps.
 */
#pragma once

#include "kernel/base/settings.h"
#include "lib/bitmap.h"

#define LARGE_PAGE_SIZE (4 * MIB)
#define NO_LARGE_FRAME  UINT32_MAX

struct reserve {
    paddr_t memory; /* of large frame 0 */
    uint32_t count, promised;
    struct bitmap free;
};

extern struct reserve large_reserve;

/* `memory` is a multiple of LARGE_PAGE_SIZE. */
void reserve_init(paddr_t memory, uint32_t count);

static inline uint32_t reserve_available(void)
{
    return large_reserve.free.members - large_reserve.promised;
}

static inline paddr_t large_frame_address(uint32_t frame)
{
    return large_reserve.memory + frame * LARGE_PAGE_SIZE;
}

/* With several NUMA nodes, the large frames are dealt out to them in turn. */
static inline uint32_t large_frame_node(uint32_t frame)
{
    return frame % settings.nodes;
}

/* The lowest free frame of a node, or NO_LARGE_FRAME. */
uint32_t reserve_find(uint32_t node);

/* Takes a free frame, from `node` if it has one. There must be a free frame. */
uint32_t reserve_take(uint32_t node);
void reserve_give_back(uint32_t frame);

void large_frame_zero(uint32_t frame);
void large_frame_copy(uint32_t to, uint32_t from);
