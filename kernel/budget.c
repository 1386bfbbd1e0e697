#include "kernel/budget.h"

#include "drivers/link.h"
#include "drivers/ramdisk.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "kernel/base/settings.h"
#include "kernel/swapdisk.h"
#include "lib/macros.h"
#include "lib/quantity.h"
#include "mm/allotment.h"
#include "mm/large/reserve.h"
#include "mm/lock.h"
#include "mm/swap.h"

#define PAGES_PER_MIB (MIB / PAGE_SIZE)

static uint32_t blocks_owed; /* to the heap: see budget_grow_heap() */

/* The RAM that frames and swap may take. The rest is for page tables and processes. */
static uint32_t divisible_memory(uint32_t ram_mib)
{
    uint32_t free = heap_largest_free(), kept = MIB + ram_mib * (MIB / 32);

    return free > kept ? free - kept : 0;
}

static void check_frames(uint32_t room, uint32_t ram_mib, bool frames_given)
{
    uint32_t most = room / FRAME_COST;

    if (most < MIN_FRAMES)
        log_and_stop(STATUS_FAILED, "too little RAM: %u MiB leaves no room for frames", ram_mib);
    if (settings.frames > most && frames_given)
        log_and_stop(STATUS_BAD_OPTION, "frames=%u: with %u MiB of RAM, frames takes %u to %u",
                     settings.frames, ram_mib, MIN_FRAMES, most);
    if (settings.frames > most)
        log_and_stop(STATUS_FAILED, "too little RAM: %u MiB has room for frames=%u, not %u",
                     ram_mib, most, settings.frames);
}

/* The large frames come from the top of the largest free run of RAM, where they can be aligned. */
static void make_reserve(uint32_t room, uint32_t ram_mib)
{
    uint32_t size = heap_largest_free();
    void *run = heap_alloc(size); /* only to learn where it is */
    paddr_t end = physical_address(run) + size, top = end - end % LARGE_PAGE_SIZE;
    uint32_t needed = settings.frames * FRAME_COST + (end - top);
    uint32_t most = room > needed ? (room - needed) / LARGE_PAGE_SIZE : 0;

    heap_free(run, size);
    if (settings.hugepages > most)
        log_and_stop(STATUS_BAD_OPTION,
                     "hugepages=%u: with %u MiB of RAM and frames=%u, hugepages takes 0 to %u; "
                     "a larger --mem has room for more",
                     settings.hugepages, ram_mib, settings.frames, most);
    reserve_init(top - settings.hugepages * LARGE_PAGE_SIZE, settings.hugepages);
    heap_withdraw(large_reserve.memory, top);
}

/* How many slots swap gets, if `room` bytes are left and each slot takes `cost` of them. */
static uint32_t count_slots(uint32_t natural, uint32_t limit, uint32_t room, uint32_t cost)
{
    uint32_t most = MIN(limit, room / cost);

    if (settings.swap_size == SIZE_AUTO) {
        if (most < natural)
            log_line("swap is only %uK, since the frames leave RAM for no more", most * 4);
        return MIN(natural, most);
    }
    if (settings.swap_size / PAGE_SIZE > most) {
        char size[24];

        quantity_format(QUANTITY_SIZE, settings.swap_size, size, sizeof size);
        log_and_stop(STATUS_BAD_OPTION, "swap.size=%s: with this %s, swap.size takes 0 to %uK",
                     size, most == limit ? "disk" : "much RAM and these frames", most * 4);
    }
    return (uint32_t)(settings.swap_size / PAGE_SIZE);
}

/* Returns the RAM that it took. */
static uint32_t make_swap(uint32_t room, uint32_t ram_mib)
{
    uint32_t slots, cost = sizeof(struct slot);
    bool made;

    if (settings.swap_device == SWAP_ATA) {
        const char *why_not = swapdisk_open(&slots);

        if (why_not)
            log_and_stop(STATUS_BAD_OPTION, "swap.device=ata: %s", why_not);
        slots = count_slots(slots, slots, room, cost);
        made = swap_init(&ata_disk, SWAPDISK_FIRST_SLOT, slots);
    } else {
        cost += PAGE_SIZE;
        slots = count_slots(ram_mib * PAGES_PER_MIB / 2, MAX_SLOTS, room, cost);

        void *area = heap_alloc(slots * PAGE_SIZE);
        made = area && swap_init(&ramdisk, physical_address(area), slots);
    }
    ASSERT(made);
    settings.swap_size = (uint64_t)slots * PAGE_SIZE;
    return slots * cost;
}

/* A third of what swap leaves is set aside as frames, so that `vmctl frames=N` can grow. */
static uint32_t frames_set_aside(uint32_t room_after_swap)
{
    return room_after_swap / 3 / FRAME_COST;
}

/* The RAM that frames and swap take with the smallest `frames=`. */
static uint64_t least_division(uint32_t room, uint32_t ram_mib)
{
    uint64_t swap = settings.swap_size == SIZE_AUTO ? ram_mib * (MIB / 2) : settings.swap_size;

    swap = settings.swap_device == SWAP_ATA ? 0 : MIN(swap, room);
    return swap + frames_set_aside(room - (uint32_t)swap) * FRAME_COST;
}

void budget_divide_memory(uint32_t ram_mib, bool frames_given)
{
    check_frames(divisible_memory(ram_mib), ram_mib, frames_given);
    if (settings.hugepages)
        make_reserve(divisible_memory(ram_mib), ram_mib);

    uint32_t room = divisible_memory(ram_mib);
    uint64_t least = least_division(room, ram_mib);
    uint32_t swap = make_swap(room - settings.frames * FRAME_COST, ram_mib);
    uint32_t capacity = MAX(settings.frames, frames_set_aside(room - swap));
    if (!frames_init(capacity) || !allotments_init(policies[settings.policy], settings.frames))
        log_and_stop(STATUS_FAILED, "too little RAM for %u frames and their policy",
                     settings.frames);

    uint64_t taken = swap + capacity * FRAME_COST;
    if (capacity == settings.frames && taken > least)
        blocks_owed = (uint32_t)((taken - least) / HEAP_BLOCK);
}

/*
 * A large `frames=` leaves the heap less RAM than a small one does. Page tables and processes must
 * not run out sooner because of that, so the heap may take the difference back when it needs it:
 * first from the end of the ramdisk's swap area, and then from the last frames, if they are unused.
 */

#define BLOCK_PAGES (HEAP_BLOCK / PAGE_SIZE)

/* How many pages are left if the last block is taken from so many. */
static uint32_t without_last_block(uint32_t pages)
{
    return pages ? (pages - 1) / BLOCK_PAGES * BLOCK_PAGES : 0;
}

static paddr_t take_block_from_swap(void)
{
    uint32_t left = without_last_block(swap_area.count);

    if (swap_area.device != &ramdisk || !swap_area.count || swap_area.ever_used > left)
        return 0;
    swap_area.count = left;
    return swap_area.offset + left * PAGE_SIZE;
}

static paddr_t take_block_from_frames(void)
{
    uint32_t left = without_last_block(frame_table.capacity);

    if (settings.nodes > 1) /* the nodes would no longer be equal */
        return 0;
    if (left < MIN_FRAMES || !lock_fits(left, locked_pages, reserved_frames))
        return 0;
    for (uint32_t number = left; number < frame_table.capacity; number++)
        if (frame_table.frames[number].flags)
            return 0;
    frames_set_count(settings.frames = MIN(frame_table.count, left));
    frame_table.capacity = left;
    return frame_table.memory + left * PAGE_SIZE;
}

bool budget_grow_heap(void)
{
    static bool told;
    paddr_t block = blocks_owed ? take_block_from_swap() : 0;

    if (!block && blocks_owed)
        block = take_block_from_frames();
    if (!block)
        return false;
    if (!told)
        log_line(
            "the frames leave too little RAM for the kernel's tables, so unused swap or frames "
            "are given to them; a larger --mem avoids that");
    told = true;
    blocks_owed--;
    heap_offer(block, block + HEAP_BLOCK);
    return true;
}
