/*
 * Aging. Each tick shifts every page's history right and puts its reference bit in at the top:
 *
 *     history 01100000, referenced      ->  10110000
 *     history 10000000, not referenced  ->  01000000
 *
 * The victim is the page with the smallest history. A shift keeps the pages in order, and the new
 * top bit lifts all the referenced pages above all the others. So a queue in order of history stays
 * in order if a tick just sends the referenced pages to the back, and the victim is its front. The
 * order stands in for the counters, and settles a tie in eight bits by the bits shifted out.
 *
 * A new page has no history until its first tick, and until then goes only if no page has one.
 */
#include "mm/policy/queue.h"

struct aging {
    struct list aged;  /* smallest history first */
    struct list fresh; /* loaded since the last tick, earliest first */
};

static void move_all(struct list *from, struct list *to)
{
    while (!list_empty(from)) {
        struct list *link = from->next;

        list_remove(link);
        list_append(to, link);
    }
}

static void tick(struct policy_run *run)
{
    struct aging *self = run->state;
    struct list referenced = LIST_INIT(referenced);

    for (struct list *link = self->aged.next, *next; link != &self->aged; link = next) {
        next = link->next;
        if (page_clear_referenced(page_of(link))) {
            list_remove(link);
            list_append(&referenced, link);
        }
    }

    /* A new page's history becomes 10000000, the least that a referenced page can have. */
    list_for_each (struct policy_page, page, &self->fresh, link)
        page_clear_referenced(page);
    move_all(&self->fresh, &self->aged);
    move_all(&referenced, &self->aged);
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    list_append(&((struct aging *)run->state)->fresh, &page->link);
}

static void forget(struct policy_run *run, struct policy_page *page)
{
    (void)run;
    list_remove(&page->link);
}

static struct policy_page *victim(struct policy_run *run)
{
    struct aging *self = run->state;
    struct list *first = list_empty(&self->aged) ? self->fresh.next : self->aged.next;

    list_remove(first);
    return page_of(first);
}

static size_t state_size(uint32_t frames)
{
    (void)frames;
    return sizeof(struct aging);
}

static void start(struct policy_run *run)
{
    struct aging *self = run->state;

    list_init(&self->aged);
    list_init(&self->fresh);
}

const struct policy policy_aging = {
    .name = "aging",
    .summary = "evicts the page with the smallest history of reference bits, shifted each tick",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .tick = tick,
};
