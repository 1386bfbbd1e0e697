/* madvise: a program tells the kernel what it will do with a range of its pages. */
#include "kernel/fs/regular.h"
#include "kernel/syscall/large.h"
#include "kernel/syscall/memory.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/pagetable.h"
#include "mm/prepage/prepage.h"
#include "mm/swap.h"
#include "mm/truncate.h"
#include "mm/usercopy.h"

/* Each function takes the pages from `start` up to `end`, and gives 0 or a negative errno. */
typedef int advice_function(vaddr_t start, vaddr_t end);

static bool any_object(vaddr_t start, vaddr_t end)
{
    for_each_region_in (region, current->space, start, end)
        if (region->object)
            return true;
    return false;
}

static int ignore(vaddr_t start, vaddr_t end)
{
    return 0;
}

static int discard(vaddr_t start, vaddr_t end)
{
    pagetable_clear(current->space, start, end);
    large_discard(current->space, start, end, false);
    return 0;
}

static int evict_now(vaddr_t start, vaddr_t end)
{
    evict_range(current->space, start, end);
    return 0;
}

static int read_ahead(vaddr_t start, vaddr_t end)
{
    prepage_will_need(start, end);
    return 0;
}

/* Clearing the reference bits makes these pages the ones that most policies evict next. */
static int make_cold(vaddr_t start, vaddr_t end)
{
    for (const pte_t *pte; (pte = pagetable_next(current->space, &start, end));)
        if (pte_frame(pte))
            mappings_clear_accessed(pte_frame(pte));
    return 0;
}

/*
 * The pages may become zeros, unless the program writes to them first. We make them clean and take
 * away their slots, so eviction drops them without a write. A write sets the dirty bit again.
 */
static int free_lazily(vaddr_t start, vaddr_t end)
{
    if (any_object(start, end))
        return -EINVAL;
    for (pte_t *pte; (pte = pagetable_next(current->space, &start, end));) {
        struct frame *frame = pte_frame(pte);

        if (!frame) {
            pte_discard(pte);
        } else if (!frame_is_held(frame) && !mappings_besides(frame, pte) &&
                   !(frame->slot && swap_holders(frame->slot))) {
            if (frame->slot)
                swap_detach(frame);
            pte_change(pte, PTE_DIRTY, 0);
            frame->flags &= ~FRAME_DIRTY;
            mappings_clear_accessed(frame);
        }
    }
    return 0;
}

/* Makes a hole in the file or the shared memory itself. */
static int remove_pages(vaddr_t start, vaddr_t end)
{
    for_each_region_in (region, current->space, start, end) {
        uint64_t first = region_index(region, MAX(start, region->start));
        uint64_t stop = region_index(region, MIN(end, region->end));
        int error = 0;

        if (!region->object)
            return -EINVAL;
        if (!(region->flags & VM_REGION_SHARED) || region->flags & REGION_NEVER_WRITABLE)
            return -EACCES;
        if (region_is_large(region))
            large_discard(current->space, MAX(start, region->start), MIN(end, region->end), true);
        else if (object_is_file(region->object))
            error = regular_punch(entry_of(region->object), first * PAGE_SIZE, stop * PAGE_SIZE);
        else
            while (first < stop)
                truncate_page(region->object, (uint32_t)first++);
        if (error)
            return error;
    }
    return 0;
}

/* A write fault is enough to make a page writable, so no byte of it has to change. */
static int touch(vaddr_t start, vaddr_t end, bool write)
{
    for (char byte; start < end && !current->killed; start += PAGE_SIZE) {
        const struct region *region = region_find(&current->space->regions, start);

        if (!region || !region_allows(region, write))
            return region ? -EINVAL : -ENOMEM;
        if (copy_from_user(&byte, start, 1) ||
            (write && !(region->flags & VM_REGION_SHARED) && copy_to_user(start, &byte, 1)))
            return -EFAULT;
        sched_breathe();
    }
    return 0;
}

static int populate_for_reading(vaddr_t start, vaddr_t end)
{
    return touch(start, end, false);
}

static int populate_for_writing(vaddr_t start, vaddr_t end)
{
    return touch(start, end, true);
}

static int refuse_objects(vaddr_t start, vaddr_t end)
{
    return any_object(start, end) ? -EINVAL : 0;
}

static const struct advice {
    advice_function *act;
    bool not_if_locked;
    uint16_t sets, clears; /* flags of the regions */
} advices[] = {
    [MADV_NORMAL] = {.act = ignore, .clears = VM_REGION_RANDOM | VM_REGION_SEQUENTIAL},
    [MADV_RANDOM] = {.act = ignore, .sets = VM_REGION_RANDOM, .clears = VM_REGION_SEQUENTIAL},
    [MADV_SEQUENTIAL] = {.act = ignore, .sets = VM_REGION_SEQUENTIAL, .clears = VM_REGION_RANDOM},
    [MADV_WILLNEED] = {.act = read_ahead},
    [MADV_DONTNEED] = {.act = discard, .not_if_locked = true},
    [MADV_FREE] = {.act = free_lazily, .not_if_locked = true},
    [MADV_REMOVE] = {.act = remove_pages, .not_if_locked = true},
    [MADV_DONTFORK] = {.act = ignore, .sets = REGION_NOT_FORKED},
    [MADV_DOFORK] = {.act = ignore, .clears = REGION_NOT_FORKED},
    [MADV_HUGEPAGE] = {.act = ignore},
    [MADV_NOHUGEPAGE] = {.act = ignore},
    [MADV_DONTDUMP] = {.act = ignore},
    [MADV_DODUMP] = {.act = ignore},
    [MADV_WIPEONFORK] = {.act = refuse_objects, .sets = REGION_WIPED_BY_FORK},
    [MADV_KEEPONFORK] = {.act = ignore, .clears = REGION_WIPED_BY_FORK},
    [MADV_COLD] = {.act = make_cold, .not_if_locked = true},
    [MADV_PAGEOUT] = {.act = evict_now, .not_if_locked = true},
    [MADV_POPULATE_READ] = {.act = populate_for_reading},
    [MADV_POPULATE_WRITE] = {.act = populate_for_writing},
};

int sys_madvise(vaddr_t start, size_t size, uint32_t number)
{
    const struct advice *advice = number < COUNT_OF(advices) ? &advices[number] : NULL;
    vaddr_t end;
    int error = advice && advice->act ? range_end(start, size, -ENOMEM, &end) : -EINVAL;

    if (error || !size || (error = large_check_advice(start, end, number)))
        return error;
    if (advice->not_if_locked && any_locked(start, end))
        return -EINVAL;
    error = advice->act(start, end);
    if (!error && (advice->sets || advice->clears))
        error = space_set_flags(current->space, start, end, advice->clears, advice->sets);
    return error ? error : report_holes(start, end);
}
