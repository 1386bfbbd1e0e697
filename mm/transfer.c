#include "mm/transfer.h"

#include "drivers/ramdisk.h"
#include "kernel/base/event.h"
#include "kernel/base/inject.h"
#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/claim.h"
#include "mm/swap.h"

struct transfer {
    struct block_request request;
    struct task *task;
};

static void wake_requester(struct block_request *request)
{
    sched_wake(container_of(request, struct transfer, request)->task);
}

static inline void set_busy(struct frame *frame)
{
    ASSERT(!(frame->flags & (FRAME_BUSY | FRAME_POOLED)));
    frame->flags |= FRAME_BUSY;
    list_init(&frame->waiters);
    frame_table.busy++;
}

static inline void clear_busy(struct frame *frame)
{
    frame->flags &= ~FRAME_BUSY;
    frame_table.busy--;
    sched_wake_all(&frame->waiters);
    claim_retry();
}

/* Starts the device, and lets other processes run until its interrupt says that it is done. */
static ALWAYS_INLINE bool transfer(struct block_device *device, struct frame *frame, bool write,
                                   uint32_t offset, uint32_t size)
{
    struct transfer transfer;

    transfer.task = current;
    transfer.request.write = write;
    transfer.request.urgent = current->protected; /* keeps the shell responsive */
    transfer.request.offset = offset;
    transfer.request.size = size;
    transfer.request.buffer = frame_contents(frame);
    transfer.request.notify = wake_requester;
    if (write)
        current->usage.page_outs++;
    else
        current->usage.page_ins++;

    set_busy(frame);
    block_submit(device, &transfer.request);
    while (!transfer.request.done)
        sched_wait(NULL, VM_PAGING);
    clear_busy(frame);
    return !transfer.request.failed;
}

static bool transfer_ramdisk(struct frame *frame, bool write, uint32_t offset, uint32_t size)
{
    return transfer(&ramdisk, frame, write, offset, size);
}

static ALWAYS_INLINE bool transfer_slot(struct frame *frame, bool write)
{
    uint32_t offset = swap_area.offset + (frame->slot - 1) * PAGE_SIZE;

    if (inject_failure(write ? &failing_writes : &failing_reads))
        transfer_ramdisk(frame, write, 0, 0); /* takes as long, but moves nothing */
    else if (transfer(swap_area.device, frame, write, offset, PAGE_SIZE))
        return true;
    event(EVENT_IO_ERROR, frame_number(frame), write);
    return false;
}

static uint32_t bytes_in_page(const struct object *file, uint32_t index)
{
    return MIN(file->size - index * PAGE_SIZE, PAGE_SIZE);
}

static bool transfer_file(struct frame *frame, bool write, const struct object *file,
                          uint32_t index)
{
    return transfer_ramdisk(frame, write, file->offset + index * PAGE_SIZE,
                            bytes_in_page(file, index));
}

bool page_in_from_swap(struct frame *frame)
{
    event(EVENT_SWAP_IN, frame_number(frame), frame->slot);
    return transfer_slot(frame, false);
}

bool page_in_from_file(struct frame *frame, const struct object *file, uint32_t index)
{
    uint32_t size = bytes_in_page(file, index);

    event(EVENT_FILE_IN, frame_number(frame), index);
    memset((char *)frame_contents(frame) + size, 0, PAGE_SIZE - size);
    return transfer_file(frame, false, file, index);
}

bool page_out(struct frame *frame)
{
    bool written;

    /* Cleared first: if the page is still mapped, a write during the transfer dirties it anew. */
    frame->flags &= ~FRAME_DIRTY;
    if (object_is_file(frame->object)) {
        event(EVENT_FILE_OUT, frame_number(frame), frame->index);
        written = transfer_file(frame, true, frame->object, frame->index);
    } else {
        event(EVENT_SWAP_OUT, frame_number(frame), frame->slot);
        written = transfer_slot(frame, true);
    }
    if (!written)
        frame->flags |= FRAME_DIRTY;
    return written;
}
