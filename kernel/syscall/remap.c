/* mremap: shrinks a mapping, grows it where it is, or moves it. glibc's realloc uses it. */
#include "mm/remap.h"

#include "kernel/base/sched.h"
#include "kernel/syscall/large.h"
#include "kernel/syscall/memory.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/shares/shares.h"

struct request {
    vaddr_t from, to;
    uint32_t old_size, new_size, flags;
};

static int check_arguments(const struct request *request)
{
    const struct region *region = region_find(&current->space->regions, request->from);
    uint32_t flags = request->flags;
    vaddr_t end;

    if (flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP) ||
        (flags && !(flags & MREMAP_MAYMOVE)) || request->from % PAGE_SIZE || !request->new_size ||
        (flags & MREMAP_DONTUNMAP && request->old_size != request->new_size))
        return -EINVAL;
    if (!region || range_end(request->from, request->old_size, -EFAULT, &end))
        return -EFAULT;
    if (!(flags & MREMAP_FIXED))
        return 0;
    if (range_end(request->to, request->new_size, -EINVAL, &end) ||
        (request->from < end && request->to < request->from + request->old_size))
        return -EINVAL;

    /* This is checked before the destination is unmapped, so that a mistake loses nothing. */
    if (MIN(request->old_size, request->new_size) > region->end - request->from)
        return -EFAULT;
    return request->to < USER_START ? -EPERM : 0;
}

/* An old size of 0 asks for a second mapping of shared pages. */
static int check_region(const struct region *region, const struct request *request)
{
    uint32_t freed = request->flags & MREMAP_DONTUNMAP ? 0 : request->old_size;
    uint32_t more = (request->new_size - freed) / PAGE_SIZE;

    if (!region || request->old_size > region->end - request->from)
        return -EFAULT;
    if (region->flags & VM_REGION_WATCHED ||
        (!request->old_size && !(region->flags & VM_REGION_SHARED)) ||
        region_index(region, request->from) > UINT32_MAX - request->new_size / PAGE_SIZE)
        return -EINVAL;
    if (region->flags & VM_REGION_LOCKED && more && check_lockable(more))
        return -EAGAIN;
    return space_may_grow(current->space, more) ? 0 : -ENOMEM;
}

static bool can_grow_in_place(const struct request *request)
{
    const struct region_list *regions = &current->space->regions;
    vaddr_t from = request->from;

    return !(request->flags & (MREMAP_FIXED | MREMAP_DONTUNMAP)) && from < regions->ceiling &&
           request->new_size <= regions->ceiling - from &&
           !regions_overlap(regions, from + request->old_size, from + request->new_size);
}

static int grow_in_place(const struct region *region, const struct request *request)
{
    vaddr_t old_end = request->from + request->old_size;
    struct region growth =
        remap_model(region, old_end, old_end, request->new_size - request->old_size);
    bool locked = region->flags & VM_REGION_LOCKED;

    growth.flags &= ~VM_REGION_LOCKED;

    int error = space_map(current->space, &growth);
    if (!error && locked)
        lock_and_populate(growth.start, growth.end, false);
    return error ? error : (int)request->from;
}

static int move(const struct region *region, const struct request *request)
{
    struct space *space = current->space;
    vaddr_t to = request->flags & MREMAP_FIXED
                     ? request->to
                     : regions_find_gap(&space->regions, request->new_size);
    struct region model = remap_model(region, request->from, to, request->new_size);

    model.flags &= ~(VM_REGION_STACK | VM_REGION_HEAP);
    if (!to || !remap_move(space, request->from, request->old_size, &model,
                           request->flags & MREMAP_DONTUNMAP || !request->old_size))
        return -ENOMEM;
    if (model.flags & VM_REGION_LOCKED)
        populate(to + request->old_size, model.end);
    return (int)to;
}

static int remap(struct request *request)
{
    struct space *space = current->space;
    int error = check_arguments(request);

    if (!error && large_holds(space, request->from))
        return large_mremap(request->from, request->old_size, request->new_size, request->flags,
                            request->to);
    if (!error && request->flags & MREMAP_FIXED)
        error = sys_munmap(request->to, request->new_size);
    if (!error && request->new_size < request->old_size) {
        error =
            sys_munmap(request->from + request->new_size, request->old_size - request->new_size);
        request->old_size = request->new_size;
    }
    if (error)
        return error;
    if (request->new_size == request->old_size && request->flags <= MREMAP_MAYMOVE)
        return (int)request->from;

    const struct region *region = region_find(&space->regions, request->from);
    error = check_region(region, request);
    if (error)
        return error;
    if (can_grow_in_place(request))
        return grow_in_place(region, request);
    return request->flags & MREMAP_MAYMOVE ? move(region, request) : -ENOMEM;
}

int sys_mremap(vaddr_t from, size_t old_size, size_t new_size, uint32_t flags, vaddr_t to)
{
    struct request request = {from, to, page_up(old_size), page_up(new_size), flags};
    int result = remap(&request);

    shares_update();
    return result;
}
