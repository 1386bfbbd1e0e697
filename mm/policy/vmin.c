/*
 * VMIN (Prieve and Fabry), the optimal policy for a variable number of frames: after a reference,
 * the page stays only if its next use is within the window. It faults exactly when the working set
 * does, but doesn't wait a window to find that a page is no longer wanted.
 *
 * A page holds its frame during its own reference, so one that isn't to stay leaves at the next.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

#define STAYS UINT64_MAX

/* Pages that are to leave wait at the front, the earlier first, with `time` saying when. */
static void reference(struct policy_run *run, struct policy_page *page)
{
    struct queue *queue = run->state;

    page->time = STAYS;
    queue_send_back(queue, page);
    if (page_next_use(page) - run->now <= run->window)
        return;

    /* With no window at all, not even the very next reference may find it. */
    page->time = run->window ? run->now + 1 : run->now;
    struct policy_page *later = queue_front(queue);
    while (later->time < page->time)
        later = page_of(later->link.next);
    if (later != page) {
        list_remove(&page->link);
        list_insert_before(&later->link, &page->link);
    }
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    queue_insert(run, page);
    reference(run, page);
}

static struct policy_page *surplus(struct policy_run *run)
{
    const struct policy_page *first = queue_hand(run);

    return first && first->time <= run->now ? queue_victim(run) : NULL;
}

static const struct policy_view view = {
    .reason = "its next use is not within the window",
    .values = {"next", "in how many references that frame's page is used again; - is never"},
    .describe = policy_describe_next_use,
};

const struct policy policy_vmin = {
    .name = "vmin",
    .summary = "holds a page only if its next use is within the window",
    .flags = POLICY_EVERY_REFERENCE | POLICY_FUTURE | POLICY_VARIABLE,
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = insert,
    .remove = queue_remove,
    .victim = queue_victim,
    .reference = reference,
    .surplus = surplus,
    .view = &view,
};
