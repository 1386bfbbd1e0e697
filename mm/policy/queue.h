/*
 * A queue of resident pages, which most policies are built on.
 *
 * A clock is such a queue too. Its front is the page under the hand, moving the hand on sends that
 * page to the back, and a new page joins at the back, just behind the hand, where the victim was.
 */
#pragma once

#include "mm/policy.h"

struct queue {
    struct list pages;
    uint32_t count;
};

static inline struct policy_page *page_of(const struct list *link)
{
    return container_of(link, struct policy_page, link);
}

static inline void queue_init(struct queue *queue)
{
    list_init(&queue->pages);
}

/* The front page of a queue that isn't empty. */
static inline struct policy_page *queue_front(const struct queue *queue)
{
    return page_of(queue->pages.next);
}

static inline void queue_append(struct queue *queue, struct policy_page *page)
{
    list_append(&queue->pages, &page->link);
    queue->count++;
}

/* Takes `page` out, and returns it. */
static inline struct policy_page *queue_take(struct queue *queue, struct policy_page *page)
{
    list_remove(&page->link);
    queue->count--;
    return page;
}

static inline void queue_send_back(struct queue *queue, struct policy_page *page)
{
    list_remove(&page->link);
    list_append(&queue->pages, &page->link);
}

/* Turns the clock until its hand is on `page`. */
static inline void queue_turn_to(struct queue *queue, struct policy_page *page)
{
    list_remove(&queue->pages);
    list_insert_before(&page->link, &queue->pages);
}

/* Ready-made members for a policy whose state is a struct queue, or begins with one. */

static inline size_t queue_state_size(uint32_t frames)
{
    (void)frames;
    return sizeof(struct queue);
}

static inline void queue_start(struct policy_run *run)
{
    queue_init(run->state);
}

static inline void queue_insert(struct policy_run *run, struct policy_page *page)
{
    queue_append(run->state, page);
}

static inline void queue_remove(struct policy_run *run, struct policy_page *page)
{
    queue_take(run->state, page);
}

static inline void queue_reference(struct policy_run *run, struct policy_page *page)
{
    queue_send_back(run->state, page);
}

/* The same two, for a policy that keeps in `time` when each page was last seen in use. */

static inline void queue_insert_timed(struct policy_run *run, struct policy_page *page)
{
    page->time = run->now;
    queue_insert(run, page);
}

static inline void queue_reference_timed(struct policy_run *run, struct policy_page *page)
{
    page->time = run->now;
    queue_reference(run, page);
}

static inline struct policy_page *queue_victim(struct policy_run *run)
{
    return queue_take(run->state, queue_front(run->state));
}

/* Moves the hand on, clearing reference bits, and takes the first page whose bit was clear. */
static inline struct policy_page *queue_sweep(struct policy_run *run)
{
    struct queue *clock = run->state;

    while (page_clear_referenced(queue_front(clock)))
        queue_send_back(clock, queue_front(clock));
    return queue_victim(run);
}

static inline struct policy_page *queue_hand(const struct policy_run *run)
{
    const struct queue *queue = run->state;

    return queue->count ? queue_front(queue) : NULL;
}
