/*
 * A policy's view tells the simulator's table how to show the state that picks the victim, and
 * what to say when asked why a page was chosen. It has no part in the choice itself.
 */
#pragma once

#include "lib/format.h"
#include "mm/policy/queue.h"

#define POLICY_VALUE_SIZE 12 /* bytes, with the terminator */

/* What a table shows about one resident page. It arrives zeroed. */
struct policy_note {
    char value[POLICY_VALUE_SIZE]; /* such as the page's count */
    const char *reason;            /* if not NULL, it stands in for the view's `reason` */
};

/* The heading of some rows of a table, and the sentence that explains them in its key. */
struct policy_rows {
    const char *heading, *meaning;
};

/* Every member is optional. The functions are called between references, and change nothing. */
struct policy_view {
    const char *reason;    /* completes "evict page 7, because ..." */
    const char *tie;       /* completes "in the tie, ...", if another page has the same value */
    bool hand_clears_bits; /* so the reason lists the pages that lost their reference bits */

    /* The pages in the policy's order. next(run, NULL) is the first, and NULL follows the last. */
    struct policy_rows order;
    const struct policy_page *(*next)(const struct policy_run *run, const struct policy_page *page);

    /* A value for each page, and why that page would go if the next reference evicted it. */
    struct policy_rows values;
    void (*describe)(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note);

    /* One value for the whole memory, of up to POLICY_VALUE_SIZE bytes. */
    struct policy_rows overall;
    void (*describe_overall)(const struct policy_run *run, char *value);
};

/* For a view's describe(). POLICY_NEVER is shown as a dash. */
static inline void policy_note_number(struct policy_note *note, uint64_t number)
{
    format(note->value, sizeof note->value, number == POLICY_NEVER ? "-" : "%llu",
           (unsigned long long)number);
}

/* A ready-made describe(): in how many references the page is used again. Needs POLICY_FUTURE. */
static inline void policy_describe_next_use(const struct policy_run *run,
                                            const struct policy_page *page,
                                            struct policy_note *note)
{
    uint64_t next_use = page_next_use(page);

    policy_note_number(note, next_use == POLICY_NEVER ? POLICY_NEVER : next_use - run->now);
}

/* These two are for a view's next(). They walk the queue from its front, and from its back. */

static inline const struct policy_page *queue_next(const struct policy_run *run,
                                                   const struct policy_page *page)
{
    const struct list *head = &((const struct queue *)run->state)->pages;
    const struct list *link = page ? page->link.next : head->next;

    return link == head ? NULL : page_of(link);
}

static inline const struct policy_page *queue_previous(const struct policy_run *run,
                                                       const struct policy_page *page)
{
    const struct list *head = &((const struct queue *)run->state)->pages;
    const struct list *link = page ? page->link.prev : head->prev;

    return link == head ? NULL : page_of(link);
}

/* For a view's describe(): how long ago the page's `time` was. */
static inline void queue_describe_idle(const struct policy_run *run, const struct policy_page *page,
                                       struct policy_note *note)
{
    policy_note_number(note, run->now - page->time);
}
