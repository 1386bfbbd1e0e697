#include "mm/lock.h"

#include "lib/macros.h"
#include "mm/pagetable.h"

uint32_t locked_pages, reserved_frames;

uint32_t lock_limit(uint32_t frames)
{
    return frames / 4;
}

bool lock_fits(uint32_t frames, uint32_t locked, uint32_t reserved)
{
    return reserved <= frames - MIN_FRAMES && locked <= lock_limit(frames - reserved);
}

uint32_t lock_count(const struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t pages = 0;

    for_each_region_in (region, space, start, end)
        if (region->flags & VM_REGION_LOCKED)
            pages += (MIN(region->end, end) - MAX(region->start, start)) / PAGE_SIZE;
    return pages;
}

int lock_range(struct space *space, vaddr_t start, vaddr_t end, bool locked)
{
    uint32_t total =
        locked_pages - lock_count(space, start, end) + (locked ? (end - start) / PAGE_SIZE : 0);

    if (!regions_cover(&space->regions, start, end) ||
        (locked && !lock_fits(frame_table.count, total, reserved_frames)) ||
        !regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    locked_pages = total;
    for_each_region_in (region, space, start, end)
        region->flags = (region->flags & ~VM_REGION_LOCKED) | (locked ? VM_REGION_LOCKED : 0);
    regions_merge(&space->regions, start, end);
    for (pte_t *pte; (pte = pagetable_next(space, &start, end));)
        if (pte_frame(pte))
            pte_change(pte, PTE_LOCKED, locked ? PTE_LOCKED : 0);
    return 0;
}

void lock_forget(const struct space *space, vaddr_t start, vaddr_t end)
{
    locked_pages -= lock_count(space, start, end);
}
