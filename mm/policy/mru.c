/* Most recently used. In a loop, the page just used is the one that will be needed last. */
#include "mm/policy/queue.h"

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *queue = run->state;

    return queue_take(queue, page_of(queue->pages.prev));
}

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
};
