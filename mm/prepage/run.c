#include "mm/prepage/run.h"

#include "drivers/ramdisk.h"
#include "kernel/base/event.h"
#include "kernel/base/inject.h"
#include "lib/string.h"
#include "mm/prepage/prepage.h"
#include "mm/transfer.h"

/* A task that sleeps until its run is done. It is on that task's stack, so it outlasts the run. */
struct run_waiter {
    struct task *task;
    bool done, failed;
};

static uint64_t seeks_saved; /* pages that have shared a request with an earlier one */
static uint32_t background_writes;
static struct list awaiting_writes = LIST_INIT(awaiting_writes);

uint64_t prepage_count_requests(const uint64_t *events)
{
    return events[EVENT_SWAP_IN] + events[EVENT_FILE_IN] + events[EVENT_SWAP_OUT] +
           events[EVENT_FILE_OUT] - seeks_saved;
}

struct extent extent_of_slot(slot_t slot)
{
    return (struct extent){swap_area.device, swap_offset(slot), PAGE_SIZE};
}

struct extent extent_of_file(const struct object *file, uint32_t index)
{
    return (struct extent){&ramdisk, file->offset + index * PAGE_SIZE,
                           transfer_file_bytes(file, index)};
}

/* The last page of a file can be short, and then nothing may follow it in a request. */
static bool precedes(struct extent first, struct extent second)
{
    return first.device == second.device && first.size % PAGE_SIZE == 0 &&
           first.offset + first.size == second.offset;
}

bool extents_touch(struct extent one, struct extent other)
{
    return precedes(one, other) || precedes(other, one);
}

static size_t run_size(uint32_t room)
{
    return sizeof(struct run) + room * sizeof(void *);
}

struct run *run_create(struct task *owner, bool write, uint32_t room)
{
    struct run *run = heap_alloc(run_size(room));

    if (run)
        *run = (struct run){.request.write = write, .owner = owner, .room = room};
    return run;
}

bool run_accepts(const struct run *run, struct extent page)
{
    return run->count < run->room && (!run->count || extents_touch(run->extent, page));
}

void run_add(struct run *run, struct frame *frame, struct extent page)
{
    if (!run->count || precedes(page, run->extent)) {
        memmove(run->pages + 1, run->pages, run->count * sizeof *run->pages);
        run->pages[0] = frame_contents(frame);
        run->extent = (struct extent){page.device, page.offset, page.size + run->extent.size};
    } else {
        run->pages[run->count] = frame_contents(frame);
        run->extent.size += page.size;
    }
    run->count++;
    if (run->request.write)
        run->owner->usage.page_outs++;
    else
        run->owner->usage.page_ins++;
    transfer_begin(frame, run->request.write);
}

/* Could a fault still ask for the page? Its last user may have gone while it was being read. */
static bool has_users(const struct frame *frame)
{
    return frame->object ? frame->object->users : frame->slot && swap_holders(frame->slot);
}

/* A frame that is TAKEN has a task waiting for it, which does the rest. */
static void end_page(struct frame *frame, bool write, bool failed)
{
    bool taken = frame->flags & FRAME_TAKEN;

    if (failed && !taken)
        event(EVENT_IO_ERROR, frame_number(frame), write);
    transfer_end(frame, write, failed);
    if (!taken && !write && !has_users(frame))
        frame_settle(frame);
    if (frame->flags & FRAME_EVICTED && !settings.reclaim)
        frame_free(frame);
}

/* Usually runs in the device's interrupt. */
static void on_run_done(struct block_request *request)
{
    struct run *run = container_of(request, struct run, request);

    request->failed |= !request->size;
    for (uint32_t i = 0; i < run->count; i++)
        end_page(frame_at(physical_address(run->pages[i])), request->write, request->failed);
    if (run->waiter) {
        run->waiter->done = true;
        run->waiter->failed = request->failed;
        sched_wake(run->waiter->task);
    } else if (request->write && --background_writes == 0) {
        sched_wake_all(&awaiting_writes);
    }
    heap_free(run, run_size(run->room));
}

/* As in mm/transfer.c, a request for no bytes is a failure that a test has asked for. */
static void submit(struct run *run, bool must_fail)
{
    struct block_request *request = &run->request;
    struct block_device *device = must_fail ? &ramdisk : run->extent.device;

    request->offset = run->extent.offset;
    request->size = must_fail ? 0 : run->extent.size;
    request->urgent = current->protected;
    request->notify = on_run_done;
    if (run->count == 1)
        request->buffer = run->pages[0];
    else
        request->pages = run->pages;
    if (run->count > 1) {
        seeks_saved += run->count - 1;
        event(EVENT_RUN, run->count, request->write);
    }
    if (run->count && !block_try_now(device, request))
        block_submit(device, request);
    else
        on_run_done(request);
}

bool run_and_wait(struct run *run)
{
    struct run_waiter waiter = {.task = current};

    run->waiter = &waiter;
    submit(run, false);
    while (!waiter.done)
        sched_wait(NULL, VM_PAGING);
    return !waiter.failed;
}

void run_in_background(struct run *run)
{
    bool write = run->request.write;

    background_writes += write;
    submit(run, run->count && inject_failure(write ? &failing_writes : &failing_reads));
}

void run_await_background_writes(void)
{
    while (background_writes && !current->killed)
        sched_wait(&awaiting_writes, VM_PAGING);
}
