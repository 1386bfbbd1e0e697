#include "mm/swap.h"

#include "kernel/base/heap.h"
#include "kernel/base/log.h"

struct swap_area swap_area;
bool (*swap_assign)(struct frame *frame) = swap_assign_any;

static struct list free_slots = LIST_INIT(free_slots);
static struct list kept_slots = LIST_INIT(kept_slots);

bool swap_init(struct block_device *device, uint32_t offset, uint32_t count)
{
    swap_area = (struct swap_area){.device = device, .offset = offset, .count = count};
    swap_area.slots = heap_alloc((count + 1) * sizeof(struct slot));
    return swap_area.slots;
}

static void free_slot(struct slot *slot)
{
    list_append(&free_slots, &slot->link);
    swap_area.used--;
}

uint32_t swap_room(void)
{
    return swap_area.used < swap_area.count ? swap_area.count - swap_area.used
                                            : !list_empty(&kept_slots);
}

void swap_hold(slot_t slot)
{
    struct slot *entry = &swap_area.slots[slot];

    if (entry->holders++ == 0)
        list_remove(&entry->link); /* it was kept */
}

void swap_release(slot_t slot)
{
    struct slot *entry = &swap_area.slots[slot];

    ASSERT(entry->holders > 0);
    if (--entry->holders)
        return;
    if (entry->frame) {
        list_append(&kept_slots, &entry->link);
        if (!frame_is_mapped(entry->frame) && !entry->frame->object) /* nobody else wants it */
            frame_settle(entry->frame);
    } else {
        free_slot(entry);
    }
}

void swap_detach(struct frame *frame)
{
    struct slot *entry = &swap_area.slots[frame->slot];

    entry->frame = NULL;
    frame->slot = NO_SLOT;
    if (!entry->holders) {
        list_remove(&entry->link);
        free_slot(entry);
    }
}

/* A kept slot only saves a write. With swap full, it is better given to a page that has none. */
static bool free_a_kept_slot(void)
{
    list_for_each (struct slot, kept, &kept_slots, link) {
        struct frame *frame = kept->frame;

        if (frame_is_held(frame))
            continue;
        frame_set_dirty(frame);
        if (frame->flags & FRAME_POOLED)
            frame_settle(frame);
        return true;
    }
    return false;
}

static inline void keep_for(struct frame *frame, struct slot *slot)
{
    swap_area.used++;
    slot->holders = 0;
    list_append(&kept_slots, &slot->link);
    swap_attach((slot_t)(slot - swap_area.slots), frame);
}

bool swap_assign_any(struct frame *frame)
{
    struct slot *slot;

    if (swap_area.used == swap_area.count && !free_a_kept_slot())
        return false;
    if (list_empty(&free_slots)) {
        slot = &swap_area.slots[++swap_area.ever_used];
    } else {
        slot = container_of(free_slots.prev, struct slot, link);
        list_remove(&slot->link);
    }
    keep_for(frame, slot);
    return true;
}

void swap_assign_slot(struct frame *frame, slot_t slot)
{
    while (swap_area.ever_used < slot) {
        struct slot *fresh = &swap_area.slots[++swap_area.ever_used];

        *fresh = (struct slot){0};
        list_append(&free_slots, &fresh->link);
    }
    list_remove(&swap_area.slots[slot].link);
    keep_for(frame, &swap_area.slots[slot]);
}
