/* mlock and its relatives, in front of mm/lock.c. */
#include "mm/lock.h"

#include "kernel/fs/upcalls.h"
#include "kernel/syscall/large.h"
#include "kernel/syscall/memory.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/frame.h"
#include "mm/usercopy.h"

bool any_locked(vaddr_t start, vaddr_t end)
{
    return start < end && lock_count(current->space, start, end);
}

int check_lockable(uint32_t pages)
{
    uint32_t limit = upcall_limit(RLIMIT_MEMLOCK);

    if (!limit)
        return -EPERM;
    if (!lock_fits(frame_table.count, locked_pages + pages, reserved_frames))
        return -EAGAIN;

    /* Counting the process's own takes a walk over its regions, so we try the total first. */
    return locked_pages + pages <= limit / PAGE_SIZE ||
                   lock_count(current->space, 0, USER_END) + pages <= limit / PAGE_SIZE
               ? 0
               : -EAGAIN;
}

void populate(vaddr_t start, vaddr_t end)
{
    for (vaddr_t address = start; address < end && !current->killed; address += PAGE_SIZE) {
        const struct region *region = space_region(current->space, address);
        char byte;

        if (region_allows(region, false) && !copy_from_user(&byte, address, 1) &&
            region_allows(region, true) && !(region->flags & VM_REGION_SHARED))
            copy_to_user(address, &byte, 1);
        sched_breathe();
    }
}

int lock_and_populate(vaddr_t start, vaddr_t end, bool on_fault)
{
    int error = lock_small_pages(start, end, true);

    if (!error && !on_fault)
        populate(start, end);
    return error;
}

/* mlock and mlockall report a limit as ENOMEM, where mmap says EAGAIN. */
static int check_mlock(uint32_t pages, vaddr_t start, vaddr_t end)
{
    int error = check_lockable(pages - lock_count(current->space, start, end) -
                               large_size_in(current->space, start, end));

    return error == -EAGAIN ? -ENOMEM : error;
}

int sys_mlock(vaddr_t start, size_t size, bool locked, uint32_t flags)
{
    if (flags & ~MLOCK_ONFAULT)
        return -EINVAL;
    if (start > USER_END || size > USER_END - start)
        return -ENOMEM;

    vaddr_t first = page_down(start), end = page_up(start + size);
    if (first == end)
        return 0;
    if (!locked)
        return lock_small_pages(first, end, false);

    int error = check_mlock((end - first) / PAGE_SIZE, first, end);
    return error ? error : lock_and_populate(first, end, flags);
}

static int for_all_regions(bool locked, uint32_t flags)
{
    const struct region *region;
    int error = 0;

    for (vaddr_t next = 0; !error && (region = region_above(&current->space->regions, next));) {
        vaddr_t start = MAX(next, region->start);

        next = region->end;
        error = sys_mlock(start, next - start, locked, flags);
    }
    return error;
}

int sys_mlockall(uint32_t flags)
{
    struct space *space = current->space;

    if (flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) || !(flags & ~MCL_ONFAULT))
        return -EINVAL;

    int error =
        flags & MCL_CURRENT ? check_mlock(space_size(space), 0, USER_END) : check_mlock(0, 0, 0);
    if (error)
        return error;
    space->future_locking = flags & MCL_FUTURE ? flags : 0;
    return flags & MCL_CURRENT ? for_all_regions(true, flags & MCL_ONFAULT ? MLOCK_ONFAULT : 0) : 0;
}

int sys_munlockall(void)
{
    current->space->future_locking = 0;
    return for_all_regions(false, 0);
}
