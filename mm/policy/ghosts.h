/*
 * A memory of pages that were evicted lately: a ring in order of eviction, with a hash table to
 * find a page in it. All zeros is an empty one, so only `capacity` needs setting.
 */
#pragma once

#include "mm/policy.h"

struct ghost {
    uint64_t identity;
    uint64_t time;   /* the policy's own, but not 0, which marks a page that has come back */
    uint32_t next;   /* in the same bucket. Links are an index plus 1, and 0 ends a chain */
    uint32_t bucket; /* the first link of the bucket with this index; no part of this ghost */
};

struct ghosts {
    uint32_t capacity, first, count;
    struct ghost *ring;
};

static inline uint32_t *ghosts_bucket(const struct ghosts *ghosts, uint64_t identity)
{
    uint64_t hash = identity * 0x9e3779b97f4a7c15ULL >> 32;

    return &ghosts->ring[hash * ghosts->capacity >> 32].bucket;
}

/* Forgets the page, and returns the time that was kept with it, or 0 if it wasn't known. */
static inline uint64_t ghosts_take(struct ghosts *ghosts, uint64_t identity)
{
    for (uint32_t *link = ghosts_bucket(ghosts, identity); *link;) {
        struct ghost *ghost = &ghosts->ring[*link - 1];
        uint64_t time = ghost->time;

        if (ghost->identity == identity) {
            *link = ghost->next;
            ghost->time = 0;
            return time;
        }
        link = &ghost->next;
    }
    return 0;
}

static inline const struct ghost *ghosts_oldest(const struct ghosts *ghosts)
{
    return &ghosts->ring[ghosts->first];
}

static inline void ghosts_drop_oldest(struct ghosts *ghosts)
{
    if (ghosts_oldest(ghosts)->time)
        ghosts_take(ghosts, ghosts_oldest(ghosts)->identity);
    ghosts->first = (ghosts->first + 1) % ghosts->capacity;
    ghosts->count--;
}

/* There must be room. */
static inline void ghosts_add(struct ghosts *ghosts, uint64_t identity, uint64_t time)
{
    uint32_t index = (ghosts->first + ghosts->count++) % ghosts->capacity;
    uint32_t *bucket = ghosts_bucket(ghosts, identity);

    ghosts_take(ghosts, identity); /* a host may give two pages one identity */
    ghosts->ring[index].identity = identity;
    ghosts->ring[index].time = time;
    ghosts->ring[index].next = *bucket;
    *bucket = index + 1;
}
