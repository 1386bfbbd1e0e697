/* How a policy of one's own begins and ends. replace.c runs it. */
#include "mm/own_policy/own_policy.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "lib/macros.h"
#include "mm/lock.h"
#include "mm/own_policy/replace.h"
#include "mm/pagetable.h"

/* A policy that sees every reference counts time in references. Any other counts milliseconds. */
#define DEFAULT_WINDOW 100
#define SHORTEST_TICK  (20 * MILLISECOND)
#define TICK_PER_FRAME (10 * MICROSECOND)

static uint32_t policies_in_use;

struct own_policy *own_policy_of(const struct allotment *allotment)
{
    if (!allotment || allotment->find_frame != own_policy_find_frame)
        return NULL;
    return container_of(allotment, struct own_policy, allotment);
}

struct own_policy *own_policy_for_whole(const struct space *space)
{
    if (policies_in_use)
        list_for_each (struct allotment, allotment, &allotments, link)
            if (allotment->space == space && own_policy_of(allotment) &&
                own_policy_of(allotment)->whole)
                return own_policy_of(allotment);
    return NULL;
}

void own_policy_describe(const struct region *region, struct vm_region *answer)
{
    if (!own_policy_of(region->allotment))
        return;
    format(answer->policy, sizeof answer->policy, "%s", region->allotment->policy->name);
    answer->frames = region->allotment->limit;
}

static bool can_reserve(uint32_t frames, uint32_t given_back)
{
    return frames <= frame_table.count &&
           lock_fits(frame_table.count, locked_pages,
                     reserved_frames - given_back + own_policy_reserves(frames));
}

static struct own_policy *create(struct space *space, const struct policy *policy, uint32_t frames,
                                 uint64_t window, uint32_t seed)
{
    struct own_policy *own = heap_alloc_zeroed(sizeof *own);

    if (!own)
        return NULL;
    own->allotment = (struct allotment){.find_frame = own_policy_find_frame,
                                        .space = space,
                                        .separate = true,
                                        .run = {.seed = seed, .window = window, .now = 1}};

    /* A page that is in memory already joins first, and then a victim leaves. */
    if (!allotment_init(&own->allotment, policy, own_policy_reserves(frames) + 1)) {
        heap_free(own, sizeof *own);
        return NULL;
    }
    if (!sees_every_reference(own))
        own->allotment.run.now = global_allotment.run.now;
    own->allotment.limit = frames;
    reserved_frames += own_policy_reserves(frames);
    policies_in_use++;
    return own;
}

/* Its pages become ordinary ones. One that is still hidden is shown again at its next fault. */
static void give_up_frames(struct own_policy *own)
{
    while (own->allotment.count)
        allotment_pass_on(allotment_victim(&own->allotment));
    own->latest = (struct instruction){0};
}

/* No region may be using it. */
static void destroy(struct own_policy *own)
{
    give_up_frames(own);
    reserved_frames -= own_policy_reserves(own->allotment.limit);
    policies_in_use--;
    allotment_destroy(&own->allotment);
    heap_free(own, sizeof *own);
}

/* Would no region use the policy, if [start, end) were taken from it? */
static bool is_confined_to(const struct own_policy *own, vaddr_t start, vaddr_t end)
{
    if (own->whole)
        return start == 0 && end == USER_END;
    for_each_region (region, own->allotment.space)
        if (region->allotment == &own->allotment && (region->start < start || region->end > end))
            return false;
    return true;
}

/* The next of the space's policies after `after` that is confined to the range, or NULL. */
static struct own_policy *next_confined(const struct space *space, const struct list *after,
                                        vaddr_t start, vaddr_t end)
{
    for (const struct list *link = after->next; link != &allotments; link = link->next) {
        struct own_policy *own = own_policy_of(container_of(link, struct allotment, link));

        if (own && own->allotment.space == space && is_confined_to(own, start, end))
            return own;
    }
    return NULL;
}

static uint32_t frames_confined_to(const struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t frames = 0;

    for (const struct own_policy *own = next_confined(space, &allotments, start, end); own;
         own = next_confined(space, &own->allotment.link, start, end))
        frames += own_policy_reserves(own->allotment.limit);
    return frames;
}

/* Ends the policies that are confined to the range, except `kept`. */
static void end_confined(struct space *space, vaddr_t start, vaddr_t end,
                         const struct own_policy *kept)
{
    for (struct own_policy *own = next_confined(space, &allotments, start, end), *next; own;
         own = next) {
        next = next_confined(space, &own->allotment.link, start, end);
        if (own != kept)
            destroy(own);
    }
}

/* Ends each policy whose regions have all been unmapped, so that others can have its frames. */
static void end_unused(void)
{
    list_for_each (struct task, task, &all_tasks, all)
        if (task->space)
            end_confined(task->space, 0, 0, NULL);
}

/*
 * Gives an isolated range to `own`, or to no policy. A frame that another process maps too stays in
 * that one's allotment.
 */
static void hand_over(vaddr_t start, vaddr_t end, struct own_policy *own)
{
    struct space *space = current->space;

    for_each_region_in (region, space, start, end)
        if (!(region->flags & (VM_REGION_WATCHED | VM_REGION_LARGE)))
            region->allotment = own ? &own->allotment : NULL;
    regions_merge(&space->regions, start, end);
    for (const pte_t *pte; !current->killed && (pte = pagetable_next(space, &start, end));) {
        struct frame *frame = pte_frame(pte);

        if (!frame || !frame->allotment || (own && frame->allotment == &own->allotment))
            continue;
        if (own && (!mappings_besides(frame, pte) || frame->allotment->space == space))
            own_policy_adopt(own, pte_address(pte));
        else if (frame->allotment->space == space)
            allotment_add(space->allotment, frame);
    }
}

static int check_range(const struct space *space, const struct vm_own_policy *wanted, vaddr_t end)
{
    if (wanted->pages) {
        if (wanted->start % PAGE_SIZE || wanted->start >= USER_END ||
            wanted->pages > (USER_END - wanted->start) / PAGE_SIZE)
            return -EINVAL;
        if (!regions_cover(&space->regions, wanted->start, end))
            return -EFAULT;
    } else if (wanted->start) {
        return -EINVAL;
    }
    for_each_region_in (region, space, wanted->start, end) {
        if (region->flags & VM_REGION_WATCHED ||
            (wanted->pages && region->flags & VM_REGION_LOCKED))
            return -EBUSY;
        if (wanted->pages && region->flags & VM_REGION_LARGE)
            return -EINVAL;
    }
    return 0;
}

int own_policy_set(const struct vm_own_policy *wanted, const struct policy *policy)
{
    struct space *space = current->space;
    vaddr_t start = wanted->start,
            end = wanted->pages ? start + wanted->pages * PAGE_SIZE : USER_END;
    struct own_policy *own = NULL;
    int error = check_range(space, wanted, end);

    if (error)
        return error;
    if (policy && policy->flags & POLICY_FUTURE)
        return -EINVAL;
    end_unused();
    if (policy && !can_reserve(wanted->frames, frames_confined_to(space, start, end)))
        return -ENOMEM;
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    if (policy) {
        own = create(space, policy, wanted->frames,
                     wanted->window ? wanted->window : DEFAULT_WINDOW, wanted->seed);
        if (!own)
            return -ENOMEM;
        own->whole = !wanted->pages;
    }
    end_confined(space, start, end, own);
    event(EVENT_OWN_POLICY, start / PAGE_SIZE, wanted->pages, wanted->frames);

    /* A part of a whole program goes back to that program's policy. */
    hand_over(start, end, own ? own : own_policy_for_whole(space));
    return 0;
}

bool own_policy_inherit(const struct space *parent, struct space *child)
{
    const struct own_policy *model = own_policy_for_whole(parent);

    if (!model)
        return true;

    const struct allotment *theirs = &model->allotment;
    if (!can_reserve(theirs->limit, 0)) {
        log_line("%s cannot fork: each of its processes needs %u frames of its own, and %u of the "
                 "%u frames are reserved already",
                 current->name, theirs->limit, reserved_frames, frame_table.count);
        return false;
    }

    struct own_policy *own =
        create(child, theirs->policy, theirs->limit, theirs->run.window, theirs->run.seed);
    if (own)
        own->whole = true;
    return own;
}

void own_policy_leave(struct space *space, struct space *next)
{
    struct own_policy *whole = next ? own_policy_for_whole(space) : NULL;

    if (whole) {
        give_up_frames(whole);
        whole->allotment.space = next;
    }
    if (policies_in_use)
        end_confined(space, 0, USER_END, NULL);
}

bool own_policy_note_exec(void)
{
    struct own_policy *whole = own_policy_for_whole(current->space);

    if (whole)
        hand_over(0, USER_END, whole);
    return whole;
}

void own_policies_tick(uint64_t now)
{
    static uint64_t next_tick;
    bool due = now >= next_tick;

    if (!policies_in_use)
        return;
    if (due) {
        next_tick = now + MAX(SHORTEST_TICK, reserved_frames * TICK_PER_FRAME);
        end_unused();
    }
    list_for_each (struct allotment, allotment, &allotments, link) {
        if (!own_policy_of(allotment))
            continue;
        if (!sees_every_reference(own_policy_of(allotment)))
            allotment->run.now = global_allotment.run.now;
        if (due && allotment->policy->tick)
            allotment->policy->tick(&allotment->run);
    }
}
