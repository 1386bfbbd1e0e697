/*
 * Regions: the ranges of an address space that a process may use, and what fills their pages.
 *
 * A space keeps them in an array, in order of address. A pointer to one is good until the array
 * next changes, and only the space's own process changes it. Nothing here sleeps or touches a page.
 */
#pragma once

#include "lib/abi/linux.h"
#include "lib/abi/vmctl.h"
#include "lib/address.h"

#include <stdbool.h>
#include <stddef.h>

#define MAX_REGIONS 65530

/* Besides enum vm_region_flag: the file was opened read-only, so mprotect can't allow writes. */
#define REGION_NEVER_WRITABLE 0x100

struct region {
    vaddr_t start, end;    /* page-aligned */
    uint16_t protection;   /* PROT_ bits */
    uint16_t flags;        /* without VM_REGION_SHARED, a write makes a private copy */
    struct object *object; /* where its pages come from; NULL for private zeros */
    uint32_t offset;       /* the object's page at `start` */
    vaddr_t zero_from;     /* where a program's data ends and its bss begins, in mid-page; or 0 */
};

struct region_list {
    struct region *array;
    uint32_t count, capacity;
    uint32_t latest; /* the one that region_find() found last, which it tries first */
};

/* Visits the regions of a space that overlap [low, high). */
#define for_each_region_in(each, space, low, high)                                                 \
    for (struct region *each = region_above(&(space)->regions, low);                               \
         each && each < (space)->regions.array + (space)->regions.count && each->start < (high);   \
         each++)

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

/* The position in the array of the first region that ends above `address`, by binary search. */
uint32_t region_position(const struct region_list *list, vaddr_t address);

static inline bool region_holds(const struct region_list *list, uint32_t position, vaddr_t address)
{
    return position < list->count && list->array[position].start <= address &&
           address < list->array[position].end;
}

/* The region that holds `address`, or NULL. */
static inline struct region *region_find(struct region_list *list, vaddr_t address)
{
    if (!region_holds(list, list->latest, address)) {
        list->latest = region_position(list, address);
        if (!region_holds(list, list->latest, address))
            return NULL;
    }
    return &list->array[list->latest];
}

/* The first region that ends above `address`, or NULL. */
struct region *region_above(const struct region_list *list, vaddr_t address);

/* Does some region hold each page of the range? Does any region hold one? */
bool regions_cover(const struct region_list *list, vaddr_t start, vaddr_t end);
bool regions_overlap(const struct region_list *list, vaddr_t start, vaddr_t end);

/* The highest free range of `size` bytes below MMAP_END, or 0. */
vaddr_t regions_find_gap(const struct region_list *list, uint32_t size);

/* Those that return bool fail only for lack of memory, and then change nothing that shows. */

/* Splits regions so that none straddles either end of the range. */
bool regions_isolate(struct region_list *list, vaddr_t start, vaddr_t end);

/* Joins neighbours in and around the range that differ in nothing but their addresses. */
void regions_merge(struct region_list *list, vaddr_t start, vaddr_t end);

/* Makes room for one regions_insert(), which then can't fail. The region's range must be free. */
bool regions_reserve(struct region_list *list);
void regions_insert(struct region_list *list, const struct region *region);

/* Removes the regions of an isolated range. */
void regions_remove(struct region_list *list, vaddr_t start, vaddr_t end);

bool regions_copy(struct region_list *empty, const struct region_list *original);
void regions_destroy(struct region_list *list);
