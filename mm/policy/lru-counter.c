/*
 * Least recently used, by the textbook's other method. A reference copies the clock into its page's
 * counter, and a fault searches every page for the smallest. The victims are those of lru.c, but a
 * fault costs O(frames). `faultline lab cost` shows the difference.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static void reference(struct policy_run *run, struct policy_page *page)
{
    page->time = run->now;
}

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *queue = run->state;
    struct policy_page *oldest = queue_front(queue);

    list_for_each (struct policy_page, page, &queue->pages, link)
        if (page->time < oldest->time)
            oldest = page;
    return queue_take(queue, oldest);
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    (void)run;
    policy_note_number(note, page->time);
}

static const struct policy_view view = {
    .reason = "it has the smallest counter, so it is the least recently used",
    .values = {"counter", "the number of the latest reference to that frame's page"},
    .describe = describe,
};

const struct policy policy_lru_counter = {
    .name = "lru-counter",
    .summary = "lru, with a counter for each page and a search of them all at each fault",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert_timed,
    .remove = queue_remove,
    .victim = victim,
    .reference = reference,
    .view = &view,
};
