#include "drivers/ramdisk.h"

#include "drivers/timer.h"
#include "lib/address.h"
#include "lib/macros.h"
#include "lib/page.h"
#include "lib/string.h"

static uint64_t latency, seek;
static bool takes_time;

static ALWAYS_INLINE void copy_page(bool write, uint32_t offset, void *buffer, uint32_t size)
{
    void *to = write ? kernel_address(offset) : buffer;
    const void *from = write ? buffer : kernel_address(offset);

    if (size == PAGE_SIZE)
        page_copy(to, from);
    else
        memcpy(to, from, size);
}

static __attribute__((noinline)) void copy_pages(const struct block_request *request)
{
    for (uint32_t done = 0; done < request->size; done += PAGE_SIZE)
        copy_page(request->write, request->offset + done, block_memory(request, done),
                  MIN(request->size - done, PAGE_SIZE));
}

static ALWAYS_INLINE void copy(const struct block_request *request)
{
    if (request->size == PAGE_SIZE)
        copy_page(request->write, request->offset, request->buffer, PAGE_SIZE);
    else
        copy_pages(request);
}

static bool ramdisk_try_now(struct block_request *request)
{
    if (takes_time)
        return false;
    copy(request);
    return true;
}

/* The data moves last, so that whoever fails to wait for it sees the wrong bytes, as on a disk. */
static void ramdisk_finish(struct timer *timer)
{
    copy(block_in_service(&ramdisk));
    block_complete(&ramdisk, false);
}

static void ramdisk_start(struct block_request *request)
{
    static struct timer service = {.expire = ramdisk_finish};
    uint32_t pages = MAX(page_up(request->size) / PAGE_SIZE, 1);

    timer_start(&service, time_now() + seek + pages * latency);
}

struct block_device ramdisk = {
    .start = ramdisk_start,
    .try_now = ramdisk_try_now,
    .queue = LIST_INIT(ramdisk.queue),
};

void ramdisk_set_latency(uint64_t nanoseconds)
{
    latency = nanoseconds;
    takes_time = latency || seek;
}

void ramdisk_set_seek(uint64_t nanoseconds)
{
    seek = nanoseconds;
    takes_time = latency || seek;
}
