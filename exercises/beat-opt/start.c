/* Your policy. It starts as FIFO, and README.md says what it must beat. */
#include "mm/policy/queue.h"

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *queue = run->state;

    return queue_take(queue, queue_front(queue));
}

const struct policy policy_mine = {
    .name = "mine",
    .summary = "my own policy",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert,
    .remove = queue_remove,
    .victim = victim,
};
