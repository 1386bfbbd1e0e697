/*
 * Regions: the ranges of an address space that a process may use, and what fills their pages.
 *
 * A space keeps them in a list, in order of address, and also in a search tree. A pointer to one is
 * good until the regions next change, and only the space's own process changes them. Nothing here
 * sleeps or touches a page.
 */
#pragma once

#include "lib/abi/linux.h"
#include "lib/abi/vmctl.h"
#include "lib/address.h"
#include "lib/list.h"

#include <stdbool.h>
#include <stddef.h>

#define MAX_REGIONS 65530

/* Flags that programs don't see, besides those of enum vm_region_flag. */
#define REGION_NEVER_WRITABLE 0x100 /* its file was opened read-only, which binds mprotect */
#define REGION_NOT_FORKED     0x200 /* MADV_DONTFORK: a child does not get the region */
#define REGION_WIPED_BY_FORK  0x400 /* MADV_WIPEONFORK: a child gets zeros */
#define REGION_HIDDEN_FLAGS   0xff00

struct region {
    vaddr_t start, end;    /* page-aligned */
    uint16_t protection;   /* PROT_ bits */
    uint16_t flags;        /* without VM_REGION_SHARED, a write makes a private copy */
    struct object *object; /* where its pages come from; NULL for private zeros */
    uint32_t offset;       /* the object's page at `start` */
    vaddr_t zero_from;     /* where a program's data ends and its bss begins, in mid-page; or 0 */
    struct allotment *allotment; /* which its pages join; NULL for the space's */
    uint32_t placement;          /* a note for whoever finds its frames; usually 0 */

    struct list link;    /* in `in_order` */
    struct region_node { /* see region_tree.c */
        struct region *child[2];
        vaddr_t lowest, highest;
        uint32_t largest_gap;
        int height;
    } tree;
};

struct region_list {
    struct list in_order;
    struct region *root;
    struct region *latest; /* the one that region_find() found last, which it tries first */
    uint32_t count, pages;
    vaddr_t ceiling; /* the addresses above it are left for the stack */
};

/* Visits the regions of a space that overlap [low, high). */
#define for_each_region_in(each, space, low, high)                                                 \
    for (struct region *each = region_above(&(space)->regions, low); each && each->start < (high); \
         each = region_next(&(space)->regions, each))

#define for_each_region(each, space) for_each_region_in (each, space, 0, USER_END)

static inline uint32_t region_pages(const struct region *region)
{
    return (region->end - region->start) / PAGE_SIZE;
}

/* The number in the region's object of the page at `address`. */
static inline uint32_t region_index(const struct region *region, vaddr_t address)
{
    return region->offset + (address - region->start) / PAGE_SIZE;
}

/* The MMU can't refuse a read without refusing everything. */
static inline bool region_allows(const struct region *region, bool write)
{
    return write ? region->protection & PROT_WRITE : region->protection != PROT_NONE;
}

/* The first region that ends above `address`, or NULL. */
struct region *region_above(const struct region_list *list, vaddr_t address);

/* The next higher region, or NULL. */
static inline struct region *region_next(const struct region_list *list,
                                         const struct region *region)
{
    const struct list *next = region->link.next;

    return next == &list->in_order ? NULL : container_of(next, struct region, link);
}

/* The region that holds `address`, or NULL. */
static inline struct region *region_find(struct region_list *list, vaddr_t address)
{
    struct region *region = list->latest;

    if (region && region->start <= address && address < region->end)
        return region;
    region = list->latest = region_above(list, address);
    return region && region->start <= address ? region : NULL;
}

/* Does some region hold each page of the range? Does any region hold one? */
bool regions_cover(const struct region_list *list, vaddr_t start, vaddr_t end);
bool regions_overlap(const struct region_list *list, vaddr_t start, vaddr_t end);

/* The highest free range of `size` bytes below the ceiling, or 0. */
vaddr_t regions_find_gap(const struct region_list *list, uint32_t size);

/* Those that return bool fail only for lack of memory, and then change nothing that shows. */

/* Splits regions so that none straddles either end of the range. */
bool regions_isolate(struct region_list *list, vaddr_t start, vaddr_t end);

/* Joins neighbours in and around the range that differ in nothing but their addresses. */
void regions_merge(struct region_list *list, vaddr_t start, vaddr_t end);

/* Copies `model`, for regions_insert(). NULL if out of memory, or if the list is full. */
struct region *region_create(const struct region_list *list, const struct region *model);

/* The region's range must be free. It may be joined to its neighbours. */
void regions_insert(struct region_list *list, struct region *region);

/* Moves a region's ends, which must not then overlap another region. */
void region_set_range(struct region_list *list, struct region *region, vaddr_t start, vaddr_t end);

/* Removes the regions of an isolated range. */
void regions_remove(struct region_list *list, vaddr_t start, vaddr_t end);

bool regions_copy(struct region_list *empty, const struct region_list *original);
void regions_destroy(struct region_list *list);
