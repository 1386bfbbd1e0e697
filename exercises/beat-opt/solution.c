/*
 * Follow the leader. LRU, MRU and LFU each suit one kind of workload. So simulate all three on the
 * references, each in a memory of its own, and follow the one that has had the fewest faults
 * lately: the victim is a page that the leader's memory does not hold.
 *
 * A reference costs O(frames) and a fault more, which would be too much for a real system.
 */
#include "mm/policy/queue.h"

#define FAULT  1024 /* what one fault adds to a score */
#define FADING 64   /* at each reference, a score loses one part in this many */
#define STALE  2    /* MRU gives up a page that is unused for so many references for each frame */
#define AGEING 6    /* LFU's counts are halved after so many references for each frame */

enum rule {
    LRU,
    MRU,
    LFU,
    RULES
};

struct entry {
    uint64_t identity, used;
    uint32_t uses;
};

struct follower {
    struct queue resident; /* the least recently used first */
    uint32_t count[RULES], score[RULES];
    struct entry entries[]; /* `frames` for each rule */
};

static struct entry *memory_of(const struct policy_run *run, enum rule rule)
{
    return ((struct follower *)run->state)->entries + rule * run->frames;
}

static struct entry *find(const struct policy_run *run, enum rule rule, uint64_t identity)
{
    struct entry *entry = memory_of(run, rule);

    for (uint32_t left = ((struct follower *)run->state)->count[rule]; left; left--, entry++)
        if (entry->identity == identity)
            return entry;
    return NULL;
}

/* Plain MRU would keep the pages of a loop that has ended for ever. */
static bool is_stale(const struct policy_run *run, const struct entry *entry)
{
    return run->now - entry->used > STALE * run->frames;
}

static bool goes_before(const struct policy_run *run, enum rule rule, const struct entry *entry,
                        const struct entry *other)
{
    if (rule == LFU && entry->uses != other->uses)
        return entry->uses < other->uses;
    if (rule == MRU && !is_stale(run, entry) && !is_stale(run, other))
        return entry->used > other->used;
    return entry->used < other->used;
}

static struct entry *make_room(const struct policy_run *run, enum rule rule)
{
    struct follower *self = run->state;
    struct entry *memory = memory_of(run, rule), *victim = memory;

    if (self->count[rule] < run->frames)
        return &memory[self->count[rule]++];
    for (uint32_t i = 1; i < run->frames; i++)
        if (goes_before(run, rule, &memory[i], victim))
            victim = &memory[i];
    return victim;
}

static void simulate(struct policy_run *run, const struct policy_page *page)
{
    struct follower *self = run->state;

    for (enum rule rule = 0; rule < RULES; rule++) {
        struct entry *entry = find(run, rule, page_identity(page));

        self->score[rule] -= self->score[rule] / FADING;
        if (!entry) {
            self->score[rule] += FAULT;
            entry = make_room(run, rule);
            *entry = (struct entry){.identity = page_identity(page)};
        }
        entry->used = run->now;
        entry->uses += 4;
    }
    if (run->now % (AGEING * run->frames) == 0)
        for (uint32_t i = 0; i < self->count[LFU]; i++)
            memory_of(run, LFU)[i].uses /= 2;
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    simulate(run, page);
    queue_insert(run, page);
}

static void reference(struct policy_run *run, struct policy_page *page)
{
    simulate(run, page);
    queue_reference(run, page);
}

static struct policy_page *victim(struct policy_run *run)
{
    struct follower *self = run->state;
    struct policy_page *found = queue_front(&self->resident);
    const struct entry *its = NULL;
    enum rule leader = LRU;

    for (enum rule rule = 0; rule < RULES; rule++)
        if (self->score[rule] < self->score[leader])
            leader = rule;
    list_for_each (struct policy_page, page, &self->resident.pages, link) {
        const struct entry *entry = find(run, leader, page_identity(page));

        if (!entry)
            return queue_take(&self->resident, page);
        if (!its || goes_before(run, leader, entry, its)) {
            found = page;
            its = entry;
        }
    }
    return queue_take(&self->resident, found); /* the two memories agree, so evict as it would */
}

static size_t state_size(uint32_t frames)
{
    return sizeof(struct follower) + frames * sizeof(struct entry[RULES]);
}

const struct policy policy_mine = {
    .name = "mine",
    .summary = "follows whichever of lru, mru and lfu has had the fewest faults lately",
    .flags = POLICY_EVERY_REFERENCE,
    .state_size = state_size,
    .start = queue_start,
    .insert = insert,
    .remove = queue_remove,
    .victim = victim,
    .reference = reference,
};
