/*
 * A binary heap of resident pages, for a policy that ranks them. The victim is the page with the
 * lowest rank and, among equals, the earliest time. Every operation is O(log pages).
 */
#pragma once

#include "mm/policy.h"

#define HEAP_INDEX(page) ((page)->word[0])

struct heap_entry {
    int64_t rank;
    uint64_t time;
    struct policy_page *page;
};

struct heap {
    uint32_t count;
    struct heap_entry entries[];
};

static inline bool heap_before(const struct heap_entry *a, const struct heap_entry *b)
{
    return a->rank != b->rank ? a->rank < b->rank : a->time < b->time;
}

/* Moves the entry at `from` into the hole at `to`, and returns the new hole. */
static inline uint32_t heap_move(struct heap *heap, uint32_t to, uint32_t from)
{
    heap->entries[to] = heap->entries[from];
    HEAP_INDEX(heap->entries[to].page) = to;
    return from;
}

/* Moves a hole up or down until `entry` belongs in it. */
static inline void heap_settle(struct heap *heap, uint32_t hole, struct heap_entry entry)
{
    while (hole > 0 && heap_before(&entry, &heap->entries[(hole - 1) / 2]))
        hole = heap_move(heap, hole, (hole - 1) / 2);
    for (uint32_t child = 2 * hole + 1; child < heap->count; child = 2 * hole + 1) {
        if (child + 1 < heap->count &&
            heap_before(&heap->entries[child + 1], &heap->entries[child]))
            child++;
        if (!heap_before(&heap->entries[child], &entry))
            break;
        hole = heap_move(heap, hole, child);
    }
    heap->entries[hole] = entry;
    HEAP_INDEX(entry.page) = hole;
}

static inline void heap_add(struct heap *heap, struct policy_page *page, int64_t rank,
                            uint64_t time)
{
    heap_settle(heap, heap->count++, (struct heap_entry){rank, time, page});
}

static inline const struct heap_entry *heap_entry_of(const struct heap *heap,
                                                     const struct policy_page *page)
{
    return &heap->entries[HEAP_INDEX(page)];
}

static inline void heap_update(struct heap *heap, struct policy_page *page, int64_t rank,
                               uint64_t time)
{
    heap_settle(heap, HEAP_INDEX(page), (struct heap_entry){rank, time, page});
}

/* Ready-made members for a policy whose state is a struct heap. */

static inline size_t heap_state_size(uint32_t frames)
{
    return sizeof(struct heap) + frames * sizeof(struct heap_entry);
}

static inline void heap_start(struct policy_run *run)
{
    ((struct heap *)run->state)->count = 0;
}

static inline void heap_remove(struct policy_run *run, struct policy_page *page)
{
    struct heap *heap = run->state;

    if (HEAP_INDEX(page) != --heap->count)
        heap_settle(heap, HEAP_INDEX(page), heap->entries[heap->count]);
}

static inline struct policy_page *heap_victim(struct policy_run *run)
{
    struct policy_page *page = ((struct heap *)run->state)->entries[0].page;

    heap_remove(run, page);
    return page;
}
