/*
 * Under global replacement a process that faults often takes frames from all the others. Under
 * local replacement it has a share, and once it holds that many frames it replaces its own pages,
 * so its thrashing is its own affair. Each process gets frames in proportion to a weight:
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
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/lock.h"
#include "mm/pagetable.h"

/* The frames, and the weight, of those whose share is above the minimum. */
struct division {
    uint64_t frames, weight;
};

uint32_t shares_supply(void)
{
    uint32_t frames = frame_table.count - watched_frames;

    return frames - MIN(settings.pool, frames / 2);
}

static uint32_t weight_of(const struct task *task)
{
    if (settings.alloc == ALLOC_PROPORTIONAL)
        return MAX(space_size(task->space), 1);
    return settings.alloc == ALLOC_PRIORITY ? sched_weight(task) : 1;
}

static uint32_t portion(struct division division, uint32_t weight)
{
    return division.weight ? (uint32_t)(division.frames * weight / division.weight) : 0;
}

/* Raising some to the minimum can push others below it, so repeat until no more are. */
static struct division divide(bool with_suspended)
{
    struct division division = {shares_supply(), 1}, before;

    do {
        before = division;
        division = (struct division){shares_supply(), 0};
        list_for_each (struct task, task, &all_tasks, all) {
            if (!task->space || (task->load.suspended && !with_suspended))
                continue;
            if (portion(before, weight_of(task)) >= MIN_SHARE)
                division.weight += weight_of(task);
            else
                division.frames -= MIN(division.frames, MIN_SHARE);
        }
    } while (division.weight != before.weight || division.frames != before.frames);
    return division;
}

void shares_set(struct space *space, uint32_t frames)
{
    space->allotment->limit = frames;
    if (space->share != frames)
        event(EVENT_ALLOT, space->pid, frames);
    space->share = frames;
}

void shares_update(void)
{
    if (!shares_fixed())
        return;

    struct division among_all = divide(true), among_admitted = divide(false);
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;

        uint32_t weight = weight_of(task), share = portion(among_admitted, weight);
        task->load.least_share = MAX(portion(among_all, weight), MIN_SHARE);
        shares_set(task->space, task->load.suspended ? 0 : MAX(share, MIN_SHARE));
    }
}

/* Another process that is using the frame, and has room for it. */
static struct space *other_user(const struct frame *frame, const struct space *owner)
{
    for_each_mapping (link, frame) {
        const pte_t *pte = mapping_pte(link);
        struct space *space = pte_space(pte);

        if (space != owner && *pte_life(pte) && space->allotment->count < space->allotment->limit)
            return space;
    }
    return NULL;
}

struct frame *shares_choose(struct allotment *allotment, bool may_write)
{
    struct frame *victim = evict_choose(allotment, may_write);
    const struct space *heir = victim ? other_user(victim, allotment->space) : NULL;

    /* Evicting a shared page would make a neighbour fault. Handing it over makes room as well. */
    if (heir)
        allotment_add(heir->allotment, victim);
    return heir ? NULL : victim;
}

/* Once made, it lasts as long as the space, since a sleeping fault may hold on to it. */
static bool make_own_allotment(struct space *space)
{
    if (space->own_allotment)
        return true;

    struct allotment *own = heap_alloc_zeroed(sizeof *own);
    if (own && allotment_init(own, space, global_allotment.policy, global_allotment.run.frames))
        space->own_allotment = own;
    else
        heap_free(own, sizeof *own);
    return space->own_allotment;
}

bool shares_join(struct space *space)
{
    space->allotment = &global_allotment;
    if (!shares_local(&settings))
        return true;
    if (!make_own_allotment(space))
        return false;
    space->allotment = space->own_allotment;
    space->allotment->limit = MIN_SHARE;
    return true;
}

void shares_leave(struct space *space)
{
    if (!space->own_allotment)
        return;
    allotment_destroy(space->own_allotment);
    heap_free(space->own_allotment, sizeof *space->own_allotment);
}

bool shares_switch(bool local)
{
    list_for_each (struct task, task, &all_tasks, all)
        if (local && task->space && !make_own_allotment(task->space))
            return false;
    list_for_each (struct task, task, &all_tasks, all) {
        struct space *space = task->space;

        if (space) {
            space->allotment = local ? space->own_allotment : &global_allotment;
            space->own_allotment->limit = local ? MAX(space->resident, MIN_SHARE) : NO_LIMIT;
            space->share = 0;
        }
    }
    for (uint32_t number = 0; number < frame_table.capacity; number++) {
        struct frame *frame = &frame_table.frames[number];

        if (frame->allotment && !frame->allotment->watched)
            allotment_pass_on(frame);
    }
    return true;
}
