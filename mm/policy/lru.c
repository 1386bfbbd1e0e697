/* Least recently used. Each reference sends its page to the back, so the front is the victim. */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static const struct policy_view view = {
    .reason = "it is the least recently used, at the bottom of the stack",
    .order = {"stack", "the pages in order of use, with the most recent on top"},
    .next = queue_previous,
};

const struct policy policy_lru = {
    .name = "lru",
    .summary = "evicts the least recently referenced page",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert,
    .remove = queue_remove,
    .victim = queue_victim,
    .reference = queue_reference,
    .view = &view,
};
