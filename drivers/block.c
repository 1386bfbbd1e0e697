#include "drivers/block.h"

#include "drivers/timer.h"

struct block_request *block_in_service(struct block_device *device)
{
    return container_of(device->queue.next, struct block_request, link);
}

void block_enqueue(struct block_device *device, struct block_request *request)
{
    bool idle = block_idle(device);

    list_append(&device->queue, &request->link);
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
