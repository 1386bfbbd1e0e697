/*
 * The asynchronous interface to swap and files. A device serves one request at a time, in the
 * order of arrival, except that urgent ones may take every other turn. Nothing here sleeps.
 */
#pragma once

#include "lib/address.h"
#include "lib/list.h"

#include <stdint.h>

struct block_request {
    bool write, urgent;
    uint32_t offset, size; /* in bytes; a disk needs whole sectors */
    union {
        void *buffer; /* for a page or less */
        void **pages; /* for more: a buffer for each page. They need not be next to each other */
    };

    /* Runs in an interrupt when the request is done. */
    void (*notify)(struct block_request *request);

    bool done, failed;
    struct list link;
};

/* Where in memory the request's byte number `byte` is. */
static inline void *block_memory(const struct block_request *request, uint32_t byte)
{
    char *page = request->size > PAGE_SIZE ? request->pages[byte / PAGE_SIZE] : request->buffer;

    return page + byte % PAGE_SIZE;
}

struct block_device {
    /* Begins a transfer, which ends with block_complete(). */
    void (*start)(struct block_request *request);

    /* Does the whole transfer now and returns true, if this device can. May be NULL. */
    bool (*try_now)(struct block_request *request);

    struct list queue; /* the first request is in service */
    uint64_t busy_since, busy_ns;
};

static inline bool block_idle(const struct block_device *device)
{
    return list_empty(&device->queue);
}

/* Does the transfer at once and returns true, if the device is idle and needs no time for it. */
static inline bool block_try_now(struct block_device *device, struct block_request *request)
{
    return block_idle(device) && device->try_now && device->try_now(request);
}

/* Queues a request. Its `notify` is called later, from an interrupt. */
void block_submit(struct block_device *device, struct block_request *request);

/* How long the device has spent serving requests. */
uint64_t block_busy_time(const struct block_device *device);

/* For drivers: the request in service, and the end of it. */
struct block_request *block_in_service(struct block_device *device);
void block_complete(struct block_device *device, bool failed);
