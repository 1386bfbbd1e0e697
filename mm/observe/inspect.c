#include "mm/observe/inspect.h"

#include "lib/format.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/large/large.h"
#include "mm/load/controller.h"
#include "mm/numa/numa.h"
#include "mm/object.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

void inspect_task(const struct task *task, struct vm_process *answer)
{
    const struct space *space = task->space;
    struct usage usage = sched_usage(task);

    *answer = (struct vm_process){.cpu_ns = usage.cpu_ns,
                                  .stall_ns = usage.stall_ns,
                                  .suspended_ns = usage.suspended_ns,
                                  .faults = usage.faults,
                                  .page_ins = usage.page_ins,
                                  .page_outs = usage.page_outs,
                                  .pid = task->pid,
                                  .state = task->suspended && space ? VM_SUSPENDED : task->state,
                                  .fault_rate = task->job->fault_rate,
                                  .suspensions = task->job->suspensions,
                                  .kernel = task->daemon,
                                  .nice = task->nice,
                                  .node = task->numa->node,
                                  .allotted = space ? space->allotment->limit : VM_NONE};
    memcpy(answer->name, task->name, sizeof answer->name);
    if (space) {
        answer->size = space_size(space);
        answer->resident = space->resident;
        answer->swapped = space->swapped;
        answer->tables = space->table_count;
        answer->large_pages = large_count(space, 0, USER_END);
        answer->working_set = task->job->working_set;
    }
}

void inspect_region(const struct region *region, struct vm_region *answer)
{
    *answer = (struct vm_region){.start = region->start,
                                 .end = region->end,
                                 .protection = region->protection,
                                 .flags = region->flags & ~REGION_NEVER_WRITABLE};
    if (object_is_file(region->object)) {
        answer->offset = region->offset;
        format(answer->file, sizeof answer->file, "%s", region->object->name);
    }
}

static uint32_t frame_flags(const struct frame *frame)
{
    uint32_t bits = mappings_bits(frame);
    bool shared = mappings_besides(frame, mappings_first(frame)) ||
                  (frame_is_mapped(frame) && frame->slot && swap_holders(frame->slot));

    return VM_PAGE_RESIDENT | (bits & PTE_ACCESSED ? VM_PAGE_REFERENCED : 0) |
           (bits & PTE_DIRTY ? VM_PAGE_DIRTY : 0) | (bits & PTE_LOCKED ? VM_PAGE_LOCKED : 0) |
           (shared ? VM_PAGE_SHARED : 0) | (frame->flags & FRAME_BUSY ? VM_PAGE_BUSY : 0) |
           (object_is_file(frame->object) ? VM_PAGE_FILE : 0);
}

/* Shared memory that is swapped out has an empty PTE: its object holds the slot. */
static slot_t slot_in_object(const struct space *space, vaddr_t address)
{
    const struct region *region = region_above(&space->regions, address);

    if (!region || region->start > address || !region->object)
        return NO_SLOT;

    const struct object_page *page = object_find(region->object, region_index(region, address));
    return page ? page->slot : NO_SLOT;
}

static struct vm_page describe_large_page(struct large_status status)
{
    uint32_t flags = VM_PAGE_RESIDENT | VM_PAGE_LARGE | (status.users > 1 ? VM_PAGE_SHARED : 0) |
                     (status.entry & PTE_ACCESSED ? VM_PAGE_REFERENCED : 0) |
                     (status.entry & PTE_DIRTY ? VM_PAGE_DIRTY : 0) |
                     (status.entry & PTE_WRITABLE ? VM_PAGE_WRITABLE : 0);

    return (struct vm_page){flags, status.frame, VM_NONE, status.entry};
}

void inspect_page(const struct space *space, vaddr_t address, struct vm_page *answer)
{
    const pte_t *pte = directory_find(space, address);
    const struct frame *frame = pte ? pte_frame(pte) : NULL;
    slot_t slot = pte && pte_slot(pte) ? pte_slot(pte) : slot_in_object(space, address);
    struct large_status large = large_status(space, address);

    *answer = (struct vm_page){.frame = VM_NONE, .slot = VM_NONE, .pte = pte ? pte->bits : 0};
    if (large.frame != NO_LARGE_FRAME) {
        *answer = describe_large_page(large);
    } else if (frame) {
        answer->flags = frame_flags(frame) | (pte_has(pte, PTE_WRITABLE) ? VM_PAGE_WRITABLE : 0);
        answer->frame = frame_number(frame);
        answer->slot = frame->slot ? frame->slot : VM_NONE;
    } else if (slot) {
        const struct frame *copy = swap_frame(slot);
        bool shared = swap_holders(slot) > 1 || (copy && frame_is_mapped(copy));

        answer->flags = VM_PAGE_SWAPPED | (shared ? VM_PAGE_SHARED : 0) |
                        (copy && copy->flags & FRAME_BUSY ? VM_PAGE_BUSY : 0);
        answer->slot = slot;
    }
}

void inspect_frame(const struct frame *frame, struct vm_frame *answer)
{
    const pte_t *owner = mappings_first(frame);

    *answer = (struct vm_frame){.flags = frame->flags ? frame_flags(frame) : 0,
                                .owner = owner ? pte_space(owner)->pid : 0,
                                .page = owner ? pte_address(owner) / PAGE_SIZE : VM_NONE};
    for_each_mapping (link, frame)
        answer->mappings++;
}
