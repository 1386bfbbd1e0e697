/*
 * Belady's optimal policy: evict the page whose next use is farthest away. No policy with the same
 * frames faults less, and none that can't see the future can do this. Only pages that are never
 * used again can tie, and of those the one loaded earliest goes.
 */
#include "mm/policy/heap.h"
#include "mm/policy/view.h"

static int64_t rank(const struct policy_page *page)
{
    uint64_t next_use = page_next_use(page);

    return next_use == POLICY_NEVER ? INT64_MIN : -(int64_t)next_use;
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    heap_add(run->state, page, rank(page), run->now);
}

static void reference(struct policy_run *run, struct policy_page *page)
{
    uint64_t loaded = heap_entry_of(run->state, page)->time;

    heap_update(run->state, page, rank(page), loaded);
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    policy_describe_next_use(run, page, note);
    if (page_next_use(page) == POLICY_NEVER)
        note->reason = "it is never used again";
}

static const struct policy_view view = {
    .reason = "its next use is farthest away",
    .tie = "it was loaded earliest",
    .values = {"next", "in how many references that frame's page is used again; - is never"},
    .describe = describe,
};

const struct policy policy_opt = {
    .name = "opt",
    .summary = "evicts the page whose next use is farthest away: the fewest faults possible",
    .flags = POLICY_EVERY_REFERENCE | POLICY_FUTURE,
    .state_size = heap_state_size,
    .start = heap_start,
    .insert = insert,
    .remove = heap_remove,
    .victim = heap_victim,
    .reference = reference,
    .view = &view,
};
