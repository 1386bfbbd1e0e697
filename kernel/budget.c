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
#include "mm/load/workingset.h"
#include "mm/swap.h"

#define PAGES_PER_MIB (MIB / PAGE_SIZE)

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

void budget_divide_memory(uint32_t ram_mib, bool frames_given)
{
    uint32_t room = divisible_memory(ram_mib);

    check_frames(room, ram_mib, frames_given);
    room -= make_swap(room - settings.frames * FRAME_COST, ram_mib);

    /* A third of what swap leaves is set aside as frames, so that `vmctl frames=N` can grow. */
    if (!frames_init(MAX(settings.frames, room / 3 / FRAME_COST)) ||
        !allotment_init(&global_allotment, NULL, policies[settings.policy], settings.frames) ||
        !allotment_init(&stale_allotment, NULL, policies[settings.policy], settings.frames))
        log_and_stop(STATUS_FAILED, "too little RAM for %u frames and their policy",
                     settings.frames);
}
