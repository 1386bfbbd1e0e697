/*
 * Aging. Each tick shifts every page's history right and puts its reference bit in at the top:
 *
 *     history 01100000, referenced      ->  10110000
 *     history 10000000, not referenced  ->  01000000
 *
 * The victim is the page with the smallest history. A shift keeps the pages in order, and the new
 * top bit lifts all the referenced pages above all the others. So a queue in order of history stays
 * in order if a tick just sends the referenced pages to the back, and the victim is its front. The
 * order needs no search of the histories, and settles a tie in eight bits by the bits shifted out.
 *
 * A new page has no history until its first tick, and until then goes only if no page has one.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

#define HISTORY(page) ((page)->word[0]) /* for the table; the order is what picks the victim */
#define TOP_BIT       0x80U
#define NO_HISTORY    UINT32_MAX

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
        HISTORY(page_of(link)) >>= 1;
        if (page_clear_referenced(page_of(link))) {
            HISTORY(page_of(link)) |= TOP_BIT;
            list_remove(link);
            list_append(&referenced, link);
        }
    }

    /* A new page's history becomes 10000000, the least that a referenced page can have. */
    list_for_each (struct policy_page, page, &self->fresh, link) {
        page_clear_referenced(page);
        HISTORY(page) = TOP_BIT;
    }
    move_all(&self->fresh, &self->aged);
    move_all(&referenced, &self->aged);
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    HISTORY(page) = NO_HISTORY;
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

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    (void)run;
    if (HISTORY(page) == NO_HISTORY) {
        format(note->value, sizeof note->value, "new");
        note->reason = "no page has a history yet";
        return;
    }
    for (unsigned bit = 0; bit < 8; bit++)
        note->value[bit] = HISTORY(page) & TOP_BIT >> bit ? '1' : '0';
}

static const struct policy_view view = {
    .reason = "it has the smallest history",
    .tie = "the bits shifted out decide, and then the earlier load",
    .values = {"history", "that frame's reference bits at the last eight ticks, the latest first"},
    .describe = describe,
};

const struct policy policy_aging = {
    .name = "aging",
    .summary = "evicts the page with the smallest history of reference bits, shifted each tick",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .tick = tick,
    .view = &view,
};
