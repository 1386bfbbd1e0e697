/*
 * Page-fault frequency (Chu and Opderbeck). While faults come close together, each adds a frame.
 * A fault that comes more than the window after the one before shows that there are frames to
 * spare, and every page that wasn't referenced between the two goes.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

struct pff {
    struct queue pages; /* in order of last reference */
    uint64_t last_fault;
    uint64_t gap;       /* the time between the last two faults */
    uint64_t keep_from; /* a page last referenced before this is surplus */
};

static void insert(struct policy_run *run, struct policy_page *page)
{
    struct pff *self = run->state;

    self->gap = run->now - self->last_fault;
    if (self->gap > run->window)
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

static void describe_gap(const struct policy_run *run, char *value)
{
    const struct pff *self = run->state;

    if (self->last_fault == run->now && self->gap < run->now) /* the first fault has no gap */
        format(value, POLICY_VALUE_SIZE, "%llu", (unsigned long long)self->gap);
}

static const struct policy_view view = {
    .reason = "the time between faults exceeds the window, and it was not used in that time",
    .overall = {"gap", "at a fault, the time since the fault before it"},
    .describe_overall = describe_gap,
};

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
    .view = &view,
};
