#include "kernel/syscall/large.h"

#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/lock.h"

#define LARGE_PAGE_SHIFT 22

static uint32_t large_down(uint32_t address)
{
    return address & ~(LARGE_PAGE_SIZE - 1);
}

static uint32_t large_up(uint32_t address)
{
    return large_down(address + LARGE_PAGE_SIZE - 1);
}

/* The aligned place at or after `hint` if that is free, or else the highest free one, or else 0. */
static vaddr_t find_room(vaddr_t hint, size_t size)
{
    const struct region_list *regions = &current->space->regions;

    hint = large_up(hint);
    if (hint && hint <= MMAP_END && size <= MMAP_END - hint &&
        !regions_overlap(regions, hint, hint + size))
        return hint;
    return large_up(regions_find_gap(regions, size + LARGE_PAGE_SIZE - PAGE_SIZE));
}

int large_prepare_mmap(struct region *region, vaddr_t *address, size_t *size, uint32_t flags)
{
    uint32_t shift = flags >> MAP_HUGE_SHIFT;

    if (!(flags & MAP_ANONYMOUS) || (shift && shift != LARGE_PAGE_SHIFT))
        return -EINVAL;
    if (*size > USER_END || !large_reserve.count) /* with no reserve, all faults go to the core */
        return -ENOMEM;
    *size = large_up(*size);
    region->flags |= VM_REGION_LARGE;
    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE))
        return *address % LARGE_PAGE_SIZE ? -EINVAL : 0;
    *address = find_room(*address, *size);
    return *address ? 0 : -ENOMEM;
}

int large_check_advice(vaddr_t start, vaddr_t end, uint32_t advice)
{
    switch (advice) {
    case MADV_WILLNEED:
    case MADV_POPULATE_READ:
    case MADV_POPULATE_WRITE:
    case MADV_REMOVE:
        return 0;
    case MADV_DONTNEED: /* only the start must be aligned; the end is rounded down */
        return large_would_split(current->space, start, start) ? -EINVAL : 0;
    case MADV_FREE:
    case MADV_COLD:
    case MADV_PAGEOUT:
    case MADV_WIPEONFORK:
        return large_size_in(current->space, start, end) ? -EINVAL : 0;
    default:
        return large_would_split(current->space, start, end) ? -EINVAL : 0;
    }
}

static int check_destination(vaddr_t start, size_t old_size, vaddr_t to, size_t new_size)
{
    if (to % LARGE_PAGE_SIZE || to > USER_END || new_size > USER_END - to ||
        (to < start + old_size && start < to + new_size))
        return -EINVAL;
    return to < USER_START ? -EPERM : 0;
}

int large_mremap(vaddr_t start, size_t old_size, size_t new_size, uint32_t flags, vaddr_t to)
{
    struct space *space = current->space;
    bool moves = flags & MREMAP_FIXED;

    old_size = large_up(old_size);
    new_size = large_up(new_size);
    if (start % LARGE_PAGE_SIZE || !new_size || new_size > old_size || flags & MREMAP_DONTUNMAP)
        return -EINVAL;

    int error = moves ? check_destination(start, old_size, to, new_size) : 0;
    if (!error && moves && start + new_size > region_find(&space->regions, start)->end)
        error = -EFAULT;
    if (!error && new_size < old_size)
        error = space_unmap(space, start + new_size, start + old_size);
    large_update(space);
    if (!error && moves)
        error = large_relocate(space, start, start + new_size, to);
    return error ? error : (int)(moves ? to : start);
}

int lock_small_pages(vaddr_t start, vaddr_t end, bool locked)
{
    struct space *space = current->space;

    if (!large_size_in(space, start, end))
        return lock_range(space, start, end, locked);

    int error = regions_cover(&space->regions, start, end) ? 0 : -ENOMEM;
    while (!error && start < end) {
        const struct region *region = region_find(&space->regions, start);
        vaddr_t stop = MIN(region->end, end);

        error = region_is_large(region) ? 0 : lock_range(space, start, stop, locked);
        start = stop;
    }
    return error;
}
