/*
 * Page-table entries. Only this module changes one, and it flushes the TLB itself: the MMU sets A
 * and D only when it loads an entry into the TLB, so a missed flush corrupts them silently.
 * Nothing here sleeps.
 *
 *                31             12  11  10   9       6   5       2   1   0
 *     empty     |        0        | 0 | 0 | 0 |     0                 | 0 |
 *     swapped   |      slot       | 0 | S | 0 |     0                 | 0 |
 *     resident  | physical page   | L | 0 | R |   | D | A |   | U | W | P |
 *
 * The MMU ignores bits 9 to 11, and everything if P is clear. An empty entry's page has never been
 * touched or can be found again through its region. A resident entry with P clear is hidden: it
 * keeps its frame but traps, as PROT_NONE needs.
 *
 * Each resident entry is a mapping of its frame, and is linked into the frame's list of them. The
 * links live beside the table, so mapping a page never needs memory.
 */
#pragma once

#include "mm/directory.h"
#include "mm/frame.h"

enum pte_bit {
    PTE_PRESENT = 0x001,
    PTE_WRITABLE = 0x002,
    PTE_USER = 0x004,
    PTE_ACCESSED = 0x020,
    PTE_DIRTY = 0x040,
    PTE_RESIDENT = 0x200,
    PTE_SWAPPED = 0x400,
    PTE_LOCKED = 0x800, /* by mlock */
};

static inline bool pte_has(const pte_t *pte, enum pte_bit bit)
{
    return pte->bits & bit;
}

static inline struct frame *pte_frame(const pte_t *pte)
{
    return pte_has(pte, PTE_RESIDENT) ? frame_at(page_down(pte->bits)) : NULL;
}

static inline slot_t pte_slot(const pte_t *pte)
{
    return pte_has(pte, PTE_SWAPPED) ? pte->bits >> PAGE_SHIFT : NO_SLOT;
}

static inline struct space *pte_space(const pte_t *pte)
{
    return table_of(pte)->space;
}

static inline vaddr_t pte_address(const pte_t *pte)
{
    return table_of(pte)->base + (uint32_t)(pte - table_of(pte)->entry) * PAGE_SIZE;
}

/*
 * Beside each entry is an age, which is used to estimate working sets. The core never reads it. The
 * core sets this bit in the age whenever it clears A, so that the estimate misses no reference.
 */
#define AGE_REFERENCED 0x8000

static inline uint16_t *pte_age(const pte_t *pte)
{
    return &table_of(pte)->age[pte - table_of(pte)->entry];
}

#define for_each_mapping(link, frame)                                                              \
    for (struct list *link = (frame)->mappings.next; link != &(frame)->mappings; link = link->next)

static inline pte_t *mapping_pte(const struct list *mapping)
{
    return &table_of(mapping)->entry[mapping - table_of(mapping)->mapping];
}

/* The frame's oldest mapping, whose process counts as its owner; NULL if it has none. */
static inline pte_t *mappings_first(const struct frame *frame)
{
    return frame_is_mapped(frame) ? mapping_pte(frame->mappings.next) : NULL;
}

/* Is the frame mapped by any entry but `pte`? */
static inline bool mappings_besides(const struct frame *frame, const pte_t *pte)
{
    return frame_is_mapped(frame) &&
           (frame->mappings.next != frame->mappings.prev || mappings_first(frame) != pte);
}

/* One entry */

/* Points the entry at a frame, and releases its old frame or slot. `bits` may have W and L. */
void pte_map(pte_t *pte, struct frame *frame, uint32_t bits);

/* Changes P, W, L or D of a resident entry. The frame remembers a D that is cleared. */
void pte_change(pte_t *pte, uint32_t clear, uint32_t set);

/* Empties an entry of any process, and releases its frame or slot. Its table is not freed. */
void pte_discard(pte_t *pte);

/*
 * Moves what an entry holds to an empty entry of the same space, for mremap. Processes may then
 * share a private page at different addresses, and its frame's `index` is only one of them.
 */
void pte_move(pte_t *from, pte_t *to);
extern bool ptes_moved; /* since boot; for the audit */

/* Moves A from the entry to its frame, and returns whether it was set. Not for the active space. */
static inline bool pte_collect_accessed(pte_t *pte)
{
    if (!pte_has(pte, PTE_ACCESSED))
        return false;
    pte->bits &= ~PTE_ACCESSED;
    frame_at(page_down(pte->bits))->flags |= FRAME_REFERENCED;
    return true;
}

/* All mappings of a frame */

/* The OR of their bits, and of the A and D that the frame itself remembers. */
static inline uint32_t mappings_bits(const struct frame *frame)
{
    uint32_t bits = frame->flags & (FRAME_REFERENCED | FRAME_DIRTY);

    for_each_mapping (link, frame)
        bits |= mapping_pte(link)->bits;
    return bits;
}

/* Clears A everywhere, and returns whether it was set anywhere. */
bool mappings_clear_accessed(struct frame *frame);

/* Clears D in every entry. The frame remembers it. */
void mappings_collect_dirty(struct frame *frame);

/* Removes them all. They name the frame's slot instead, if the page is private and has one. */
void mappings_evict(struct frame *frame);

/* Makes them all point at another frame, with the same bits. */
void mappings_move(struct frame *from, struct frame *to);

/* A whole space */

/* The first entry in [*address, end) that isn't empty, or NULL. Moves *address past it. */
pte_t *pagetable_next(const struct space *space, vaddr_t *address, vaddr_t end);

/* Empties the entries in [start, end), and frees tables that this leaves empty. */
void pagetable_clear(struct space *space, vaddr_t start, vaddr_t end);

/* Empties and frees every table. */
void pagetable_clear_all(struct space *space);

/* Gives `child` the same pages, with private ones read-only in both. False if out of memory. */
bool pagetable_fork(struct space *parent, struct space *child);
