/*
 * Most frequently used, on the argument that a page with few references has only just arrived.
 * The rank is minus the count, and a tie goes against the less recently used.
 */
#include "mm/policy/heap.h"
#include "mm/policy/view.h"

static void insert(struct policy_run *run, struct policy_page *page)
{
    heap_add(run->state, page, -1, run->now);
}

static void reference(struct policy_run *run, struct policy_page *page)
{
    heap_update(run->state, page, heap_entry_of(run->state, page)->rank - 1, run->now);
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    policy_note_number(note, (uint64_t)-heap_entry_of(run->state, page)->rank);
}

static const struct policy_view view = {
    .reason = "it has the most references since its load",
    .tie = "it is the least recently used",
    .values = {"count", "the references to that frame's page since its load"},
    .describe = describe,
};

const struct policy policy_mfu = {
    .name = "mfu",
    .summary = "evicts the page with the most references since its load",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = heap_state_size,
    .start = heap_start,
    .insert = insert,
    .remove = heap_remove,
    .victim = heap_victim,
    .reference = reference,
    .view = &view,
};
