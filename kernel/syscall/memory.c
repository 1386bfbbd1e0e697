/* The memory calls: Linux's checks and error codes, in front of mm. */
#include "kernel/fs/cache.h"
#include "kernel/fs/fs.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/lock.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/swap.h"
#include "mm/usercopy.h"

#define ALL_PROTECTIONS (PROT_READ | PROT_WRITE | PROT_EXEC)

/* Rounds a range up to whole pages. `too_far` is the error for one that leaves user space. */
static int range_end(vaddr_t start, size_t size, int too_far, vaddr_t *end)
{
    if (start % PAGE_SIZE)
        return -EINVAL;
    if (start > USER_END || size > USER_END - start)
        return too_far;
    *end = page_up(start + size);
    return 0;
}

/* Faults a range in. Private pages that may be written are copied now, so that they stay put. */
static void populate(vaddr_t start, vaddr_t end)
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

static int lock_and_populate(vaddr_t start, vaddr_t end)
{
    int error = lock_range(current->space, start, end, true);

    if (!error)
        populate(start, end);
    return error;
}

int sys_brk(vaddr_t wanted)
{
    vaddr_t reached = space_set_break(current->space, wanted);

    shares_update();
    return (int)reached;
}

static int place(struct region *region, vaddr_t hint, size_t size, uint32_t flags)
{
    const struct region_list *regions = &current->space->regions;

    if (size > USER_END)
        return -ENOMEM;
    size = page_up(size);
    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
        int error = range_end(hint, size, -ENOMEM, &region->end);

        if (error || hint < USER_START)
            return error ? error : -EPERM;
        if (flags & MAP_FIXED_NOREPLACE && regions_overlap(regions, hint, region->end))
            return -EEXIST;
    } else {
        hint = page_down(hint);
        if (hint < USER_START || hint > MMAP_END || size > MMAP_END - hint ||
            regions_overlap(regions, hint, hint + size))
            hint = regions_find_gap(regions, size);
    }
    region->start = hint;
    region->end = hint + size;
    return hint ? 0 : -ENOMEM;
}

static int map_file(struct region *region, const struct file *file, uint32_t page_offset)
{
    bool may_write = file_allows(file, true) || !(region->flags & VM_REGION_SHARED);

    if (!file_allows(file, false) || (region->protection & PROT_WRITE && !may_write))
        return -EACCES;
    if (!file->node.object)
        return -ENODEV;
    if (page_offset > UINT32_MAX - region_pages(region))
        return -EOVERFLOW;
    region->object = file->node.object;
    region->offset = page_offset;
    region->flags |= may_write ? 0 : REGION_NEVER_WRITABLE;
    return space_map(current->space, region);
}

static int map_anonymous(struct region *region)
{
    if (region->flags & VM_REGION_SHARED) {
        region->object = object_create_anonymous(region_pages(region));
        if (!region->object)
            return -ENOMEM;
    }

    int error = space_map(current->space, region);
    object_release(region->object); /* the region holds it now, if anything does */
    return error;
}

int sys_mmap2(vaddr_t hint, size_t size, uint32_t protection, uint32_t flags, int descriptor,
              uint32_t page_offset)
{
    const struct file *file = flags & MAP_ANONYMOUS ? NULL : descriptor_file(descriptor);
    struct region region = {.protection = protection & ALL_PROTECTIONS,
                            .flags = flags & MAP_SHARED ? VM_REGION_SHARED : 0};
    uint32_t type = flags & MAP_TYPE;

    if (!file && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (!size ||
        !(type == MAP_SHARED || type == MAP_PRIVATE || (file && type == MAP_SHARED_VALIDATE)))
        return -EINVAL;

    int error = place(&region, hint, size, flags);
    if (error)
        return error;
    if (flags & MAP_LOCKED &&
        !lock_fits(frame_table.count, locked_pages + region_pages(&region), reserved_frames))
        return -EAGAIN;
    error = file && file->node.kind != &zero_kind ? map_file(&region, file, page_offset)
                                                  : map_anonymous(&region);
    if (error)
        return error;
    shares_update();
    if (flags & MAP_LOCKED)
        lock_and_populate(region.start, region.end);
    else if (flags & MAP_POPULATE)
        populate(region.start, region.end);
    return (int)region.start;
}

int sys_munmap(vaddr_t start, size_t size)
{
    vaddr_t end;
    int error = size ? range_end(start, size, -EINVAL, &end) : -EINVAL;

    if (!error)
        error = space_unmap(current->space, start, end);
    shares_update();
    return error;
}

int sys_mprotect(vaddr_t start, size_t size, uint32_t protection)
{
    vaddr_t end;
    int error = protection & ~ALL_PROTECTIONS ? -EINVAL : range_end(start, size, -ENOMEM, &end);

    return error || !size ? error : space_protect(current->space, start, end, protection);
}

/* Linux does what it can with a range that has holes, and then reports them. */
static int report_holes(vaddr_t start, vaddr_t end)
{
    return regions_cover(&current->space->regions, start, end) ? 0 : -ENOMEM;
}

static bool any_locked(vaddr_t start, vaddr_t end)
{
    for_each_region_in (region, current->space, start, end)
        if (region->flags & VM_REGION_LOCKED)
            return start < end;
    return false;
}

int sys_msync(vaddr_t start, size_t size, uint32_t flags)
{
    vaddr_t end;
    bool valid =
        !(flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) && !(flags & MS_ASYNC && flags & MS_SYNC);
    int error = valid ? range_end(start, size, -ENOMEM, &end) : -EINVAL;

    if (error)
        return error;
    if (flags & MS_INVALIDATE && any_locked(start, end))
        return -EBUSY;
    for_each_region_in (region, current->space, start, end) {
        vaddr_t from = MAX(start, region->start), to = MIN(end, region->end);

        if (flags & MS_SYNC && region->flags & VM_REGION_SHARED && object_is_file(region->object) &&
            file_sync(region->object, region_index(region, from), (to - from) / PAGE_SIZE))
            return -EIO;
    }
    return report_holes(start, end);
}

int sys_madvise(vaddr_t start, size_t size, uint32_t advice)
{
    vaddr_t end;
    bool acts = advice == MADV_DONTNEED || advice == MADV_PAGEOUT;
    bool hints = advice <= MADV_WILLNEED || advice == MADV_HUGEPAGE || advice == MADV_NOHUGEPAGE;
    int error = acts || hints ? range_end(start, size, -ENOMEM, &end) : -EINVAL;

    if (error)
        return error;
    if (acts && any_locked(start, end))
        return -EINVAL;
    if (advice == MADV_DONTNEED)
        pagetable_clear(current->space, start, end);
    else if (advice == MADV_PAGEOUT)
        evict_range(current->space, start, end);
    return report_holes(start, end);
}

/* Could a fault on this page be handled without I/O or a new page of zeros? */
static bool in_core(vaddr_t address)
{
    const struct region *region = space_region(current->space, address);
    const pte_t *pte = directory_find(current->space, address);
    const struct object_page *home =
        region->object ? object_find(region->object, region_index(region, address)) : NULL;

    if (pte && pte_slot(pte))
        return swap_frame(pte_slot(pte));
    return (pte && pte_frame(pte)) || (home && home->frame);
}

int sys_mincore(vaddr_t start, size_t size, vaddr_t vector)
{
    vaddr_t end;
    int error = range_end(start, size, -ENOMEM, &end);

    if (!error)
        error = report_holes(start, end);
    while (!error && start < end) {
        uint8_t answers[256];
        size_t count = 0;

        for (; count < sizeof answers && start < end; start += PAGE_SIZE)
            answers[count++] = in_core(start);
        error = copy_to_user(vector, answers, count);
        vector += count;
    }
    return error;
}

int sys_mlock(vaddr_t start, size_t size, bool locked)
{
    if (start > USER_END || size > USER_END - start)
        return -ENOMEM;

    vaddr_t first = page_down(start), end = page_up(start + size);
    if (first == end)
        return 0;
    return locked ? lock_and_populate(first, end) : lock_range(current->space, first, end, false);
}

static int for_all_regions(bool locked)
{
    const struct region *region;
    int error = 0;

    for (vaddr_t next = 0; !error && (region = region_above(&current->space->regions, next));) {
        vaddr_t start = MAX(next, region->start);

        next = region->end;
        error = sys_mlock(start, next - start, locked);
    }
    return error;
}

int sys_mlockall(uint32_t flags)
{
    uint32_t total =
        locked_pages + space_size(current->space) - lock_count(current->space, 0, USER_END);

    if (flags != MCL_CURRENT)
        return -EINVAL;
    return lock_fits(frame_table.count, total, reserved_frames) ? for_all_regions(true) : -ENOMEM;
}

int sys_munlockall(void)
{
    return for_all_regions(false);
}
