#include "mm/space.h"

#include "lib/macros.h"
#include "mm/allotment.h"
#include "mm/lock.h"
#include "mm/pagetable.h"

#define INHERITED_FLAGS                                                                            \
    (VM_REGION_SHARED | VM_REGION_STACK | VM_REGION_HEAP | VM_REGION_LARGE | VM_REGION_RANDOM |    \
     VM_REGION_SEQUENTIAL | REGION_NEVER_WRITABLE | REGION_WIPED_BY_FORK)

#define LARGEST_STACK (1024 * MIB)
#define STACK_GAP     (STACK_LIMIT - MMAP_END)

struct space *space_create(uint32_t pid)
{
    struct space *space = heap_alloc_zeroed(sizeof *space);

    if (!space)
        return NULL;
    space->pid = pid;
    space_set_limits(space, STACK_SIZE, UINT32_MAX);
    space->allotment = &global_allotment;
    list_init(&space->regions.in_order);
    if (directory_create(space))
        return space;
    space_destroy(space);
    return NULL;
}

void space_set_limits(struct space *space, uint32_t stack_size, uint32_t size)
{
    space->stack_limit = USER_END - page_down(MIN(stack_size, LARGEST_STACK));
    space->regions.ceiling = MIN(MMAP_END, space->stack_limit - STACK_GAP);
    space->size_limit = size / PAGE_SIZE;
}

/* Takes from a new child what its parent has kept back with madvise. */
static void withhold(const struct space *parent, struct space *child)
{
    for_each_region (region, parent) {
        if (region->flags & REGION_NOT_FORKED)
            space_unmap(child, region->start, region->end);
        else if (region->flags & REGION_WIPED_BY_FORK)
            pagetable_clear(child, region->start, region->end);
    }
}

struct space *space_fork(struct space *parent, uint32_t pid)
{
    struct space *child = space_create(pid);

    if (!child)
        return NULL;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;

    bool copied = regions_copy(&child->regions, &parent->regions);
    uint16_t all_flags = 0;
    for_each_region (region, child) {
        all_flags |= region->flags;
        region->flags &= INHERITED_FLAGS;
        region->allotment = NULL;
    }
    if (!copied || !pagetable_fork(parent, child)) {
        space_destroy(child);
        return NULL;
    }
    if (all_flags & (REGION_NOT_FORKED | REGION_WIPED_BY_FORK))
        withhold(parent, child);
    return child;
}

void space_destroy(struct space *space)
{
    pagetable_clear_all(space);
    lock_forget(space, 0, USER_END);
    regions_destroy(&space->regions);
    directory_destroy(space);
    heap_free(space, sizeof *space);
    frame_line_retry();
}

/* As on Linux, any touch within the stack's limit grows it, however far below the stack pointer. */
struct region *space_grow_stack(struct space *space, vaddr_t address)
{
    struct region *stack = region_above(&space->regions, address);

    if (address < space->stack_limit || !stack || !(stack->flags & VM_REGION_STACK))
        return NULL;
    if (!space_may_grow(space, (stack->start - page_down(address)) / PAGE_SIZE))
        return NULL;

    /* If the limit has been raised, a region may be in the way. An overflow must not reach it. */
    if (address < STACK_LIMIT && regions_overlap(&space->regions, address - MIB, address))
        return NULL;
    if (stack->flags == VM_REGION_STACK) {
        region_set_range(&space->regions, stack, page_down(address), stack->end);
        return stack;
    }

    /* The new part does not get the other flags, such as being locked, so it must be a region of
     * its own. */
    struct region growth = {.start = page_down(address),
                            .end = stack->start,
                            .protection = stack->protection,
                            .flags = VM_REGION_STACK,
                            .allotment = stack->allotment};
    return space_map(space, &growth) ? NULL : region_find(&space->regions, address);
}

/* The range must be isolated. Pages go before their regions, which hold their objects. */
static void remove_range(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!regions_overlap(&space->regions, start, end))
        return;
    space->size_peak = MAX(space->size_peak, space_size(space));
    pagetable_clear(space, start, end);
    lock_forget(space, start, end);
    regions_remove(&space->regions, start, end);
}

static bool fits_limit(const struct space *space, const struct region *model)
{
    uint32_t more = region_pages(model);

    if (space_may_grow(space, more))
        return true;
    for_each_region_in (old, space, model->start, model->end)
        more -= (MIN(old->end, model->end) - MAX(old->start, model->start)) / PAGE_SIZE;
    return space_may_grow(space, more);
}

int space_map(struct space *space, const struct region *model)
{
    struct region *region = NULL;

    if (fits_limit(space, model) && regions_isolate(&space->regions, model->start, model->end))
        region = region_create(&space->regions, model);
    if (!region)
        return -ENOMEM;
    remove_range(space, region->start, region->end);
    regions_insert(&space->regions, region);
    return 0;
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    remove_range(space, start, end);
    return 0;
}

int space_protect(struct space *space, vaddr_t start, vaddr_t end, unsigned protection)
{
    if (!regions_cover(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, space, start, end)
        if (protection & PROT_WRITE && region->flags & REGION_NEVER_WRITABLE)
            return -EACCES;
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, space, start, end)
        region->protection = protection;
    regions_merge(&space->regions, start, end);

    /* A right is taken from the PTEs now. A new right is added by the next fault on each page. */
    uint32_t lost = (protection & PROT_WRITE ? 0 : PTE_WRITABLE) | (protection ? 0 : PTE_PRESENT);
    for (pte_t *pte; lost && (pte = pagetable_next(space, &start, end));)
        if (pte_frame(pte))
            pte_change(pte, lost, 0);
    return 0;
}

int space_set_flags(struct space *space, vaddr_t start, vaddr_t end, uint16_t clear, uint16_t set)
{
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, space, start, end)
        region->flags = (region->flags & ~clear) | set;
    regions_merge(&space->regions, start, end);
    return 0;
}

vaddr_t space_set_break(struct space *space, vaddr_t wanted)
{
    vaddr_t old_top = page_up(space->heap_end), new_top = page_up(wanted);
    int error = 0;

    if (wanted < space->heap_start || wanted > MMAP_END)
        return space->heap_end;
    if (new_top < old_top) {
        error = space_unmap(space, new_top, old_top);
    } else if (new_top > old_top) {
        struct region growth = {.start = old_top,
                                .end = new_top,
                                .protection = PROT_READ | PROT_WRITE,
                                .flags = VM_REGION_HEAP};

        error = regions_overlap(&space->regions, old_top, new_top) ? -ENOMEM
                                                                   : space_map(space, &growth);
    }
    if (!error)
        space->heap_end = wanted;
    return space->heap_end;
}
