#include "mm/resize/resize.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "lib/macros.h"
#include "lib/page.h"
#include "mm/evict.h"
#include "mm/lock.h"
#include "mm/object.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/swap.h"

#define OUT_OF_MEMORY "the kernel is out of memory"

void frame_move(struct frame *from, struct frame *to)
{
    struct allotment *allotment = from->allotment;

    event(EVENT_MOVE, frame_number(to), frame_number(from));
    page_copy(frame_contents(to), frame_contents(from));
    to->flags |= from->flags & (FRAME_REFERENCED | FRAME_DIRTY);
    to->index = from->index;
    to->object = from->object;
    if (from->object)
        object_find(from->object, from->index)->frame = to;
    if (from->slot)
        swap_attach(from->slot, to);
    from->object = NULL;
    from->slot = NO_SLOT;
    mappings_move(from, to);
    frame_free(from);
    allotment_add(allotment, to);
    frame_release(to);
}

/* A spare frame, or a victim's, without the out-of-memory kill that frame_claim() may end in. */
static struct frame *take_any_frame(void)
{
    for (;;) {
        if (frames_spare())
            return frame_take_spare();

        struct frame *victim = shares_steal(true);
        if (!victim || !evict(victim))
            return NULL;
        if (frame_number(victim) < frame_table.count)
            return victim;
        frame_free(victim);
    }
}

/* A page that can't be evicted, as it is locked or swap is full, moves to a frame that stays. */
static bool vacate(struct frame *frame)
{
    while (frame->flags) {
        if (frame_is_held(frame)) {
            frame_wait(frame);
            continue;
        }
        ASSERT(frame->allotment); /* a frame above the count never enters the pool */
        if (frame->allotment->separate && frame->allotment->space)
            return false;
        if (!evict_and_free(frame)) {
            struct frame *other = take_any_frame();

            if (!other)
                return false;
            if (frame->allotment && !frame_is_held(frame)) /* we may have slept */
                frame_move(frame, other);
            else
                frame_free(other);
        }
    }
    return true;
}

const char *frames_resize(uint32_t count)
{
    uint32_t old_count = frame_table.count;

    if (!lock_fits(count, locked_pages, reserved_frames))
        return "too many pages are locked or watched";
    if (count < old_count && file_pages > file_pages_limit_with(count))
        return "the files would leave too few frames for programs; remove some first";
    if (count > global_allotment.run.frames && policy_change(global_allotment.policy, count))
        return OUT_OF_MEMORY;
    frames_set_count(count);
    for (uint32_t number = count; number < old_count; number++) {
        if (!vacate(&frame_table.frames[number])) {
            frames_set_count(MIN(old_count, frame_table.capacity));
            return "a page in the way is watched, or swap is full";
        }
    }
    return NULL;
}

static uint32_t size_for(const struct allotment *allotment, const struct policy *policy,
                         uint32_t frames)
{
    return allotment->space ? shares_policy_size(policy, allotment->count, frames)
                            : MIN(frames, allotment->limit);
}

const char *policy_change(const struct policy *policy, uint32_t frames)
{
    static void *states[MAX_TASKS + 1];
    uint32_t made = 0, used = 0;
    bool enough = true;

    /* Get all the memory first, so that a failure changes nothing. */
    list_for_each (struct allotment, allotment, &allotments, link)
        if (!allotment->separate) {
            states[made] =
                heap_alloc_zeroed(policy->state_size(size_for(allotment, policy, frames)));
            enough &= states[made++] != NULL;
        }
    list_for_each (struct allotment, allotment, &allotments, link)
        if (!allotment->separate) {
            uint32_t size = size_for(allotment, policy, frames);

            if (enough)
                allotment_restart(allotment, policy, size, states[used++]);
            else
                heap_free(states[used++], policy->state_size(size));
        }
    return enough ? NULL : OUT_OF_MEMORY;
}
