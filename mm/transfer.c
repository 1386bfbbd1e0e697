#include "mm/transfer.h"

#include "drivers/ramdisk.h"
#include "kernel/base/event.h"
#include "kernel/base/inject.h"
#include "kernel/base/log.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/pagetable.h"

struct transfer {
    struct block_request request;
    struct frame *frame;
    struct task *task; /* which sleeps until the request is done */
};

bool (*transfer_in_run)(struct block_device *device, struct frame *frame, bool write,
                        uint32_t offset, uint32_t size);

inline void transfer_begin(struct frame *frame, bool write)
{
    ASSERT(!(frame->flags & (FRAME_BUSY | FRAME_POOLED)));
    frame->flags |= FRAME_BUSY;
    frame_table.busy++;

    /* If the page is still mapped and is written to during the transfer, it becomes dirty again. */
    if (write)
        frame->flags &= ~FRAME_DIRTY;
}

inline void transfer_end(struct frame *frame, bool write, bool failed)
{
    frame->flags &= ~FRAME_BUSY;
    frame_table.busy--;
    frame_wake_waiters(frame);
    if (!write) {
        if (failed)
            frame_forget(frame);
    } else if (failed) {
        frame->flags = (frame->flags | FRAME_DIRTY) & ~FRAME_EVICTED;
        frame_release(frame);
        frame_settle(frame);
    } else if (frame->flags & FRAME_TAKEN) {
        frame_forget(frame); /* the eviction is complete */
    } else {
        frame_settle(frame); /* it may have been unmapped meanwhile */
    }
}

/* Runs in the device's interrupt. A request of size 0 is a failure from transfer_slot(). */
static void on_request_done(struct block_request *request)
{
    const struct transfer *transfer = container_of(request, struct transfer, request);

    request->failed |= !request->size;
    transfer_end(transfer->frame, request->write, request->failed);
    sched_wake(transfer->task);
}

ALWAYS_INLINE bool transfer_alone(struct block_device *device, struct frame *frame, bool write,
                                  uint32_t offset, uint32_t size)
{
    struct transfer transfer;

    transfer.request.write = write;
    transfer.request.offset = offset;
    transfer.request.size = size;
    transfer.request.buffer = frame_contents(frame);
    if (write)
        current->usage.page_outs++;
    else
        current->usage.page_ins++;

    transfer_begin(frame, write);
    if (size && block_try_now(device, &transfer.request)) { /* as with swap.latency=0 */
        transfer_end(frame, write, false);
        return true;
    }
    transfer.frame = frame;
    transfer.task = current;
    transfer.request.urgent = current->protected; /* keeps the shell responsive */
    transfer.request.notify = on_request_done;
    block_submit(device, &transfer.request);
    while (!transfer.request.done)
        sched_wait(NULL, VM_PAGING);
    return !transfer.request.failed;
}

static ALWAYS_INLINE bool transfer(struct block_device *device, struct frame *frame, bool write,
                                   uint32_t offset, uint32_t size)
{
    if (__builtin_expect(transfer_in_run && size, false))
        return transfer_in_run(device, frame, write, offset, size);
    return transfer_alone(device, frame, write, offset, size);
}

static bool transfer_ramdisk(struct frame *frame, bool write, uint32_t offset, uint32_t size)
{
    return transfer(&ramdisk, frame, write, offset, size);
}

static ALWAYS_INLINE bool transfer_slot(struct frame *frame, bool write)
{
    /* fail.read= and fail.write= replace the transfer by an empty request, which always fails. */
    if (inject_failure(write ? &failing_writes : &failing_reads))
        transfer_ramdisk(frame, write, 0, 0);
    else if (transfer(swap_area.device, frame, write, swap_offset(frame->slot), PAGE_SIZE))
        return true;
    event(EVENT_IO_ERROR, frame_number(frame), write);
    return false;
}

static bool transfer_file(struct frame *frame, bool write, const struct object *file,
                          uint32_t index)
{
    return transfer_ramdisk(frame, write, file->offset + index * PAGE_SIZE,
                            transfer_file_bytes(file, index));
}

bool page_in_from_swap(struct frame *frame)
{
    event(EVENT_SWAP_IN, frame_number(frame), frame->slot);
    return transfer_slot(frame, false);
}

bool page_in_from_file(struct frame *frame, const struct object *file, uint32_t index)
{
    uint32_t size = transfer_file_bytes(file, index);

    event(EVENT_FILE_IN, frame_number(frame), index);
    memset((char *)frame_contents(frame) + size, 0, PAGE_SIZE - size);
    return transfer_file(frame, false, file, index);
}

bool page_out(struct frame *frame)
{
    if (frame->slot) {
        event(EVENT_SWAP_OUT, frame_number(frame), frame->slot);
        return transfer_slot(frame, true);
    }
    event(EVENT_FILE_OUT, frame_number(frame), frame->index);
    return transfer_file(frame, true, frame->object, frame->index);
}

bool page_clean(struct frame *frame)
{
    mappings_collect_dirty(frame);
    return !(frame->flags & FRAME_DIRTY) || (transfer_find_home(frame) && page_out(frame));
}
