#include "mm/allotment.h"

#include "kernel/base/event.h"
#include "lib/macros.h"
#include "lib/quantity.h"
#include "mm/pagetable.h"
#include "mm/watch/watch.h"

#define WINDOW_MS 100

/* A policy's tick may visit every frame, so with many frames it comes less often. */
#define SHORTEST_TICK  (20 * MILLISECOND)
#define TICK_PER_FRAME (10 * MICROSECOND)

struct list allotments = LIST_INIT(allotments);
struct allotment global_allotment;

static struct frame *frame_of(const struct policy_page *page)
{
    return page ? container_of(page, struct frame, policy) : NULL;
}

static void start_policy(struct allotment *allotment, const struct policy *policy, void *state,
                         uint32_t frames)
{
    allotment->policy = policy;
    allotment->run.state = state;
    allotment->run.frames = frames;
    allotment->newest = NULL;
    policy->start(&allotment->run);
}

static void free_state(const struct allotment *allotment)
{
    heap_free(allotment->run.state, allotment->policy->state_size(allotment->run.frames));
}

bool allotment_init(struct allotment *allotment, struct space *space, const struct policy *policy,
                    uint32_t frames)
{
    void *state = heap_alloc_zeroed(policy->state_size(frames));

    if (!state)
        return false;
    if (!allotment->watched)
        allotment->run = (struct policy_run){
            .seed = 1, .window = WINDOW_MS, .now = MAX(global_allotment.run.now, 1)};
    allotment->space = space;
    allotment->limit = NO_LIMIT;
    start_policy(allotment, policy, state, frames);
    list_append(&allotments, &allotment->link);
    return true;
}

void allotment_destroy(struct allotment *allotment)
{
    list_remove(&allotment->link);
    free_state(allotment);
}

void allotment_catch_up(struct allotment *allotment)
{
    struct frame *frame = allotment->newest;

    allotment->newest = NULL;
    if (frame)
        allotment->policy->insert(&allotment->run, &frame->policy);
}

void allotment_remove(struct frame *frame)
{
    struct allotment *allotment = frame->allotment;

    if (!allotment)
        return;
    if (frame == allotment->newest)
        allotment->newest = NULL;
    else
        allotment->policy->remove(&allotment->run, &frame->policy);
    allotment->count--;
    frame->allotment = NULL;
}

void allotment_add(struct allotment *allotment, struct frame *frame)
{
    /* A watched region's policy has no room for a page that came without replacing another. */
    if (allotment->watched && allotment->count == allotment->limit)
        allotment = allotment->space->allotment;
    if (frame->allotment)
        allotment_remove(frame);
    allotment_catch_up(allotment);
    allotment->newest = frame;
    allotment->count++;
    frame->allotment = allotment;
}

void allotment_pass_on(struct frame *frame)
{
    const pte_t *heir = mappings_first(frame);

    allotment_add(heir ? pte_space(heir)->allotment : &global_allotment, frame);
}

/* The policy has given `page` up already. */
static struct frame *give_up(struct allotment *allotment, struct policy_page *page)
{
    struct frame *frame = frame_of(page);

    if (frame) {
        frame->allotment = NULL;
        allotment->count--;
    }
    return frame;
}

struct frame *allotment_victim(struct allotment *allotment)
{
    allotment_catch_up(allotment);
    return allotment->count ? give_up(allotment, allotment->policy->victim(&allotment->run)) : NULL;
}

struct frame *allotment_surplus(struct allotment *allotment)
{
    const struct policy *policy = allotment->policy;

    return allotment->count && policy->surplus
               ? give_up(allotment, policy->surplus(&allotment->run))
               : NULL;
}

struct frame *allotment_hand(const struct allotment *allotment)
{
    /* While the policy holds nothing, the newest frame is all there is. */
    if (allotment->count <= (allotment->newest != NULL))
        return allotment->policy->hand ? allotment->newest : NULL;
    return allotment->policy->hand ? frame_of(allotment->policy->hand(&allotment->run)) : NULL;
}

static int64_t excess(const struct allotment *allotment)
{
    return (int64_t)allotment->count - (allotment->space ? allotment->limit : 0);
}

struct allotment *allotment_fullest(void)
{
    struct allotment *fullest = NULL;

    list_for_each (struct allotment, other, &allotments, link)
        if (other->count && !other->watched && (!fullest || excess(other) > excess(fullest)))
            fullest = other;
    return fullest;
}

bool allotments_restart(const struct policy *policy, uint32_t frames)
{
    size_t size = MAX(policy->state_size(frames), 1), needed = 0, made = 0;

    /* Get all the memory first, so that failure changes nothing. */
    list_for_each (struct allotment, allotment, &allotments, link)
        needed += !allotment->watched;
    void **states = heap_alloc(needed * sizeof *states);
    while (states && made < needed && (states[made] = heap_alloc_zeroed(size)))
        made++;

    bool enough = made == needed;
    list_for_each (struct allotment, allotment, &allotments, link)
        if (enough && made && !allotment->watched) {
            free_state(allotment);
            start_policy(allotment, policy, states[--made], frames);
        }
    while (made)
        heap_free(states[--made], size);
    heap_free(states, needed * sizeof *states);

    for (uint32_t number = 0; enough && number < frame_table.capacity; number++) {
        struct frame *frame = &frame_table.frames[number];

        if (frame->allotment && !frame->allotment->watched)
            policy->insert(&frame->allotment->run, &frame->policy);
    }
    return enough;
}

void allotments_tick(uint64_t now)
{
    static uint64_t next_tick;
    bool due = now >= next_tick;
    uint64_t milliseconds = now / MILLISECOND + 1;

    if (due)
        next_tick = now + MAX(SHORTEST_TICK, frame_table.count * TICK_PER_FRAME);
    list_for_each (struct allotment, allotment, &allotments, link) {
        if (allotment->watched)
            continue;
        allotment->run.now = milliseconds;
        if (due && allotment->policy->tick)
            allotment->policy->tick(&allotment->run);
    }
}

/* What a policy may ask about a page. */

bool page_referenced(const struct policy_page *page)
{
    return mappings_bits(container_of(page, struct frame, policy)) & PTE_ACCESSED;
}

bool page_dirty(const struct policy_page *page)
{
    return mappings_bits(container_of(page, struct frame, policy)) & PTE_DIRTY;
}

bool page_clear_referenced(struct policy_page *page)
{
    struct frame *frame = container_of(page, struct frame, policy);

    if (!mappings_clear_accessed(frame))
        return false;
    event(EVENT_SPARE, frame_number(frame));
    return true;
}

uint64_t page_identity(const struct policy_page *page)
{
    const struct frame *frame = container_of(page, struct frame, policy);
    const pte_t *owner = mappings_first(frame);
    uint32_t whose = frame->object ? (uintptr_t)frame->object : owner ? pte_space(owner)->pid : 0;

    return (uint64_t)whose << 32 | frame->index;
}

uint64_t page_next_use(const struct policy_page *page)
{
    return watch_next_use(container_of(page, struct frame, policy));
}
