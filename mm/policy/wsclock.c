/*
 * WSClock (Carr and Hennessy). The hand notes the time at each page whose reference bit it clears.
 * An unreferenced page whose time is more than the window ago has left the working set, and the
 * first such page that is clean goes.
 *
 * The original starts writing each old dirty page that it passes, and comes back for it. A policy
 * here does no I/O, so the search ends after one lap or LOOK unreferenced pages, and takes the one
 * that has been idle longest.
 */
#include "mm/policy/queue.h"

#define LOOK 16

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *clock = run->state;
    struct policy_page *oldest = NULL;

    for (uint32_t steps = 0, idle = 0; steps < clock->count && idle < LOOK; steps++) {
        struct policy_page *page = queue_front(clock);

        if (page_clear_referenced(page)) {
            page->time = run->now;
        } else if (run->now - page->time > run->window && !page_dirty(page)) {
            return queue_take(clock, page);
        } else {
            idle++;
            if (!oldest || page->time < oldest->time)
                oldest = page;
        }
        queue_send_back(clock, page);
    }
    return queue_take(clock, oldest ? oldest : queue_front(clock));
}

const struct policy policy_wsclock = {
    .name = "wsclock",
    .summary = "clock, but looks for a clean page that has been idle for longer than the window",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert_timed,
    .remove = queue_remove,
    .victim = victim,
    .hand = queue_hand,
};
