/*
 * Denning's working set: exactly the pages referenced in [now - window, now] are resident. The
 * queue is in order of last reference, so only its front can have fallen out of the window.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static struct policy_page *surplus(struct policy_run *run)
{
    const struct policy_page *oldest = queue_hand(run);

    return oldest && run->now - oldest->time > run->window ? queue_victim(run) : NULL;
}

static const struct policy_view view = {
    .reason = "its last reference has left the window",
    .values = {"idle", "the time since that frame's page was used; the frames are the working set"},
    .describe = queue_describe_idle,
};

const struct policy policy_ws = {
    .name = "ws",
    .summary = "holds the working set: the pages referenced within the window",
    .flags = POLICY_EVERY_REFERENCE | POLICY_VARIABLE,
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert_timed,
    .remove = queue_remove,
    .victim = queue_victim,
    .reference = queue_reference_timed,
    .surplus = surplus,
    .view = &view,
};
