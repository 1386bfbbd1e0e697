#include "mm/allotment.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "lib/macros.h"
#include "lib/quantity.h"
#include "mm/evict.h"
#include "mm/pagetable.h"
#include "mm/policy/queue.h"

#define WINDOW_MS 100

/* A policy's tick may visit every frame, so with many frames it comes less often. */
#define SHORTEST_TICK  (20 * MILLISECOND)
#define TICK_PER_FRAME (10 * MICROSECOND)

struct list allotments = LIST_INIT(allotments);
struct allotment global_allotment = {.find_frame = find_frame_globally};
struct allotment unswappable = {.separate = true};

static const struct policy order_of_arrival = {.name = "unswappable",
                                               .state_size = queue_state_size,
                                               .start = queue_start,
                                               .insert = queue_insert,
                                               .remove = queue_remove,
                                               .victim = queue_victim};

static struct frame *frame_of(const struct policy_page *page)
{
    return page ? container_of(page, struct frame, policy) : NULL;
}

static void start_policy(struct allotment *allotment, const struct policy *policy, uint32_t frames,
                         void *state)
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

bool allotment_init(struct allotment *allotment, const struct policy *policy, uint32_t frames)
{
    void *state = heap_alloc_zeroed(policy->state_size(frames));

    if (!state)
        return false;
    if (!allotment->separate)
        allotment->run = (struct policy_run){
            .seed = 1, .window = WINDOW_MS, .now = MAX(global_allotment.run.now, 1)};
    allotment->limit = NO_LIMIT;
    start_policy(allotment, policy, frames, state);
    list_append(&allotments, &allotment->link);
    return true;
}

bool allotments_init(const struct policy *policy, uint32_t frames)
{
    return allotment_init(&global_allotment, policy, frames) &&
           allotment_init(&unswappable, &order_of_arrival, NO_LIMIT);
}

void allotment_restart(struct allotment *allotment, const struct policy *policy, uint32_t frames,
                       void *state)
{
    free_state(allotment);
    start_policy(allotment, policy, frames, state);
    for (uint32_t number = 0, left = allotment->count; left; number++)
        if (frame_table.frames[number].allotment == allotment) {
            policy->insert(&allotment->run, &frame_table.frames[number].policy);
            left--;
        }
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
    if (frame->allotment)
        allotment_remove(frame);
    if (allotment->count == allotment->run.frames)
        allotment = &global_allotment;
    allotment_catch_up(allotment);
    allotment->newest = frame;
    allotment->count++;
    frame->allotment = allotment;
}

void allotment_pass_on(struct frame *frame)
{
    const pte_t *user = mappings_first(frame);

    allotment_add(user ? pte_space(user)->allotment : &global_allotment, frame);
}

/* The policy has forgotten `page` already. A student's policy may be wrong, so we check it. */
static struct frame *take_from_policy(struct allotment *allotment, struct policy_page *page)
{
    struct frame *frame = container_of(page, struct frame, policy);

    if (frame_number(frame) >= frame_table.capacity || frame->allotment != allotment)
        panic("the replacement policy %s chose %s, while it holds %u pages; see mm/policy/%s.c",
              allotment->policy->name, page ? "a page that it does not hold" : "NULL",
              allotment->count, allotment->policy->name);
    frame->allotment = NULL;
    allotment->count--;
    return frame;
}

struct frame *allotment_victim(struct allotment *allotment)
{
    allotment_catch_up(allotment);
    if (!allotment->count)
        return NULL;
    return take_from_policy(allotment, allotment->policy->victim(&allotment->run));
}

struct frame *allotment_surplus(struct allotment *allotment)
{
    const struct policy *policy = allotment->policy;
    struct policy_page *page =
        allotment->count && policy->surplus ? policy->surplus(&allotment->run) : NULL;

    return page ? take_from_policy(allotment, page) : NULL;
}

struct frame *allotment_hand(const struct allotment *allotment)
{
    /* While the policy holds nothing, the newest frame is all there is. */
    if (allotment->count <= (allotment->newest != NULL))
        return allotment->policy->hand ? allotment->newest : NULL;
    return allotment->policy->hand ? frame_of(allotment->policy->hand(&allotment->run)) : NULL;
}

void allotments_tick(uint64_t now)
{
    static uint64_t next_tick;
    bool due = now >= next_tick;
    uint64_t milliseconds = now / MILLISECOND + 1;

    if (due)
        next_tick = now + MAX(SHORTEST_TICK, frame_table.count * TICK_PER_FRAME);
    list_for_each (struct allotment, allotment, &allotments, link) {
        if (allotment->separate)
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

void policy_print(const char *pattern, ...)
{
    char line[200];
    va_list arguments;

    va_start(arguments, pattern);
    size_t length = vformat(line, sizeof line, pattern, arguments);
    va_end(arguments);
    if (length && line[length - 1] == '\n')
        line[length - 1] = '\0';
    log_plain("%s", line);
}
