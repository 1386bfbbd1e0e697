#include "mm/frame.h"

#include "kernel/base/event.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "lib/bitmap.h"
#include "mm/allotment.h"
#include "mm/object.h"
#include "mm/swap.h"

struct frame_table frame_table;
struct list frame_line = LIST_INIT(frame_line);

static struct bitmap free_frames;
static struct list pool = LIST_INIT(pool); /* oldest first */

bool frames_init(uint32_t capacity)
{
    void *memory = heap_alloc(capacity * PAGE_SIZE);

    frame_table.capacity = capacity;
    frame_table.memory = physical_address(memory);
    frame_table.frames = heap_alloc_zeroed(capacity * sizeof(struct frame));
    free_frames.words = heap_alloc_zeroed(BITMAP_WORDS(capacity) * sizeof(uint32_t));
    if (!memory || !frame_table.frames || !free_frames.words)
        return false;
    for (uint32_t number = 0; number < capacity; number++) {
        list_init(&frame_table.frames[number].mappings);
        list_init(&frame_table.frames[number].waiters);
    }
    return true;
}

void frames_set_count(uint32_t count)
{
    for (uint32_t number = frame_table.count; number < count; number++)
        if (!frame_table.frames[number].flags)
            bitmap_add(&free_frames, number);
    for (uint32_t number = count; number < frame_table.count; number++) {
        struct frame *frame = &frame_table.frames[number];

        if (frame->flags & FRAME_POOLED)
            frame_free(frame);
        if (!frame->flags)
            bitmap_remove(&free_frames, number);
    }
    frame_table.count = count;
    frame_table.free = free_frames.members;
    event(EVENT_RESIZE, count);
}

static void leave_pool(struct frame *frame)
{
    list_remove(&frame->link);
    list_init(&frame->waiters);
    frame->flags &= ~(FRAME_POOLED | FRAME_EVICTED);
    frame_table.pooled--;
}

static void enter_pool(struct frame *frame)
{
    if (frame->flags & FRAME_POOLED)
        return;
    allotment_remove(frame);
    list_append(&pool, &frame->link);
    frame->flags |= FRAME_POOLED;
    frame_table.pooled++;
    event(EVENT_POOL, frame_number(frame));
}

void frame_forget(struct frame *frame)
{
    if (frame->object)
        object_detach(frame);
    if (frame->slot)
        swap_detach(frame);
    frame->flags &= FRAME_USED | FRAME_TAKEN;
}

static inline struct frame *take_free(uint32_t number)
{
    struct frame *frame = &frame_table.frames[number];

    bitmap_remove(&free_frames, number);
    frame_table.free--;
    frame->flags = FRAME_USED;
    if (++frame_table.used > frame_table.peak)
        frame_table.peak = frame_table.used;
    frame_take(frame);
    event(EVENT_TAKE, number);
    return frame;
}

static struct frame *take_pooled(struct frame *frame)
{
    leave_pool(frame);
    frame_forget(frame);
    frame_take(frame);
    event(EVENT_TAKE, frame_number(frame));
    return frame;
}

struct frame *frame_take_spare(void)
{
    if (free_frames.members)
        return take_free(bitmap_lowest(&free_frames));
    return list_empty(&pool) ? NULL : take_pooled(container_of(pool.next, struct frame, link));
}

struct frame *frame_take_spare_among(uint32_t first, uint32_t end)
{
    for (uint32_t number = first; number < end; number++) {
        if (!free_frames.words[number / 32])
            number |= 31; /* none of these 32 is free */
        else if (bitmap_has(&free_frames, number))
            return take_free(number);
    }
    list_for_each (struct frame, frame, &pool, link)
        if (frame_number(frame) >= first && frame_number(frame) < end)
            return take_pooled(frame);
    return NULL;
}

void frame_free(struct frame *frame)
{
    ASSERT((frame->flags & (FRAME_USED | FRAME_BUSY)) == FRAME_USED && !frame_is_mapped(frame));
    frame_release(frame);
    if (frame->flags & FRAME_POOLED)
        leave_pool(frame);
    allotment_remove(frame);
    frame_forget(frame);
    frame->flags = 0;
    frame_table.used--;
    if (frame_number(frame) < frame_table.count) {
        bitmap_add(&free_frames, frame_number(frame));
        frame_table.free++;
    }
    event(EVENT_FREE, frame_number(frame));
}

void frame_make_resident(struct frame *frame, struct allotment *allotment)
{
    if (frame->flags & FRAME_POOLED)
        leave_pool(frame);
    if (frame->allotment != allotment)
        allotment_add(allotment, frame);
}

/* Could anyone still ask for this unmapped frame's page? */
static bool is_wanted(const struct frame *frame)
{
    if (frame->object)
        return frame->object->users || frame->flags & FRAME_DIRTY;
    return frame->slot && swap_holders(frame->slot);
}

void frame_settle(struct frame *frame)
{
    if (frame_is_held(frame) || frame_is_mapped(frame))
        return;

    bool wanted = is_wanted(frame);
    if (wanted && frame->flags & FRAME_DIRTY)
        frame_make_resident(frame, &global_allotment);
    else if (wanted && frame_number(frame) < frame_table.count) /* `frames` may have been lowered */
        enter_pool(frame);
    else
        frame_free(frame);
}

void frame_set_dirty(struct frame *frame)
{
    frame->flags |= FRAME_DIRTY;
    if (frame->slot)
        swap_detach(frame);
}

void frame_wait(struct frame *frame)
{
    sched_wait(&frame->waiters, VM_PAGING);
}
