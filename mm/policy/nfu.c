/*
 * Not frequently used. Each tick adds every page's reference bit to its count, and clears the bit.
 * The victim is the page with the lowest count and, among equals, the one loaded earliest.
 *
 * A count never falls. So a page that was busy long ago stays, and a new page, whose count is 0,
 * goes first. aging.c repairs both faults by shifting the counts.
 */
#include "mm/policy/heap.h"
#include "mm/policy/view.h"

/* The rank of a victim that was handed back. It is chosen last, until a tick starts it afresh. */
#define REFUSED INT64_MAX

struct nfu {
    struct list pages; /* for tick(), which can't walk the heap while it changes it */
    uint64_t loads;
};

/* The heap follows the struct nfu. */
static struct heap *heap_of(const struct policy_run *run)
{
    return (struct heap *)((struct nfu *)run->state + 1);
}

static void tick(struct policy_run *run)
{
    struct nfu *self = run->state;

    list_for_each (struct policy_page, page, &self->pages, link) {
        const struct heap_entry *entry = heap_entry_of(heap_of(run), page);
        int64_t count = (entry->rank == REFUSED ? 0 : entry->rank) + page_clear_referenced(page);

        if (count != entry->rank)
            heap_update(heap_of(run), page, count, entry->time);
    }
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    struct nfu *self = run->state;

    list_append(&self->pages, &page->link);
    heap_add(heap_of(run), page, page_referenced(page) ? 0 : REFUSED, self->loads++);
}

static void forget(struct policy_run *run, struct policy_page *page)
{
    list_remove(&page->link);
    heap_remove(&(struct policy_run){.state = heap_of(run)}, page);
}

static struct policy_page *victim(struct policy_run *run)
{
    struct policy_page *page = heap_of(run)->entries[0].page;

    page_clear_referenced(page); /* so that insert() can tell it from a new page */
    forget(run, page);
    return page;
}

static size_t state_size(uint32_t frames)
{
    return sizeof(struct nfu) + heap_state_size(frames);
}

static void start(struct policy_run *run)
{
    list_init(&((struct nfu *)run->state)->pages);
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    policy_note_number(note, (uint64_t)heap_entry_of(heap_of(run), page)->rank);
}

static const struct policy_view view = {
    .reason = "it has the lowest count",
    .tie = "it was loaded earliest",
    .values = {"count", "the ticks that found that frame's page referenced"},
    .describe = describe,
};

const struct policy policy_nfu = {
    .name = "nfu",
    .summary = "evicts the page that the fewest ticks found referenced",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .tick = tick,
    .view = &view,
};
