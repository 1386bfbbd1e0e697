/* The calls that map memory: Linux's checks and error codes, in front of mm. */
#include "kernel/syscall/memory.h"

#include "kernel/fs/cache.h"
#include "kernel/fs/device.h"
#include "kernel/fs/entry.h"
#include "kernel/fs/file.h"
#include "kernel/syscall/large.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/swap.h"
#include "mm/usercopy.h"

#define ALL_PROTECTIONS (PROT_READ | PROT_WRITE | PROT_EXEC)

int range_end(vaddr_t start, size_t size, int too_far, vaddr_t *end)
{
    if (start % PAGE_SIZE)
        return -EINVAL;
    if (start > USER_END || size > USER_END - start)
        return too_far;
    *end = page_up(start + size);
    return 0;
}

int report_holes(vaddr_t start, vaddr_t end)
{
    return regions_cover(&current->space->regions, start, end) ? 0 : -ENOMEM;
}

/* Tells the wings that regions have come or gone. */
static void regions_changed(void)
{
    large_update(current->space);
    shares_update();
}

int sys_brk(vaddr_t wanted)
{
    struct space *space = current->space;
    vaddr_t old_top = page_up(space->heap_end), new_top = page_up(wanted);
    bool locks = space->future_locking && new_top > old_top;

    if (locks && check_lockable((new_top - old_top) / PAGE_SIZE))
        return (int)space->heap_end;

    vaddr_t reached = space_set_break(space, wanted);
    regions_changed();
    if (locks && reached == wanted)
        lock_and_populate(old_top, new_top, space->future_locking & MCL_ONFAULT);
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
        if (large_would_split(current->space, hint, region->end))
            return -EINVAL;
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

static int map_anonymous(struct region *region, uint32_t flags)
{
    if (region->flags & VM_REGION_SHARED) {
        region->object = object_create_anonymous(region_pages(region));
        if (!region->object)
            return -ENOMEM;
    }

    int error = region_is_large(region)
                    ? large_map(current->space, region, !(flags & MAP_NORESERVE))
                    : space_map(current->space, region);
    object_release(region->object); /* the region holds it now, if anything does */
    return error;
}

static int map_file(struct region *region, const struct file *file, uint32_t page_offset)
{
    bool shared = region->flags & VM_REGION_SHARED, may_write = file_allows(file, true) || !shared;

    if (!file_allows(file, false) || (region->protection & PROT_WRITE && !may_write))
        return -EACCES;
    region->flags |= may_write ? 0 : REGION_NEVER_WRITABLE;
    if (!file->node.object)
        return file->node.kind == &zero_kind ? map_anonymous(region, 0) : -ENODEV;
    if (page_offset > UINT32_MAX - region_pages(region))
        return -EOVERFLOW;
    region->object = file->node.object;
    region->offset = page_offset;
    file->node.entry->was_mapped_for_writing |= shared && file->is_writer;
    return space_map(current->space, region);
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
    if (type == MAP_SHARED_VALIDATE && flags & ~MAP_KNOWN_FLAGS)
        return -EOPNOTSUPP;

    uint32_t future_locking = current->space->future_locking;
    bool locks = flags & MAP_LOCKED || future_locking;
    int error = flags & MAP_HUGETLB ? large_prepare_mmap(&region, &hint, &size, flags) : 0;
    if (!error)
        error = place(&region, hint, size, flags);
    if (!error && locks && !region_is_large(&region))
        error = check_lockable(region_pages(&region));
    if (!error)
        error = file ? map_file(&region, file, page_offset) : map_anonymous(&region, flags);
    if (error)
        return error;
    regions_changed();
    if (locks)
        lock_and_populate(region.start, region.end, future_locking & MCL_ONFAULT);
    else if (flags & MAP_POPULATE)
        populate(region.start, region.end);
    return (int)region.start;
}

int sys_munmap(vaddr_t start, size_t size)
{
    vaddr_t end;
    int error = size ? range_end(start, size, -EINVAL, &end) : -EINVAL;

    if (!error)
        error = large_would_split(current->space, start, end)
                    ? -EINVAL
                    : space_unmap(current->space, start, end);
    regions_changed();
    return error;
}

int sys_mprotect(vaddr_t start, size_t size, uint32_t protection)
{
    vaddr_t end;
    int error = protection & ~ALL_PROTECTIONS ? -EINVAL : range_end(start, size, -ENOMEM, &end);

    if (error || !size)
        return error;
    if (large_would_split(current->space, start, end))
        return -EINVAL;
    error = space_protect(current->space, start, end, protection);
    large_update(current->space);
    return error;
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

/* Could a fault on this page be handled without I/O or a new page of zeros? */
static bool in_core(vaddr_t address)
{
    const struct region *region = space_region(current->space, address);
    const pte_t *pte = directory_find(current->space, address);
    const struct object_page *home =
        region->object ? object_find(region->object, region_index(region, address)) : NULL;

    if (region_is_large(region))
        return large_status(current->space, address).frame != NO_LARGE_FRAME;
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
