#include "mm/resize/resize.h"

#include "mm/evict.h"
#include "mm/lock.h"

static bool vacate(struct frame *frame)
{
    while (frame->flags & FRAME_BUSY)
        frame_wait(frame);
    if (!frame->flags)
        return true;
    return !(frame->allotment && frame->allotment->watched) && evict_and_free(frame);
}

const char *frames_resize(uint32_t count)
{
    uint32_t old_count = frame_table.count;

    if (!lock_fits(count, locked_pages, watched_frames))
        return "too many pages are locked or watched";
    if (count > global_allotment.run.frames && !allotments_restart(global_allotment.policy, count))
        return "the kernel is out of memory";
    frames_set_count(count);
    for (uint32_t number = count; number < old_count; number++) {
        if (!vacate(&frame_table.frames[number])) {
            frames_set_count(old_count);
            return "a page in the way is locked, or swap is full";
        }
    }
    return NULL;
}
