/*
 * Address spaces: a process's regions, and the page tables that say where their pages are now.
 *
 * `exec` and `mmap` only record a region. Each page is loaded at its first fault.
 *
 * Ranges are page-aligned and within user space. Nothing here sleeps. The functions that return
 * int give 0 or a negative errno, and change nothing on an error.
 */
#pragma once

#include "lib/list.h"
#include "mm/region.h"

struct space {
    uint32_t *directory;
    struct list tables;
    struct region_list regions;
    struct allotment *allotment; /* which its pages join */
    uint32_t pid;
    uint32_t resident, resident_peak, swapped, table_count;
    uint32_t fault_signature, fault_repeats; /* mm/progress.h */
    vaddr_t heap_start, heap_end; /* heap_end is the program break, and may be in mid-page */
    vaddr_t stack_limit;          /* the lowest address to which the stack may grow */
    uint32_t size_peak;           /* in pages, as of when it last shrank */
    uint32_t size_limit;          /* in pages */
    uint8_t future_locking;       /* the flags of an mlockall that had MCL_FUTURE, or 0 */
};

/* An empty space, or a copy-on-write copy of one. NULL if out of memory. */
struct space *space_create(uint32_t pid);
struct space *space_fork(struct space *parent, uint32_t pid);
void space_destroy(struct space *space);

/* The pages in all its regions. */
static inline uint32_t space_size(const struct space *space)
{
    return space->regions.pages;
}

/* Sets the limits of setrlimit, in bytes. Nothing that is already mapped goes away. */
void space_set_limits(struct space *space, uint32_t stack_size, uint32_t size);

static inline bool space_may_grow(const struct space *space, uint32_t pages)
{
    return space_size(space) + pages <= space->size_limit;
}

/* Extends the stack down to an address that no region holds. NULL if that is out of its reach. */
struct region *space_grow_stack(struct space *space, vaddr_t address);

/* The region that holds `address`, after growing the stack if need be; or NULL. */
static inline struct region *space_region(struct space *space, vaddr_t address)
{
    struct region *region = region_find(&space->regions, address);

    return region ? region : space_grow_stack(space, address);
}

/* Adds a region, in place of whatever was in its range. */
int space_map(struct space *space, const struct region *model);
int space_unmap(struct space *space, vaddr_t start, vaddr_t end);
int space_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection);
int space_set_flags(struct space *space, vaddr_t start, vaddr_t end, uint16_t clear, uint16_t set);

/* Moves the program break if it can, and returns where the break then is. */
vaddr_t space_set_break(struct space *space, vaddr_t wanted);
