/*
 * Page-fault frequency (Chu and Opderbeck). While faults come close together, each adds a frame.
 * A fault that comes more than the window after the one before shows that there are frames to
 * spare, and every page that wasn't referenced between the two goes.
 */
#include "mm/policy/queue.h"

struct pff {
    struct queue pages; /* in order of last reference */
    uint64_t last_fault;
    uint64_t keep_from; /* a page last referenced before this is surplus */
};

static void insert(struct policy_run *run, struct policy_page *page)
{
    struct pff *self = run->state;

    if (run->now - self->last_fault > run->window)
        self->keep_from = self->last_fault;
    self->last_fault = run->now;
    queue_insert_timed(run, page);
}

static struct policy_page *surplus(struct policy_run *run)
{
    const struct pff *self = run->state;
    const struct policy_page *oldest = queue_hand(run);

    return oldest && oldest->time < self->keep_from ? queue_victim(run) : NULL;
}

static size_t state_size(uint32_t frames)
{
    (void)frames;
    return sizeof(struct pff);
}

const struct policy policy_pff = {
    .name = "pff",
    .summary = "grows at each fault, and drops unused pages when faults are a window apart",
    .flags = POLICY_EVERY_REFERENCE | POLICY_VARIABLE,
    .state_size = state_size,
    .start = queue_start,
    .insert = insert,
    .remove = queue_remove,
    .victim = queue_victim,
    .reference = queue_reference_timed,
    .surplus = surplus,
};
