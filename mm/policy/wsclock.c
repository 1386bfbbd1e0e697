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
#include "mm/policy/view.h"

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

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    queue_describe_idle(run, page, note);
    if (page_referenced(page))
        note->reason = "every page was referenced, and the hand is back at it after a lap";
    else if (run->now + 1 - page->time > run->window && !page_dirty(page))
        note->reason = "it is the first clean page that has been idle for longer than the window";
    else
        note->reason = "the hand finds no clean page outside the window, and it is idle longest";
}

static const struct policy_view view = {
    .hand_clears_bits = true,
    .values = {"idle", "the time since that frame's page was loaded, or its bit was cleared"},
    .describe = describe,
};

const struct policy policy_wsclock = {
    .name = "wsclock",
    .summary = "clock, but looks for a clean page that has been idle for longer than the window",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert_timed,
    .remove = queue_remove,
    .victim = victim,
    .hand = queue_hand,
    .view = &view,
};
