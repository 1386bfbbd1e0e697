#include "mm/space.h"

#include "mm/allotment.h"
#include "mm/claim.h"
#include "mm/lock.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/watch/watch.h"

struct space *space_create(uint32_t pid)
{
    struct space *space = heap_alloc_zeroed(sizeof *space);

    if (!space)
        return NULL;
    space->pid = pid;
    if (directory_create(space) && shares_join(space))
        return space;
    space_destroy(space);
    return NULL;
}

struct space *space_fork(struct space *parent, uint32_t pid)
{
    struct space *child = space_create(pid);

    if (!child)
        return NULL;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;

    bool copied = regions_copy(&child->regions, &parent->regions);
    for_each_region (region, child)
        region->flags &= ~(VM_REGION_LOCKED | VM_REGION_WATCHED);
    if (copied && pagetable_fork(parent, child))
        return child;
    space_destroy(child);
    return NULL;
}

void space_destroy(struct space *space)
{
    pagetable_clear_all(space);
    lock_forget(space, 0, USER_END);
    regions_destroy(&space->regions);
    watch_destroy(space->watch);
    shares_leave(space);
    directory_destroy(space);
    heap_free(space, sizeof *space);
    claim_retry();
}

uint32_t space_size(const struct space *space)
{
    uint32_t pages = 0;

    for_each_region (region, space)
        pages += region_pages(region);
    return pages;
}

/* As on Linux, any touch within the stack's limit grows it, however far below the stack pointer. */
struct region *space_grow_stack(struct space *space, vaddr_t address)
{
    struct region *stack = region_above(&space->regions, address);

    if (address < STACK_LIMIT || !stack || !(stack->flags & VM_REGION_STACK))
        return NULL;
    if (stack->flags == VM_REGION_STACK) {
        stack->start = page_down(address);
        return stack;
    }

    /* The new part is not locked or watched, so it must be a region of its own. */
    struct region growth = {.start = page_down(address),
                            .end = stack->start,
                            .protection = stack->protection,
                            .flags = VM_REGION_STACK};
    return space_map(space, &growth) ? NULL : region_find(&space->regions, address);
}

/* The range must be isolated. Pages go before their regions, which hold their objects. */
static void remove_range(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!regions_overlap(&space->regions, start, end))
        return;
    pagetable_clear(space, start, end);
    lock_forget(space, start, end);
    regions_remove(&space->regions, start, end);
}

int space_map(struct space *space, const struct region *region)
{
    if (!regions_isolate(&space->regions, region->start, region->end) ||
        !regions_reserve(&space->regions))
        return -ENOMEM;
    remove_range(space, region->start, region->end);
    regions_insert(&space->regions, region);
    shares_update();
    return 0;
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    remove_range(space, start, end);
    shares_update();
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

    /* Rights are taken from the PTEs now. They are given back by faults, which know about sharing.
     */
    uint32_t lost = (protection & PROT_WRITE ? 0 : PTE_WRITABLE) | (protection ? 0 : PTE_PRESENT);
    for (pte_t *pte; lost && (pte = pagetable_next(space, &start, end));)
        if (pte_frame(pte))
            pte_change(pte, lost, 0);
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
