/* First in, first out: the page that was loaded earliest goes, however busy it is. */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static const struct policy_view view = {
    .reason = "it was loaded earliest",
    .order = {"queue", "the pages in order of loading, with the next victim on top"},
    .next = queue_next,
};

const struct policy policy_fifo = {
    .name = "fifo",
    .summary = "evicts the page that was loaded earliest",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert,
    .remove = queue_remove,
    .victim = queue_victim,
    .hand = queue_hand,
    .view = &view,
};
