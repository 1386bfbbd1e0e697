/*
 * Second chance: FIFO, except that a referenced page goes to the back of the queue with its bit
 * cleared. That is clock by another name. The two differ here as they do between textbooks: this
 * one doesn't count the access that loaded a page, so a page must be used twice to be spared.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static void insert(struct policy_run *run, struct policy_page *page)
{
    page_clear_referenced(page);
    queue_insert(run, page);
}

static const struct policy_view view = {
    .hand_clears_bits = true,
    .reason = "it is the first page that the hand finds with a clear reference bit",
};

const struct policy policy_second_chance = {
    .name = "second-chance",
    .summary = "clock, but a new page's reference bit starts clear",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = insert,
    .remove = queue_remove,
    .victim = queue_sweep,
    .hand = queue_hand,
    .view = &view,
};
