#include "mm/large/reserve.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "lib/page.h"

static uint32_t free_words[BITMAP_WORDS(MAX_LARGE_FRAMES)];

struct reserve large_reserve = {.free.words = free_words};

void reserve_init(paddr_t memory, uint32_t count)
{
    large_reserve.memory = memory;
    large_reserve.count = count;
    for (uint32_t frame = 0; frame < count; frame++)
        bitmap_add(&large_reserve.free, frame);
}

uint32_t reserve_find(uint32_t node)
{
    for (uint32_t frame = 0; frame < large_reserve.count; frame++)
        if (large_frame_node(frame) == node && bitmap_has(&large_reserve.free, frame))
            return frame;
    return NO_LARGE_FRAME;
}

uint32_t reserve_take(uint32_t node)
{
    uint32_t frame = reserve_find(node);

    ASSERT(large_reserve.free.members);
    if (frame == NO_LARGE_FRAME)
        frame = bitmap_lowest(&large_reserve.free);
    bitmap_remove(&large_reserve.free, frame);
    return frame;
}

void reserve_give_back(uint32_t frame)
{
    bitmap_add(&large_reserve.free, frame);
    event(EVENT_LARGE_FREE, frame);
}

static char *contents(uint32_t frame)
{
    return kernel_address(large_frame_address(frame));
}

void large_frame_zero(uint32_t frame)
{
    event(EVENT_LARGE_ZERO, frame);
    for (uint32_t offset = 0; offset < LARGE_PAGE_SIZE; offset += PAGE_SIZE)
        page_zero(contents(frame) + offset);
}

void large_frame_copy(uint32_t to, uint32_t from)
{
    event(EVENT_LARGE_COPY, to, from);
    for (uint32_t offset = 0; offset < LARGE_PAGE_SIZE; offset += PAGE_SIZE)
        page_copy(contents(to) + offset, contents(from) + offset);
}
