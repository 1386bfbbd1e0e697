#include "drivers/ramdisk.h"

#include "drivers/timer.h"
#include "lib/address.h"
#include "lib/page.h"
#include "lib/string.h"

static uint64_t latency;

static void copy(const struct block_request *request)
{
    void *disk = kernel_address(request->offset);
    void *to = request->write ? disk : request->buffer;
    const void *from = request->write ? request->buffer : disk;

    if (request->size == PAGE_SIZE)
        page_copy(to, from);
    else
        memcpy(to, from, request->size);
}

static bool ramdisk_try_now(struct block_request *request)
{
    if (latency)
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

    timer_start(&service, time_now() + latency);
}

struct block_device ramdisk = {
    .start = ramdisk_start,
    .try_now = ramdisk_try_now,
    .queue = LIST_INIT(ramdisk.queue),
};

void ramdisk_set_latency(uint64_t nanoseconds)
{
    latency = nanoseconds;
}
