/*
 * Frames: the `frames=N` pages of RAM that hold user pages.
 *
 *              claim            fill, map
 *     FREE  ---------->  TAKEN ----------->  RESIDENT <-----+
 *       ^                 ^  ^                |  |  |       | a fault finds its page
 *       |           claim |  +----------------+  |  v       | still there
 *       |                 |       evict          | POOLED --+
 *       |                 +----------------------|--+ |
 *       +------------- nobody can ask for the page ---+
 *
 * TAKEN     Belongs to the one task that claimed it or is evicting it.
 * RESIDENT  In an allotment, whose policy may choose it. It is mapped, or else dirty.
 * POOLED    Clean and unmapped, so as good as free, but it remembers its page.
 *
 * A taken or resident frame is BUSY while it is read or written. Others may unmap a busy frame
 * but not map, evict or free it; they call frame_wait() and look again.
 *
 * A frame's page may have a home, through which faults find the frame: a page of an object (a
 * file or shared memory), a swap slot, or both. A clean page with no home is one that its region
 * can make again: zeros, or a private copy of part of a file.
 *
 * Only frame_wait() sleeps.
 */
#pragma once

#include "lib/address.h"
#include "lib/list.h"
#include "mm/policy.h"

enum frame_flag {
    FRAME_USED = 1, /* not free */
    FRAME_BUSY = 2,
    FRAME_POOLED = 4,
    FRAME_EVICTED = 8,   /* pooled by eviction, rather than left behind by its last user */
    FRAME_WANTED = 0x10, /* during a round of samples: it is in a working set */

    /* The true bit is the OR of one of these and the same bit in each mapping's PTE. */
    FRAME_REFERENCED = 0x20,
    FRAME_DIRTY = 0x40,
};

struct frame {
    struct policy_page policy;
    uint32_t flags;
    struct list mappings; /* the PTEs that point here; see pagetable.h */
    union {
        struct list link;    /* in the pool */
        struct list waiters; /* for its transfer to end, while it is busy */
    };
    struct allotment *allotment;
    struct object *object;
    uint32_t index; /* the page's number: in `object` if there is one, or else virtual */
    slot_t slot;
};

struct frame_table {
    struct frame *frames;
    paddr_t memory;    /* of frame 0 */
    uint32_t capacity; /* how far `count` can be raised */
    uint32_t count;
    uint32_t used, pooled, busy, peak;
};

extern struct frame_table frame_table;

/* The bytes of heap that each frame of capacity takes, at most. */
#define FRAME_COST (PAGE_SIZE + sizeof(struct frame) + 1)

bool frames_init(uint32_t capacity);

/* Frames from `count` up are no longer handed out. The caller sees to those in use. */
void frames_set_count(uint32_t count);

static inline uint32_t frame_number(const struct frame *frame)
{
    return (uint32_t)(frame - frame_table.frames);
}

static inline paddr_t frame_address(const struct frame *frame)
{
    return frame_table.memory + frame_number(frame) * PAGE_SIZE;
}

static inline struct frame *frame_at(paddr_t address)
{
    return &frame_table.frames[(address - frame_table.memory) / PAGE_SIZE];
}

static inline void *frame_contents(const struct frame *frame)
{
    return kernel_address(frame_address(frame));
}

static inline bool frame_is_mapped(const struct frame *frame)
{
    return !list_empty(&frame->mappings);
}

/* How many frames can be had without evicting: the free and the pooled. */
uint32_t frames_spare(void);

/* Takes the lowest free frame, or else the one longest in the pool, or else returns NULL. */
struct frame *frame_take_spare(void);

/* Cuts a clean, unmapped frame off from its page, which lives on at its home. */
void frame_forget(struct frame *frame);

/* Frees a frame that is neither mapped nor busy. */
void frame_free(struct frame *frame);

/* Call before a frame gets its first mapping: makes it resident in `allotment`. */
void frame_make_resident(struct frame *frame, struct allotment *allotment);

/* Call after a frame loses a user or ends a transfer: frees, pools or keeps it, as it deserves. */
void frame_settle(struct frame *frame);

/* The frame is about to be written to, so the copy in swap is no longer worth a slot. */
void frame_set_dirty(struct frame *frame);

/* Sleeps until a busy frame's transfer ends. Anything may have changed by then. */
void frame_wait(struct frame *frame);
