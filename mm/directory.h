/*
 * The two-level structure that the MMU walks: a page directory for each address space, and page
 * tables made as pages are touched. mm/pagetable.h looks after what the entries hold.
 *
 *     address:  | directory index: 10 | table index: 10 | offset: 12 |
 *
 * Nothing here sleeps. Only a space's own process frees its tables, so a pointer to one of its
 * entries stays good while it sleeps.
 */
#pragma once

#include "kernel/base/heap.h"
#include "mm/space.h"

#define TABLE_ENTRIES 1024
#define TABLE_SHIFT   22

/* A directory entry with this bit, PS, maps 4 MiB by itself. It has no table, so walks skip it. */
#define PDE_LARGE 0x80

typedef struct {
    uint32_t bits;
} pte_t;

/* One heap block, so that the table can be found from the address of anything in it. */
struct page_table {
    pte_t entry[TABLE_ENTRIES];         /* the page that the MMU reads */
    struct list mapping[TABLE_ENTRIES]; /* a resident entry's link in its frame's `mappings` */
    uint16_t age[TABLE_ENTRIES];        /* see pte_age() in pagetable.h */
    struct space *space;
    struct list link;    /* in the space's `tables` */
    vaddr_t base;        /* the address that entry[0] translates */
    uint32_t first, end; /* entries outside this range are empty */
};

_Static_assert(sizeof(struct page_table) <= HEAP_BLOCK, "a table fits one block");

/* The space in CR3, or NULL. A kernel daemon runs in whichever was there before it. */
extern struct space *active_space;

static inline struct page_table *table_of(const void *part)
{
    return (struct page_table *)((uintptr_t)part & ~(HEAP_BLOCK - 1));
}

static inline uint32_t table_index(vaddr_t address)
{
    return address / PAGE_SIZE % TABLE_ENTRIES;
}

/* PS is the sign bit of the entry's low byte, so one comparison rules out both it and 0. */
static inline bool pde_has_table(uint32_t pde)
{
    return (int8_t)pde > 0;
}

static inline struct page_table *directory_table(const struct space *space, vaddr_t address)
{
    uint32_t pde = space->directory[address >> TABLE_SHIFT];

    return pde_has_table(pde) ? kernel_address(page_down(pde)) : NULL;
}

/* False if out of memory. */
bool directory_create(struct space *space);

/* The space must have no tables left. */
void directory_destroy(struct space *space);

/* Loads CR3, which also flushes the TLB. NULL leaves only the kernel mapped. */
void directory_activate(struct space *space);

/* A table starts empty, and must be empty again to be freed. NULL if out of memory. */
struct page_table *directory_create_table(struct space *space, vaddr_t address);
void directory_free_table(struct page_table *table);

/* The first table that translates any of [*address, end), or NULL. Moves *address up to it. */
struct page_table *directory_next(const struct space *space, vaddr_t *address, vaddr_t end);

/* The entry for a user address, or NULL if it has no table. */
pte_t *directory_find(const struct space *space, vaddr_t address);

/* The same for an entry about to be filled: makes the table, and is NULL if out of memory. */
static inline pte_t *directory_entry(struct space *space, vaddr_t address)
{
    struct page_table *table = directory_table(space, address);
    uint32_t index = table_index(address);

    if (!table && !(table = directory_create_table(space, address)))
        return NULL;
    if (index < table->first)
        table->first = index;
    if (index >= table->end)
        table->end = index + 1;
    return &table->entry[index];
}
