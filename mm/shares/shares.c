/*
 * Under global replacement a process that faults often takes frames from all the others. Under
 * local replacement it has a share, and once it holds that many frames it replaces its own pages,
 * so its thrashing takes no frames from others. Each process gets frames in proportion to a weight:
 *
 *     alloc=equal          1             93 frames among 5 processes: 18 each, and 3 stay free
 *     alloc=proportional   its size      62 frames for 10 and 127 pages: 4 and 57
 *     alloc=priority       its claim on the CPU
 *
 * A share below MIN_SHARE is raised to it, and the others divide what is left, so the second
 * example really gives 6 and 56. A suspended process gets nothing.
 *
 * A new share moves no page. A process over its limit loses frames as others come to need them.
 */
#include "mm/shares/shares.h"

#include "kernel/base/event.h"
#include "lib/apportion.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/large/large.h"
#include "mm/lock.h"
#include "mm/pagetable.h"

#define SMALLEST_POLICY_SIZE 16

/* Once made, it lasts as long as its space, because a sleeping fault may be using the allotment. */
struct share {
    struct allotment allotment;
    uint32_t announced; /* its limit, at the last event */
    uint32_t least;     /* see shares_least() */
    uint32_t size;      /* of the space, when the shares were last worked out */
};

bool shares_local;
bool (*shares_may_grow)(void);

#define for_each_space_owner(each)                                                                 \
    list_for_each (struct task, each, &all_tasks, all)                                             \
        if (each->space)

static struct share *share_of(const struct allotment *allotment)
{
    return container_of(allotment, struct share, allotment);
}

/* Working out the shares */

uint32_t shares_supply(void)
{
    uint32_t frames = frame_table.count - reserved_frames;

    return frames - MIN(settings.pool, frames / 2);
}

uint32_t shares_unowned(void)
{
    return frames_spare() + global_allotment.count;
}

uint32_t shares_least(const struct space *space)
{
    return share_of(space->allotment)->least;
}

void shares_set(struct space *space, uint32_t frames)
{
    struct share *share = share_of(space->allotment);

    if (share->announced != frames)
        event(EVENT_ALLOT, space->pid, frames);
    share->announced = share->allotment.limit = frames;
}

static uint32_t weight_of(const struct task *task)
{
    if (settings.alloc == ALLOC_PROPORTIONAL)
        return MAX(space_size(task->space) - large_size(task->space), 1);
    return settings.alloc == ALLOC_PRIORITY ? sched_weight(task) : 1;
}

/* Returns the shares in the order of `all_tasks`. They are good until the next call. */
static const uint32_t *divide(bool with_suspended)
{
    static uint32_t shares[MAX_TASKS];
    uint32_t count = 0;

    for_each_space_owner (task)
        if (with_suspended || !task->suspended)
            shares[count++] = weight_of(task);
    apportion(shares_supply(), MIN_SHARE, shares, shares, count);
    return shares;
}

void shares_update(void)
{
    if (!shares_are_fixed())
        return;

    const uint32_t *next = divide(true);
    for_each_space_owner (task) {
        share_of(task->space->allotment)->least = *next++;
        share_of(task->space->allotment)->size = space_size(task->space);
    }
    next = divide(false);
    for_each_space_owner (task)
        shares_set(task->space, task->suspended ? 0 : *next++);
}

/* Finding a frame */

static int64_t excess(const struct allotment *allotment)
{
    return (int64_t)allotment->count - (allotment->space ? allotment->limit : 0);
}

/* Frames that are in no share go first, then those beyond a share, and then the largest share's. */
static bool is_fuller(const struct allotment *one, const struct allotment *other)
{
    return excess(one) != excess(other) ? excess(one) > excess(other) : one->count > other->count;
}

struct frame *shares_steal(bool may_write)
{
    struct allotment *fullest = &global_allotment;

    list_for_each (struct allotment, other, &allotments, link)
        if (other->count && !other->separate && (!fullest->count || is_fuller(other, fullest)))
            fullest = other;

    struct frame *victim = evict_choose(fullest, may_write);
    list_for_each (struct allotment, other, &allotments, link)
        if (!victim && other != fullest && !other->separate)
            victim = evict_choose(other, may_write);
    return victim;
}

static struct frame *find_frame_anywhere(struct allotment *allotment, bool may_write)
{
    return frames_spare() ? frame_take_spare() : shares_steal(may_write);
}

/* Another process that has used the frame, and has room for it in its share. */
static struct space *other_user(const struct frame *frame, const struct space *owner)
{
    for_each_mapping (link, frame) {
        const pte_t *pte = mapping_pte(link);
        struct space *space = pte_space(pte);

        if (space != owner && *pte_age(pte) && space->allotment->count < space->allotment->limit)
            return space;
    }
    return NULL;
}

/* Evicting a shared page would make another process fault. Giving it away makes room as well. */
static struct frame *choose_own_victim(struct allotment *own, bool may_write)
{
    struct frame *victim = evict_choose(own, may_write);
    const struct space *other = victim ? other_user(victim, own->space) : NULL;

    if (other)
        allotment_add(other->allotment, victim);
    return other ? NULL : victim;
}

/* Some policies need memory for each page. Each process pays only for about the pages that it has.
 */
uint32_t shares_policy_size(const struct policy *policy, uint32_t count, uint32_t frames)
{
    if (policy->state_size(SMALLEST_POLICY_SIZE) == policy->state_size(frames))
        return MAX(count, frames);
    return MAX(count, MIN(MAX(2 * count, SMALLEST_POLICY_SIZE), frames));
}

static void enlarge_policy(struct allotment *own)
{
    uint32_t frames = shares_policy_size(own->policy, own->count, global_allotment.run.frames);
    void *state =
        frames > own->run.frames ? heap_alloc_zeroed(own->policy->state_size(frames)) : NULL;

    if (state)
        allotment_restart(own, own->policy, frames, state);
}

static struct frame *find_frame_locally(struct allotment *own, bool may_write)
{
    struct frame *victim = NULL;

    if (share_of(own)->size != space_size(own->space))
        shares_update(); /* its stack has grown */
    if (own->count == own->run.frames)
        enlarge_policy(own);
    if (own->count >= own->limit) {
        if (shares_may_grow && shares_may_grow())
            own->limit = own->count + 1;
        else
            victim = choose_own_victim(own, may_write);
    }
    return victim ? victim : find_frame_anywhere(own, may_write);
}

/* Coming and going */

static struct allotment *find_own_allotment(const struct space *space)
{
    list_for_each (struct allotment, allotment, &allotments, link)
        if (allotment->space == space && !allotment->separate)
            return allotment;
    return NULL;
}

static struct allotment *make_own_allotment(struct space *space)
{
    const struct policy *policy = global_allotment.policy;
    struct share *share = heap_alloc_zeroed(sizeof *share);
    uint32_t size = shares_policy_size(policy, space->resident, global_allotment.run.frames);

    if (!share || !allotment_init(&share->allotment, policy, size)) {
        heap_free(share, sizeof *share);
        return NULL;
    }
    share->allotment.space = space;
    share->allotment.find_frame = find_frame_locally;
    return &share->allotment;
}

bool shares_join(struct space *space)
{
    if (!shares_local)
        return true;

    struct allotment *own = make_own_allotment(space);
    if (own) {
        own->limit = MIN_SHARE;
        space->allotment = own;
    }
    return own;
}

void shares_leave(struct space *space)
{
    struct allotment *own = find_own_allotment(space);

    if (!own)
        return;
    while (own->count) /* the pages of files that it has read */
        allotment_pass_on(allotment_victim(own));
    allotment_destroy(own);
    heap_free(share_of(own), sizeof(struct share));
    space->allotment = &global_allotment;
}

bool shares_switch(bool local)
{
    for_each_space_owner (task)
        if (local && !find_own_allotment(task->space) && !make_own_allotment(task->space))
            return false;
    for_each_space_owner (task) {
        struct allotment *own = find_own_allotment(task->space);

        task->space->allotment = local ? own : &global_allotment;
        own->limit = local ? MAX(task->space->resident, MIN_SHARE) : NO_LIMIT;
        share_of(own)->announced = 0;
    }
    for (uint32_t number = 0; number < frame_table.capacity; number++) {
        struct frame *frame = &frame_table.frames[number];

        if (frame->allotment && !frame->allotment->separate)
            allotment_pass_on(frame);
    }
    shares_local = local;
    global_allotment.find_frame = local ? find_frame_anywhere : find_frame_globally;
    return true;
}
