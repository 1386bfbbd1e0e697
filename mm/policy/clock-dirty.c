/*
 * Clock that prefers clean pages, since evicting one costs no write. The textbook's "enhanced
 * second chance": look for a page that is neither referenced nor dirty, changing nothing; failing
 * that, make one lap as plain clock; repeat.
 *
 * Once all pages are dirty, searching the whole clock would cost O(frames) at every fault. So the
 * search goes at most LOOK pages ahead of the hand. After a search that finds nothing, the next one
 * goes half as far, down to one page. After a search that finds a page, the next goes LOOK again.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

#define LOOK 16

/* A victim that the kernel could not evict. The search skips it, or it would always be chosen. */
#define REFUSED(page) ((page)->word[0])

struct clock_dirty {
    struct queue clock;
    uint32_t reach; /* how many pages the next search may try */
};

static struct policy_page *look_for_clean(struct clock_dirty *self)
{
    uint32_t reach = self->clock.count <= LOOK ? self->clock.count : self->reach;
    struct policy_page *page = queue_front(&self->clock);

    for (; reach > 0; reach--, page = page_of(page->link.next)) {
        if (!page_dirty(page) && !page_referenced(page) && !REFUSED(page)) {
            self->reach = LOOK;
            queue_turn_to(&self->clock, page);
            return page;
        }
    }
    self->reach = (self->reach + 1) / 2;
    return NULL;
}

static struct policy_page *lap(struct queue *clock)
{
    for (uint32_t left = clock->count; left > 0; left--) {
        struct policy_page *page = queue_front(clock);

        if (!page_clear_referenced(page))
            return page;
        queue_send_back(clock, page);
    }
    return NULL;
}

static struct policy_page *victim(struct policy_run *run)
{
    struct clock_dirty *self = run->state;
    struct policy_page *page = NULL;

    while (!page) {
        page = look_for_clean(self);
        if (!page)
            page = lap(&self->clock);
    }
    return queue_take(&self->clock, page);
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    REFUSED(page) = !page_referenced(page); /* a new page has just been accessed */
    queue_insert(run, page);
}

static size_t state_size(uint32_t frames)
{
    (void)frames;
    return sizeof(struct clock_dirty);
}

static void start(struct policy_run *run)
{
    struct clock_dirty *self = run->state;

    queue_init(&self->clock);
    self->reach = LOOK;
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    (void)run;
    if (page_referenced(page) && page_dirty(page))
        note->reason = "every page was referenced, and after a lap the hand finds no clean one";
    else if (page_referenced(page))
        note->reason = "every page was referenced, and after a lap it is the first clean one";
    else if (page_dirty(page))
        note->reason = "the hand finds no page that is both unreferenced and clean, and it is the "
                       "first unreferenced one";
    else
        note->reason = "it is the first page from the hand that is unreferenced and clean";
}

static const struct policy_view view = {
    .hand_clears_bits = true,
    .describe = describe,
};

const struct policy policy_clock_dirty = {
    .name = "clock-dirty",
    .summary = "clock, but looks first for a page that is neither referenced nor dirty",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = queue_remove,
    .victim = victim,
    .hand = queue_hand,
    .view = &view,
};
