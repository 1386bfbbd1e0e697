#include "mm/pagetable.h"

#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/swap.h"

#define USE_BITS (PTE_ACCESSED | PTE_DIRTY)

_Static_assert((int)PTE_ACCESSED == FRAME_REFERENCED && (int)PTE_DIRTY == FRAME_DIRTY,
               "A and D pass between a PTE and its frame unshifted");

/* The TLB holds only present entries, and only those of the active space. */
static inline void pte_write(pte_t *pte, uint32_t bits)
{
    bool cached = pte_has(pte, PTE_PRESENT) && pte_space(pte) == active_space;

    pte->bits = bits;
    if (cached)
        cpu_invlpg(pte_address(pte));
}

static inline struct list *pte_mapping(const pte_t *pte)
{
    return &table_of(pte)->mapping[pte - table_of(pte)->entry];
}

/* Takes a resident entry off its frame's list. What the MMU saw through it is not lost. */
static inline void unlink_mapping(pte_t *pte, struct frame *frame)
{
    frame->flags |= pte->bits & USE_BITS;
    list_remove(pte_mapping(pte));
    pte_space(pte)->resident--;
}

/* Gives up the frame that an entry held. Call it after the entry has changed. */
static inline void release_frame(const pte_t *pte, struct frame *frame)
{
    struct space *space = pte_space(pte);

    event(EVENT_UNMAP, frame_number(frame), space->pid, pte_address(pte) / PAGE_SIZE);
    if (frame->allotment->space == space)
        allotment_pass_on(frame);
    if (!frame_is_mapped(frame))
        frame_settle(frame);
}

/* The same for a slot. */
static inline void release_slot(const pte_t *pte, slot_t slot)
{
    pte_space(pte)->swapped--;
    swap_release(slot);
}

void pte_map(pte_t *pte, struct frame *frame, uint32_t bits)
{
    struct space *space = pte_space(pte);
    struct frame *old_frame = pte_frame(pte);
    slot_t old_slot = pte_slot(pte);

    if (old_frame == frame) {
        pte_change(pte, PTE_WRITABLE | PTE_LOCKED, bits | PTE_PRESENT);
        return;
    }
    if (old_frame)
        unlink_mapping(pte, old_frame);
    list_append(&frame->mappings, pte_mapping(pte));
    if (++space->resident > space->resident_peak)
        space->resident_peak = space->resident;
    pte_write(pte, frame_address(frame) | PTE_RESIDENT | PTE_USER | PTE_PRESENT | bits);
    if (old_frame)
        release_frame(pte, old_frame);
    else if (old_slot)
        release_slot(pte, old_slot);
}

void pte_change(pte_t *pte, uint32_t clear, uint32_t set)
{
    frame_at(page_down(pte->bits))->flags |= pte->bits & clear & USE_BITS;
    pte_write(pte, (pte->bits & ~clear) | set);
}

static inline void pte_clear(pte_t *pte)
{
    struct frame *frame = pte_frame(pte);

    if (frame) {
        unlink_mapping(pte, frame);
        pte_write(pte, 0);
        release_frame(pte, frame);
    } else if (pte_has(pte, PTE_SWAPPED)) {
        slot_t slot = pte_slot(pte);

        pte_write(pte, 0);
        release_slot(pte, slot);
    }
}

void pte_discard(pte_t *pte)
{
    pte_clear(pte);
    *pte_age(pte) = 0;
}

bool ptes_moved;

void pte_move(pte_t *from, pte_t *to)
{
    struct frame *frame = pte_frame(from);
    uint32_t page = pte_address(to) / PAGE_SIZE;

    if (frame) {
        list_insert_before(pte_mapping(from), pte_mapping(to));
        list_remove(pte_mapping(from));
        if (!frame->object && mappings_first(frame) == to)
            frame->index = page;
        event(EVENT_MAP, frame_number(frame), page, pte_has(from, PTE_WRITABLE));
        event(EVENT_UNMAP, frame_number(frame), pte_space(to)->pid, pte_address(from) / PAGE_SIZE);
    }
    *pte_age(to) = *pte_age(from);
    pte_write(to, from->bits);
    pte_write(from, 0);
    ptes_moved = true;
}

bool mappings_clear_accessed(struct frame *frame)
{
    bool accessed = frame->flags & FRAME_REFERENCED;

    frame->flags &= ~FRAME_REFERENCED;
    for_each_mapping (link, frame) {
        pte_t *pte = mapping_pte(link);

        if (pte_has(pte, PTE_ACCESSED)) {
            pte_write(pte, pte->bits & ~PTE_ACCESSED);
            *pte_age(pte) |= AGE_REFERENCED;
            accessed = true;
        }
    }
    return accessed;
}

void mappings_collect_dirty(struct frame *frame)
{
    for_each_mapping (link, frame)
        pte_change(mapping_pte(link), PTE_DIRTY, 0);
}

void mappings_evict(struct frame *frame)
{
    slot_t slot = frame->object ? NO_SLOT : frame->slot;
    pte_t *pte;

    while ((pte = mappings_first(frame))) {
        if (pte_has(pte, PTE_ACCESSED))
            *pte_age(pte) |= AGE_REFERENCED;
        unlink_mapping(pte, frame);
        pte_write(pte, slot ? slot << PAGE_SHIFT | PTE_SWAPPED : 0);
        if (slot) {
            swap_hold(slot);
            pte_space(pte)->swapped++;
        }
    }
}

void mappings_move(struct frame *from, struct frame *to)
{
    for (pte_t *pte; (pte = mappings_first(from));) {
        list_remove(pte_mapping(pte));
        list_append(&to->mappings, pte_mapping(pte));
        pte_write(pte, frame_address(to) | pte->bits % PAGE_SIZE);
    }
}

static vaddr_t next_table(vaddr_t address)
{
    return ((address >> TABLE_SHIFT) + 1) << TABLE_SHIFT;
}

/* The index in `table` at which a walk up to `end` stops. */
static uint32_t stop_index(const struct page_table *table, vaddr_t end)
{
    return MIN(table->end, (end - table->base) / PAGE_SIZE);
}

pte_t *pagetable_next(const struct space *space, vaddr_t *address, vaddr_t end)
{
    for (struct page_table *table; (table = directory_next(space, address, end));
         *address = next_table(*address)) {
        for (uint32_t i = MAX(table_index(*address), table->first); i < stop_index(table, end); i++)
            if (table->entry[i].bits) {
                *address = table->base + (i + 1) * PAGE_SIZE;
                return &table->entry[i];
            }
    }
    return NULL;
}

static void clear_entries(struct page_table *table, uint32_t first, uint32_t end)
{
    for (uint32_t i = first; i < end; i++)
        if (table->entry[i].bits)
            pte_clear(&table->entry[i]);
    if (first < end)
        memset(table->age + first, 0, (end - first) * sizeof *table->age);
    if (first == table->first)
        table->first = MAX(first, end);
    while (table->first < table->end && !table->entry[table->first].bits)
        table->first++;
    if (table->first == table->end)
        directory_free_table(table);
}

void pagetable_clear(struct space *space, vaddr_t start, vaddr_t end)
{
    for (struct page_table *table; (table = directory_next(space, &start, end));
         start = next_table(start))
        clear_entries(table, MAX(table_index(start), table->first), stop_index(table, end));
}

void pagetable_clear_all(struct space *space)
{
    if (space == active_space)
        directory_activate(NULL); /* one flush instead of one a page */
    while (!list_empty(&space->tables)) {
        struct page_table *table = container_of(space->tables.next, struct page_table, link);

        clear_entries(table, table->first, table->end);
    }
}

/* The caller flushes the TLB. */
static void fork_entries(struct page_table *parent, struct page_table *child)
{
    child->end = parent->end;
    for (uint32_t i = parent->first; i < parent->end; i++) {
        pte_t *pte = &parent->entry[i];
        struct frame *frame = pte_frame(pte);

        if (frame) {
            if (!frame->object)
                pte->bits &= ~PTE_WRITABLE; /* copy on write */
            list_append(&frame->mappings, &child->mapping[i]);
            child->space->resident++;
        } else if (pte_slot(pte)) {
            swap_hold(pte_slot(pte));
            child->space->swapped++;
        }
        child->entry[i].bits = pte->bits & ~(USE_BITS | PTE_LOCKED);
    }
}

bool pagetable_fork(struct space *parent, struct space *child)
{
    bool complete = true;

    list_for_each (struct page_table, table, &parent->tables, link) {
        pte_t *first = directory_entry(child, table->base + table->first * PAGE_SIZE);

        if (!first) {
            complete = false;
            break;
        }
        fork_entries(table, table_of(first));
    }
    child->resident_peak = child->resident;
    directory_activate(active_space);
    return complete;
}
