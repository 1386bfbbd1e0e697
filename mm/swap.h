/*
 * Swap slots. Nothing here sleeps; mm/transfer.h moves the data.
 *
 * A slot's holders are the PTEs, and the pages of shared memory, that name it because their page
 * is out. While the page is in a frame as well, slot and frame are attached to each other, and a
 * holder that faults finds the frame instead of reading again. When a page has been read back in,
 * its slot is kept, because the copy there is still right until the page is written to.
 *
 *                   no frame    attached
 *     no holders    free        kept: the page can be dropped without a write while it is clean
 *     holders       swapped     in transit, pooled, or read back by only some of its sharers
 */
#pragma once

#include "drivers/block.h"
#include "mm/frame.h"

#define MAX_SLOTS 0xfffffU /* a PTE has 20 bits for the number */

struct slot {
    struct frame *frame;
    uint32_t holders;
    struct list link; /* among the free or the kept */
};

struct swap_area {
    struct block_device *device;
    uint32_t offset;    /* of slot 1 on the device */
    struct slot *slots; /* indexed by slot_t */
    uint32_t count, used;
    uint32_t ever_used; /* higher slots are free, and not yet initialised */
};

extern struct swap_area swap_area;

bool swap_init(struct block_device *device, uint32_t offset, uint32_t count);

static inline struct frame *swap_frame(slot_t slot)
{
    return swap_area.slots[slot].frame;
}

static inline uint32_t swap_holders(slot_t slot)
{
    return swap_area.slots[slot].holders;
}

/* Where the slot is on the device, in bytes. */
static inline uint32_t swap_offset(slot_t slot)
{
    return swap_area.offset + (slot - 1) * PAGE_SIZE;
}

/* How many more pages swap can take at least: the free slots, or one if only kept slots are left.
 */
uint32_t swap_room(void);

void swap_hold(slot_t slot);
void swap_release(slot_t slot);

static inline bool swap_is_free(slot_t slot)
{
    return slot != NO_SLOT && slot <= swap_area.count &&
           (slot > swap_area.ever_used || (!swap_frame(slot) && !swap_holders(slot)));
}

/* Attaches a free slot to the frame, or failing that a kept one. False if swap is full. */
bool swap_assign_any(struct frame *frame);

/* Attaches this slot, which must be free. */
void swap_assign_slot(struct frame *frame, slot_t slot);

/* What the kernel calls. It is swap_assign_any(), unless it matters where on the disk a page is. */
extern bool (*swap_assign)(struct frame *frame);

/* `slot` must have a holder. */
static inline void swap_attach(slot_t slot, struct frame *frame)
{
    swap_area.slots[slot].frame = frame;
    frame->slot = slot;
}

void swap_detach(struct frame *frame);
