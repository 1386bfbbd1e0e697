#include "drivers/block.h"

#include "drivers/timer.h"

struct block_request *block_in_service(struct block_device *device)
{
    return container_of(device->queue.next, struct block_request, link);
}

/* Behind the first ordinary request and the urgent ones that follow it, so that nobody starves. */
static struct list *urgent_place(struct block_device *device)
{
    unsigned ordinary = 0;

    list_for_each (struct block_request, waiting, &device->queue, link)
        if (!waiting->urgent && ++ordinary == 2)
            return &waiting->link;
    return &device->queue;
}

void block_submit(struct block_device *device, struct block_request *request)
{
    bool idle = block_idle(device);

    request->done = request->failed = false;
    list_insert_before(request->urgent ? urgent_place(device) : &device->queue, &request->link);
    if (idle) {
        device->busy_since = time_now();
        device->start(request);
    }
}

void block_complete(struct block_device *device, bool failed)
{
    struct block_request *request = block_in_service(device);

    list_remove(&request->link);
    request->failed = failed;
    request->done = true;
    request->notify(request);
    if (block_idle(device))
        device->busy_ns += time_now() - device->busy_since;
    else
        device->start(block_in_service(device));
}

uint64_t block_busy_time(const struct block_device *device)
{
    return device->busy_ns + (block_idle(device) ? 0 : time_now() - device->busy_since);
}
