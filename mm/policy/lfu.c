/*
 * Least frequently used. A page's rank is its count of references since it was loaded, and a tie
 * goes against the less recently used. Counts never decay, so a page that was once busy stays.
 */
#include "mm/policy/heap.h"

static void insert(struct policy_run *run, struct policy_page *page)
{
    heap_add(run->state, page, 1, run->now);
}

static void reference(struct policy_run *run, struct policy_page *page)
{
    heap_update(run->state, page, heap_entry_of(run->state, page)->rank + 1, run->now);
}

const struct policy policy_lfu = {
    .name = "lfu",
    .summary = "evicts the page with the fewest references since its load",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = heap_state_size,
    .start = heap_start,
    .insert = insert,
    .remove = heap_remove,
    .victim = heap_victim,
    .reference = reference,
};
