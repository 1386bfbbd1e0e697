/*
 * Large pages: regions that MAP_HUGETLB makes of 4 MiB pages. One fault, one directory entry and
 * one TLB entry then do the work of 1024, and no page table is needed. The price is internal
 * fragmentation, because touching one byte takes 4 MiB.
 *
 * Such a region has the flag VM_REGION_LARGE, and both its ends are multiples of 4 MiB. To the core
 * it is a region that is never touched: its faults come here instead, from kernel/process/trap.c.
 *
 * Only large_fault() sleeps. The functions that return int give 0 or a negative errno.
 */
#pragma once

#include "mm/fault.h"
#include "mm/large/reserve.h"
#include "mm/space.h"

static inline bool region_is_large(const struct region *region)
{
    return region && region->flags & VM_REGION_LARGE;
}

static inline uint32_t region_page_size(const struct region *region)
{
    return region_is_large(region) ? LARGE_PAGE_SIZE : PAGE_SIZE;
}

static inline bool large_holds(struct space *space, vaddr_t address)
{
    return region_is_large(region_find(&space->regions, address));
}

/* Handles a fault in a large region. A new page is taken from NUMA node `node` if possible. */
enum fault_outcome large_fault(struct trap_frame *trap, uint32_t node);

/* Regions */

/* As space_map(). With `promise`, it fails unless the reserve can promise a frame for each page. */
int large_map(struct space *space, const struct region *model, bool promise);

/* Is either end of the range in the middle of a large page? Then the range must not be changed. */
bool large_would_split(struct space *space, vaddr_t start, vaddr_t end);

/* Call after regions are unmapped, replaced or protected. Makes the large pages agree with them. */
void large_update(struct space *space);

/* Moves a large region's range to `to`, in place of whatever is there. The two must not overlap. */
int large_relocate(struct space *space, vaddr_t start, vaddr_t end, vaddr_t to);

/* Empties the large pages that lie wholly in the range. A shared one is only unmapped, unless
 * `shared_too`. */
void large_discard(struct space *space, vaddr_t start, vaddr_t end, bool shared_too);

/* Gives a new child its parent's large pages. False if out of memory. */
bool large_fork(struct space *parent, struct space *child);

/* The space is about to be destroyed. */
void large_leave(struct space *space);

/* Pages */

struct large_status {
    uint32_t frame; /* NO_LARGE_FRAME if the page has not been filled, or is not a large one */
    uint32_t users;
    uint32_t entry; /* as the MMU sees it */
};

struct large_status large_status(const struct space *space, vaddr_t address);

/* How many filled large pages the range has. */
uint32_t large_count(const struct space *space, vaddr_t start, vaddr_t end);

/* How much of the range is in large regions, in 4 KiB pages. */
uint32_t large_size_in(const struct space *space, vaddr_t start, vaddr_t end);

static inline uint32_t large_size(const struct space *space)
{
    return large_size_in(space, 0, USER_END);
}

/* Moves a filled page to a frame of another NUMA node. False if that node has none free. */
bool large_migrate(const struct space *space, vaddr_t address, uint32_t node);

/* For the recorder: makes the page trap again, and returns whether it has been written to. */
bool large_hide(struct space *space, vaddr_t address);

/* Undoes that, if it is all that stopped this access. */
bool large_reveal(struct space *space, vaddr_t address, bool write);
