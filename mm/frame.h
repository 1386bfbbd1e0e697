/*
 * Frames: the `frames=N` pages of RAM that hold user pages.
 *
 *              claim            fill, map
 *     FREE  ---------->  TAKEN ----------->  RESIDENT <-----+
 *       ^                 ^  ^                |  |  |       | a fault finds its page
 *       |           claim |  +----------------+  |  v       | still there
 *       |                 |       evict          | POOLED --+
 *       |                 +----------------------|--+ |
 *       +------------ nothing refers to the page -----+
 *
 * TAKEN     Belongs to the one task that is filling it or evicting its page.
 * RESIDENT  In an allotment, whose policy may choose it. It is mapped, or dirty, or holds a page of
 *           a file that `read` has used.
 * POOLED    Clean and unmapped, so it can be reused at once, but it remembers its page.
 *
 * A frame is BUSY while the device reads or writes it. Others may unmap a busy frame, but must
 * wait before they map it. A frame that is busy or taken is held: nobody else may evict it, free
 * it or start a transfer. They call frame_wait() and then look for the page again.
 *
 * A frame's page may have a home, through which faults find the frame: a page of an object (a
 * file or shared memory), a swap slot, or both. A clean page with no home is one that its region
 * can make again: zeros, or a private copy of part of a file.
 *
 * Only frame_wait() sleeps.
 */
#pragma once

#include "kernel/base/sched.h"
#include "lib/address.h"
#include "lib/list.h"
#include "mm/policy.h"

enum frame_flag {
    FRAME_USED = 1, /* not free */
    FRAME_BUSY = 2,
    FRAME_POOLED = 4,
    FRAME_EVICTED = 8, /* it is in the pool because it was evicted, not because it was unmapped */
    FRAME_TAKEN = 0x10,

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
        struct list waiters; /* otherwise: the tasks in frame_wait() */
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
    uint32_t free, used, pooled, busy, taken, peak;
};

extern struct frame_table frame_table;

/* The queue of tasks that found no frame to claim. Only the first of them tries again. */
extern struct list frame_line;

struct frame_waiter {
    struct task *task;
    struct list link;
};

/* The bytes of heap that each frame of capacity takes, at most. */
#define FRAME_COST (PAGE_SIZE + sizeof(struct frame) + 1)

bool frames_init(uint32_t capacity);

/* Frames from `count` up are no longer handed out. The caller evicts the pages in them. */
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

static inline bool frame_is_held(const struct frame *frame)
{
    return frame->flags & (FRAME_BUSY | FRAME_TAKEN);
}

/* How many frames can be had without evicting: the free and the pooled. */
static inline uint32_t frames_spare(void)
{
    return frame_table.free + frame_table.pooled;
}

/* Takes the lowest free frame, or else the one longest in the pool, or else returns NULL. */
struct frame *frame_take_spare(void);

/* The same, but only among the frames numbered from `first` up to `end`. */
struct frame *frame_take_spare_among(uint32_t first, uint32_t end);

static inline void frame_take(struct frame *frame)
{
    frame->flags |= FRAME_TAKEN;
    frame_table.taken++;
}

/* A frame may have become available, so the first in `frame_line` should look again. */
static inline void frame_line_retry(void)
{
    if (!list_empty(&frame_line))
        sched_wake(container_of(frame_line.next, struct frame_waiter, link)->task);
}

static inline void frame_wake_waiters(struct frame *frame)
{
    sched_wake_all(&frame->waiters);
    frame_line_retry();
}

/* Ends the state TAKEN, if the frame is in it. The caller then maps, settles or frees the frame. */
static inline void frame_release(struct frame *frame)
{
    if (!(frame->flags & FRAME_TAKEN))
        return;
    frame->flags &= ~FRAME_TAKEN;
    frame_table.taken--;
    frame_wake_waiters(frame);
}

/* Empties a clean, unmapped frame. Its page can still be found at its home. */
void frame_forget(struct frame *frame);

/* Frees a frame that is neither mapped nor busy. */
void frame_free(struct frame *frame);

/* Call before a frame gets its first mapping: makes it resident in `allotment`. */
void frame_make_resident(struct frame *frame, struct allotment *allotment);

/*
 * Call after a frame loses a user or ends a transfer. Frees the frame if nothing refers to its
 * page, pools it if it is clean and unmapped, and otherwise leaves it resident.
 */
void frame_settle(struct frame *frame);

/* Call before a write to the frame. Frees its slot, because that copy will be out of date. */
void frame_set_dirty(struct frame *frame);

/* Sleeps until a held frame's transfer ends, or it is released. Anything may change meanwhile. */
void frame_wait(struct frame *frame);
