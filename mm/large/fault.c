/*
 * A fault on a large page. It has the steps of mm/fault.c, but fewer cases, because a large page is
 * never evicted: it is new, or it must be copied, or it can be mapped as it is.
 *
 * mmap's promise covers the first touch. It doesn't cover a copy after fork, which needs a frame
 * that is promised to nobody. If there is none, we do as Linux does. A child gets SIGBUS. The
 * process that called mmap keeps the page and its children lose it, so that they get SIGBUS if they
 * touch it again.
 */
#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "mm/large/large.h"
#include "mm/large/page.h"
#include "mm/oom.h"
#include "mm/pagetable.h"

struct large_fault {
    struct large_space *large;
    const struct region *region;
    uint32_t slot, node;
    bool write;
};

static struct large_page *page_of(const struct large_fault *fault)
{
    return fault->large->pages[fault->slot];
}

static bool is_copy_on_write(const struct large_fault *fault)
{
    return !(fault->region->flags & VM_REGION_SHARED) && large_page_is_filled(page_of(fault)) &&
           page_of(fault)->users > 1;
}

static bool fill_with_zeros(struct large_page *page, uint32_t node)
{
    if (page == &lost_page || (!page->promised && !reserve_available()))
        return false;
    large_reserve.promised -= page->promised;
    page->promised = false;
    page->frame = reserve_take(node);
    large_frame_zero(page->frame);
    return true;
}

static void take_from_children(const struct large_page *page)
{
    list_for_each (struct large_space, other, &large_spaces, link)
        for (uint32_t slot = 0; slot < LARGE_SLOTS; slot++)
            if (other->pages[slot] == page && other->space != page->owner)
                large_page_put(other, slot, &lost_page);
}

static bool copy_on_write(const struct large_fault *fault, struct large_page *copy)
{
    const struct large_page *original = page_of(fault);
    bool owner = original->owner == current->space;

    if (!reserve_available()) {
        if (owner)
            take_from_children(original);
        return owner;
    }
    copy->frame = reserve_take(fault->node);
    copy->owner = owner ? current->space : NULL;
    large_frame_copy(copy->frame, original->frame);
    large_page_put(fault->large, fault->slot, copy);
    return true;
}

/* Steps 3 and 4. `spare` is an unused page, in case the slot needs a new one. */
static bool fill(const struct large_fault *fault, struct large_page *spare)
{
    if (!page_of(fault))
        large_page_put(fault->large, fault->slot, spare);
    if (!large_page_is_filled(page_of(fault)))
        return fill_with_zeros(page_of(fault), fault->node);
    return !fault->write || !is_copy_on_write(fault) || copy_on_write(fault, spare);
}

static void map(const struct large_fault *fault)
{
    uint32_t frame = page_of(fault)->frame;
    bool writable = region_allows(fault->region, true) && !is_copy_on_write(fault);

    large_entry_write(current->space, fault->slot,
                      large_frame_address(frame) | PDE_LARGE | PTE_USER | PTE_PRESENT |
                          (writable ? PTE_WRITABLE : 0));
    event(EVENT_LARGE_MAP, frame, fault->slot * TABLE_ENTRIES, writable);
}

enum fault_outcome large_fault(struct trap_frame *trap, uint32_t node)
{
    vaddr_t address = trap->cr2 = cpu_read_cr2();
    const struct large_fault fault = {.large = large_space_of(current->space),
                                      .region = region_find(&current->space->regions, address),
                                      .slot = large_slot(address),
                                      .node = node,
                                      .write = trap->error & FAULT_WRITE};
    struct large_page *spare;

    ASSERT(fault.region);
    current->usage.faults++;
    event(EVENT_FAULT, address, trap->eip, fault.write, !(trap->error & FAULT_USER));
    if (!region_allows(fault.region, fault.write))
        return FAULT_FORBIDDEN;

    /* This is the only step that can sleep, so we take it before we look at the page. */
    while (!(spare = large_page_create()))
        if (!oom_wait_for_kernel_memory())
            return FAULT_KILLED;

    bool filled = fill(&fault, spare);
    if (!spare->users)
        heap_free(spare, sizeof *spare);
    if (filled)
        map(&fault);
    return filled ? FAULT_HANDLED : FAULT_NO_FRAME;
}
