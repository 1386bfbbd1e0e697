/*
 * Last in, first out: the page that was loaded last goes. The first pages therefore stay for ever,
 * and all later ones share a single frame. That suits a long loop, and little else.
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

/* A new page goes on top. A victim that is handed back goes to the bottom, so another is tried. */
static void insert(struct policy_run *run, struct policy_page *page)
{
    struct queue *stack = run->state;

    queue_append(stack, page);
    if (!page_referenced(page))
        queue_turn_to(stack, page);
}

static struct policy_page *victim(struct policy_run *run)
{
    struct queue *stack = run->state;
    struct policy_page *top = page_of(stack->pages.prev);

    page_clear_referenced(top); /* so that insert() can tell it from a new page */
    return queue_take(stack, top);
}

static const struct policy_view view = {
    .reason = "it was loaded last",
    .order = {"stack", "the pages in order of loading, with the next victim on top"},
    .next = queue_previous,
};

const struct policy policy_lifo = {
    .name = "lifo",
    .summary = "evicts the page that was loaded last",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = insert,
    .remove = queue_remove,
    .victim = victim,
    .view = &view,
};
