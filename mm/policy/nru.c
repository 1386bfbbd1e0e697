/*
 * Not recently used. Each tick clears every reference bit, and the two bits put a page in a class:
 *
 *     0  not referenced, clean        2  referenced, clean
 *     1  not referenced, dirty        3  referenced, dirty
 *
 * The victim is a page of the lowest class that has any. Books draw it by lot; here it is the one
 * loaded earliest. Some lectures use the name NRU, or NUR, for the policy in clock.c instead.
 *
 * Between two ticks a page's class can only rise. So the search for a class never needs to look
 * again at a page that it has passed, and it resumes where it stopped: amortised O(1).
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

#define CLASSES 4

/* A victim that was handed back counts as the top class until a tick, so that another is tried. */
#define REFUSED(page) ((page)->word[0])

struct nru {
    struct queue queue; /* in order of loading */

    /* For each class, the last page that its search has passed, or else the queue's head. */
    struct list *passed[CLASSES];
};

static unsigned class_of(const struct policy_page *page)
{
    return REFUSED(page) ? CLASSES - 1 : 2U * page_referenced(page) + page_dirty(page);
}

static void forget(struct policy_run *run, struct policy_page *page)
{
    struct nru *self = run->state;

    for (unsigned level = 0; level < CLASSES; level++)
        if (self->passed[level] == &page->link)
            self->passed[level] = page->link.prev;
    queue_take(&self->queue, page);
}

/* The earliest page of this class or a lower one, or NULL. */
static struct policy_page *search(struct nru *self, unsigned level)
{
    for (struct list *link; (link = self->passed[level]->next) != &self->queue.pages;) {
        if (class_of(page_of(link)) <= level)
            return page_of(link);
        self->passed[level] = link;
    }
    return NULL;
}

static struct policy_page *victim(struct policy_run *run)
{
    struct policy_page *page = NULL;

    for (unsigned level = 0; !page; level++)
        page = search(run->state, level);
    page_clear_referenced(page); /* so that insert() can tell it from a new page */
    forget(run, page);
    return page;
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    REFUSED(page) = !page_referenced(page);
    queue_insert(run, page);
}

static void tick(struct policy_run *run)
{
    struct nru *self = run->state;

    list_for_each (struct policy_page, page, &self->queue.pages, link) {
        page_clear_referenced(page);
        REFUSED(page) = false;
    }
    for (unsigned level = 0; level < CLASSES; level++)
        self->passed[level] = &self->queue.pages;
}

static size_t state_size(uint32_t frames)
{
    (void)frames;
    return sizeof(struct nru);
}

static void start(struct policy_run *run)
{
    queue_start(run);
    tick(run);
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    (void)run;
    policy_note_number(note, class_of(page));
}

static const struct policy_view view = {
    .reason = "it is in the lowest class",
    .tie = "it was loaded earliest",
    .values = {"class", "2 if that frame's page is referenced, plus 1 if it is dirty"},
    .describe = describe,
};

const struct policy policy_nru = {
    .name = "nru",
    .summary = "evicts from the lowest of four classes (some lectures mean clock)",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .tick = tick,
    .view = &view,
};
