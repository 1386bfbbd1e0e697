/*
 * The policy still chooses one victim. Its neighbours are only cleaned: they stay mapped, and when
 * the policy comes to them, they can be dropped without a write.
 */
#include "mm/prepage/write.h"

#include "kernel/base/event.h"
#include "mm/evict.h"
#include "mm/prepage/prepage.h"
#include "mm/prepage/slots.h"
#include "mm/transfer.h"

/* The frame whose page is `distance` pages from this one's on the device, or NULL. */
static struct frame *frame_beside(const struct frame *frame, int distance)
{
    slot_t slot = frame->slot + (uint32_t)distance;
    uint32_t index = frame->index + (uint32_t)distance;

    if (frame->slot)
        return slot != NO_SLOT && slot <= swap_area.ever_used ? swap_frame(slot) : NULL;
    return object_on_ramdisk(frame->object, index) ? object_frame(frame->object, index) : NULL;
}

/*
 * How many neighbours on one side to write, up to `most`. Clean pages between two dirty ones are
 * written again, if that takes less time than a second seek.
 */
static uint32_t reach(const struct frame *frame, int step, uint32_t most)
{
    uint32_t last_dirty = 0;

    for (uint32_t far = 1; far <= most; far++) {
        const struct frame *other = frame_beside(frame, (int)far * step);

        if (!may_join_write(other))
            break;
        if (mappings_bits(other) & PTE_DIRTY)
            last_dirty = far;
        else if ((far - last_dirty) * settings.swap_latency >= settings.swap_seek)
            break;
    }
    return last_dirty;
}

static void add_neighbour(struct run *run, struct frame *frame)
{
    mappings_collect_dirty(frame);
    if (frame->slot) {
        event(EVENT_SWAP_OUT, frame_number(frame), frame->slot);
        run_add(run, frame, extent_of_slot(frame->slot));
    } else {
        event(EVENT_FILE_OUT, frame_number(frame), frame->index);
        run_add(run, frame, extent_of_file(frame->object, frame->index));
    }
    event(EVENT_CLEAN, frame_number(frame));
}

bool write_with_neighbours(struct frame *frame, struct extent page)
{
    uint32_t after = reach(frame, +1, settings.prepage);
    uint32_t before = reach(frame, -1, settings.prepage - after);
    struct run *run = before + after ? run_create(current, true, before + 1 + after) : NULL;

    if (!run)
        return transfer_alone(page.device, frame, true, page.offset, page.size);
    run_add(run, frame, page);
    for (int far = 1; far <= (int)before; far++)
        add_neighbour(run, frame_beside(frame, -far));
    for (int far = 1; far <= (int)after; far++)
        add_neighbour(run, frame_beside(frame, far));
    return run_and_wait(run);
}

static struct frame *idle_dirty_neighbour(const struct frame *frame)
{
    for (int distance = -1; distance <= 1; distance += 2) {
        struct frame *other = page_beside(frame, distance).frame;

        if (may_join_write(other) &&
            (mappings_bits(other) & (PTE_DIRTY | PTE_ACCESSED)) == PTE_DIRTY)
            return other;
    }
    return NULL;
}

/*
 * A policy that prefers clean victims would take the clean pages of a run first. The dirty ones
 * would be left with gaps between them, and each would need a seek of its own.
 */
bool evict_and_clean_neighbours(struct frame *victim)
{
    struct frame *neighbour = victim->flags & FRAME_DIRTY ? NULL : idle_dirty_neighbour(victim);
    bool evicted = evict(victim); /* a clean victim needs no sleep, so `neighbour` is still good */

    if (neighbour && swap_area.used < swap_area.count)
        page_clean(neighbour);
    return evicted;
}
