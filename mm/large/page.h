/*
 * Which large page each address space has at each address. This header is for the files of
 * mm/large and for those that observe them; everyone else uses large.h.
 *
 * A directory entry with PS set maps a whole 4 MiB page, and there is no page table below it:
 *
 *     address:  | directory index: 10 |                  offset: 22 |
 *
 *                31              22         7   6   5       2   1   0
 *     entry     |   large frame    |  0  | PS | D | A |   | U | W | P |
 *
 * An entry only repeats what `struct large_space` says, so it may be cleared at any time. The next
 * fault writes it again. Nothing here sleeps.
 */
#pragma once

#include "mm/directory.h"
#include "mm/large/reserve.h"

#define LARGE_SLOTS (USER_END / LARGE_PAGE_SIZE)

struct large_page {
    uint32_t users; /* the address spaces that have it */
    uint32_t frame; /* NO_LARGE_FRAME until the first touch */
    bool promised;  /* it has no frame yet, and one is kept for it */

    /* The space to which mmap promised this private page, if that space still has it. */
    const struct space *owner;
};

struct large_space {
    struct space *space;
    struct list link; /* in `large_spaces` */

    /* By directory index. A private page that is untouched and has no promise is NULL. */
    struct large_page *pages[LARGE_SLOTS];
};

/* Only the spaces that have had a large region. */
extern struct list large_spaces;

/* Stands in a child's place for a page that its parent took back: see fault.c. */
extern struct large_page lost_page;

static inline uint32_t large_slot(vaddr_t address)
{
    return address / LARGE_PAGE_SIZE;
}

static inline bool large_page_is_filled(const struct large_page *page)
{
    return page && page->frame != NO_LARGE_FRAME;
}

/* NULL if the space has never had a large region. */
struct large_space *large_space_of(const struct space *space);

/* The same, but makes it. NULL if out of memory. */
struct large_space *large_space_make(struct space *space);

/* A page with no users, frame or promise. NULL if out of memory. */
struct large_page *large_page_create(void);

/* Puts `page`, which may be NULL, in a slot. The page that was there is freed by its last user. */
void large_page_put(struct large_space *large, uint32_t slot, struct large_page *page);

/* The slot's directory entry if it maps a large page, or else 0. */
uint32_t large_entry(const struct space *space, uint32_t slot);

/* Writes the entry and flushes the TLB. */
void large_entry_write(struct space *space, uint32_t slot, uint32_t entry);

/* Clears bits of the entry, if it maps a large page. */
void large_entry_clear(struct space *space, uint32_t slot, uint32_t bits);

#define WHOLE_ENTRY UINT32_MAX
