/*
 * Most frequently used, on the argument that a page with few references has only just arrived.
 * The rank is minus the count, and a tie goes against the less recently used.
 */
#include "mm/policy/heap.h"

static void insert(struct policy_run *run, struct policy_page *page)
{
    heap_add(run->state, page, -1, run->now);
}

static void reference(struct policy_run *run, struct policy_page *page)
{
    heap_update(run->state, page, heap_entry_of(run->state, page)->rank - 1, run->now);
}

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
};
