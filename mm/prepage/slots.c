/*
 * Pages are evicted in the policy's order, and several processes take turns at it. If each victim
 * got the next free slot, a page's neighbours on the disk would be strangers. So we divide the
 * pages into aligned groups, and swap into clusters of the same size. The first page of a group to
 * go out takes its own place in an empty cluster, and the others find their places from it:
 *
 *     pages    | a b c d | e f g h |       evicted so far: c, f, a, g
 *     slots    | a . c . | . f g . | . . . . |
 *
 * The gaps are not reserved. When no cluster is empty, a page takes any free slot, so swap holds
 * exactly as much as it does without prepaging.
 */
#include "mm/prepage/slots.h"

#include "mm/allotment.h"
#include "mm/prepage/prepage.h"
#include "mm/transfer.h"

#define SMALLEST_CLUSTER 32

/* One eviction tries only so many clusters. The next one goes on from there. */
#define CLUSTERS_TO_TRY 64

static uint32_t next_to_try; /* a slot's number, less 1 */

static uint32_t cluster_size(void)
{
    uint32_t size = SMALLEST_CLUSTER;

    while (size <= settings.prepage)
        size *= 2;
    return size;
}

/* Tries up to `tries` clusters as the start of `count` free slots. */
static slot_t find_free(uint32_t count, uint32_t tries)
{
    uint32_t size = cluster_size();

    while (tries--) {
        uint32_t start = (next_to_try + size - 1) / size * size, free = 0;

        if (start + count > swap_area.count)
            start = 0;
        while (free < count && swap_is_free(start + 1 + free))
            free++;
        next_to_try = start + MIN(free + 1, count);
        if (free == count)
            return start + 1;
    }
    return NO_SLOT;
}

slot_t slots_find_free(uint32_t count)
{
    if (count > swap_area.count - swap_area.used)
        return NO_SLOT;
    return find_free(count, swap_area.count / cluster_size() + 1);
}

/* After mremap, a private frame's `index` may be another process's number for the page. */
static uint32_t page_number(const struct frame *frame)
{
    const pte_t *pte = mappings_first(frame);

    return frame->object || !pte ? frame->index : pte_address(pte) / PAGE_SIZE;
}

static bool in_same_group(const struct frame *frame, int distance, uint32_t size)
{
    return (page_number(frame) + (uint32_t)distance) / size == page_number(frame) / size;
}

struct object_page page_beside(const struct frame *frame, int distance)
{
    uint32_t index = frame->index + (uint32_t)distance;
    const pte_t *pte = mappings_first(frame);
    struct object_page page = {0};

    if (frame->object && object_find(frame->object, index))
        page = *object_find(frame->object, index);
    else if (!frame->object && pte && in_same_group(frame, distance, TABLE_ENTRIES))
        page = (struct object_page){pte_frame(pte + distance), pte_slot(pte + distance)};
    if (page.frame)
        page.slot = page.frame->slot;
    return page;
}

bool may_join_write(const struct frame *frame)
{
    return frame && !frame_is_held(frame) && frame_is_mapped(frame) && frame->allotment &&
           !frame->allotment->separate && !(mappings_bits(frame) & PTE_LOCKED);
}

/* The slot that the nearest page of its group suggests for the frame, if that slot is free. */
static slot_t slot_from_neighbours(const struct frame *frame, uint32_t size)
{
    for (int far = 1; far < (int)size; far++)
        for (int distance = -far; distance <= far; distance += 2 * far) {
            slot_t theirs =
                in_same_group(frame, distance, size) ? page_beside(frame, distance).slot : NO_SLOT;

            if (theirs && swap_is_free(theirs - (uint32_t)distance))
                return theirs - (uint32_t)distance;
        }
    return NO_SLOT;
}

static slot_t slot_in_empty_cluster(const struct frame *frame, uint32_t size)
{
    slot_t first = find_free(size, CLUSTERS_TO_TRY);

    return first ? first + page_number(frame) % size : NO_SLOT;
}

/* A victim is unmapped before it is written. After that, write.c can find them only by slot. */
static void assign_to_dirty_neighbours(const struct frame *frame, int step, uint32_t size)
{
    for (int far = 1; far <= (int)settings.prepage && in_same_group(frame, far * step, size);
         far++) {
        struct frame *other = page_beside(frame, far * step).frame;
        slot_t slot = frame->slot + (uint32_t)(far * step);

        if (!may_join_write(other))
            return;
        if (mappings_bits(other) & PTE_DIRTY && !transfer_has_home(other) && swap_is_free(slot))
            swap_assign_slot(other, slot);
    }
}

bool slots_assign(struct frame *frame)
{
    if (swap_area.used == swap_area.count)
        return swap_assign_any(frame);

    uint32_t size = cluster_size();
    slot_t slot = slot_from_neighbours(frame, size);

    if (!slot)
        slot = slot_in_empty_cluster(frame, size);
    if (slot)
        swap_assign_slot(frame, slot);
    else
        swap_assign_any(frame);
    assign_to_dirty_neighbours(frame, +1, size);
    assign_to_dirty_neighbours(frame, -1, size);
    return true;
}
