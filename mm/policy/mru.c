/* Most recently used. In a loop, the page just used is the one that will be needed last. */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *queue = run->state;

    return queue_take(queue, page_of(queue->pages.prev));
}

static const struct policy_view view = {
    .reason = "it is the most recently used, on top of the stack",
    .order = {"stack", "the pages in order of use, with the most recent on top"},
    .next = queue_previous,
};

const struct policy policy_mru = {
    .name = "mru",
    .summary = "evicts the most recently referenced page",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert,
    .remove = queue_remove,
    .victim = victim,
    .reference = queue_reference,
    .view = &view,
};
