/*
 * What happens on a page fault. Start reading here.
 *
 * The MMU met an address whose PTE is not present, or is read-only for a write, and stopped the
 * instruction before it had any effect. If the access is legal, we put the page in a frame, fix the
 * PTE and run the instruction again. The program never knows.
 *
 * Steps 3 and 4 may sleep while a page is written or read, and other processes run meanwhile.
 * Nobody else changes this process's regions, or fills its PTEs. They can evict any frame that is
 * not busy, though, so after a sleep we look for the page again.
 */
#include "mm/fault.h"

#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "lib/page.h"
#include "lib/string.h"
#include "mm/evict.h"
#include "mm/oom.h"
#include "mm/pagetable.h"
#include "mm/progress.h"
#include "mm/swap.h"
#include "mm/transfer.h"

/* What the steps have found out so far. */
struct fault {
    /* 1 */
    vaddr_t address;
    bool write;
    /* 2 */
    struct region *region;
    pte_t *pte;
    /* 3 */
    struct frame *source; /* the frame that holds the page already, if one does */
    struct frame *frame;  /* the frame to map: the source, or an empty one */
    /* 4 */
    bool major; /* the page had to be read */

    enum fault_outcome outcome;
};

/* The build for gdb starts each fault with zeros, so that `print fault` shows no earlier values. */
#ifdef CHECKED
#define UNSET = {0}
#else
#define UNSET
#endif

/* Each step stays a function of its own, so that gdb can stop on it. False ends the fault. */
#define STEP static __attribute__((noinline, used))

STEP void fault_trap(struct fault *fault, struct trap_frame *trap);
STEP bool fault_validate(struct fault *fault);
STEP bool fault_frame(struct fault *fault);
STEP bool fault_fill(struct fault *fault);
STEP void fault_map(struct fault *fault);
STEP void fault_restart(struct fault *fault);

enum fault_outcome page_fault(struct trap_frame *trap)
{
    struct fault fault UNSET;

    /* clang-format off */
    fault_trap(&fault, trap);       /* 1. Which address, and was it a write? */
    if (!fault_validate(&fault))    /* 2. May the process do that? */
        return fault.outcome;
    if (!fault_frame(&fault))       /* 3. Take a free frame, or evict a page. */
        return fault.outcome;
    if (!fault_fill(&fault))        /* 4. Zero it, copy it or read it. */
        return fault.outcome;
    fault_map(&fault);              /* 5. Point the PTE at it. */
    fault_restart(&fault);          /* 6. Go back and try the instruction again. */
    /* clang-format on */
    return fault.outcome;
}

static bool fail(struct fault *fault, enum fault_outcome outcome)
{
    fault->outcome = outcome;
    return false;
}

/* 1. Trap. The CPU left the address in CR2, and the kind of access in the error code. */

STEP void fault_trap(struct fault *fault, struct trap_frame *trap)
{
    fault->address = trap->cr2 = cpu_read_cr2();
    fault->write = trap->error & FAULT_WRITE;
    current->usage.faults++;
    event(EVENT_FAULT, fault->address, trap->eip, fault->write, !(trap->error & FAULT_USER));
    progress_check(trap, fault->address);
}

/* 2. Validate. The PTE only says where a page is now. The region says what the process may do. */

/* For a region that maps a file or shared memory: the page's number in that object. */
static inline uint32_t index_in_object(const struct fault *fault)
{
    return region_index(fault->region, fault->address);
}

/* Finds the entries that will record where the page is. Their tables may have to be made. */
static bool find_entries(struct fault *fault)
{
    struct object *object = fault->region->object;

    fault->pte = directory_entry(current->space, fault->address);
    return fault->pte && (!object || object_page(object, index_in_object(fault)));
}

STEP bool fault_validate(struct fault *fault)
{
    struct region *region = fault->region = space_region(current->space, fault->address);

    if (!region)
        return fail(fault, FAULT_NO_REGION);
    if (!region_allows(region, fault->write))
        return fail(fault, FAULT_FORBIDDEN);
    do {
        if (region->object && index_in_object(fault) >= region->object->pages)
            return fail(fault, FAULT_BEYOND_FILE);
        if (find_entries(fault))
            return true;
    } while (oom_wait_for_kernel_memory());
    return fail(fault, FAULT_KILLED);
}

/* 3. Frame. No new one is needed if the page is in memory already and we may use it as it is. */

/*
 * A page that faults can still be in a frame. It may be mapped read-only, another process may have
 * read it in, or it may be on its way out to swap.
 */
static inline struct frame *find_in_memory(const struct fault *fault)
{
    if (pte_has(fault->pte, PTE_RESIDENT))
        return pte_frame(fault->pte);
    if (pte_has(fault->pte, PTE_SWAPPED))
        return swap_frame(pte_slot(fault->pte));
    return fault->region->object ? object_frame(fault->region->object, index_in_object(fault))
                                 : NULL;
}

/* Would a write to this frame be seen by anyone who shouldn't see it? */
static inline bool is_copy_on_write(const struct fault *fault, const struct frame *frame)
{
    if (fault->region->flags & VM_REGION_SHARED)
        return false;
    return frame->object || mappings_besides(frame, fault->pte) ||
           (frame->slot && swap_holders(frame->slot) > pte_has(fault->pte, PTE_SWAPPED));
}

/* The page where a program's data ends differs from its file even before the first write. */
static inline bool ends_in_bss(const struct fault *fault)
{
    return page_down(fault->address) == page_down(fault->region->zero_from);
}

static inline bool must_copy(const struct fault *fault, const struct frame *source)
{
    return fault->write ? is_copy_on_write(fault, source) : source->object && ends_in_bss(fault);
}

static inline struct allotment *allotment_of(const struct fault *fault)
{
    return fault->region->allotment ? fault->region->allotment : current->space->allotment;
}

/* Looks for the page, and sets `source`. If it is in transit, we wait for it and decide then. */
static ALWAYS_INLINE bool needs_empty_frame(struct fault *fault)
{
    const struct frame *source = fault->source = find_in_memory(fault);

    return !source || (!(source->flags & FRAME_BUSY) && must_copy(fault, source));
}

STEP bool fault_frame(struct fault *fault)
{
    while (!current->killed) {
        if (needs_empty_frame(fault)) {
            /* If no frame is free, this evicts the page that the policy chooses. See evict.c. */
            fault->frame = frame_claim(allotment_of(fault));
            if (!fault->frame)
                break;
            if (needs_empty_frame(fault))
                return true;
            frame_free(fault->frame); /* another process read the page in while we slept */
        }
        fault->frame = fault->source;
        if (!(fault->frame->flags & FRAME_BUSY))
            return true;
        frame_wait(fault->frame);
    }
    return fail(fault, FAULT_KILLED);
}

/*
 * 4. Fill. We attach the frame to its slot or file before we read. Another process that shares the
 * page then finds the frame, and waits for our read.
 */

static void use_as_it_is(const struct fault *fault)
{
    struct frame *frame = fault->frame;

    if (!frame->object && !frame_is_mapped(frame)) /* mremap may have moved the page */
        frame->index = fault->address / PAGE_SIZE;
    if (frame == pte_frame(fault->pte))
        event(EVENT_REUSE, frame_number(frame));
    else if (frame->flags & FRAME_EVICTED)
        event(EVENT_RECLAIM, frame_number(frame));
    else
        event(EVENT_SHARE, frame_number(frame));
}

static void zero_bss(const struct fault *fault)
{
    uint32_t data = fault->region->zero_from % PAGE_SIZE;

    if (ends_in_bss(fault))
        memset((char *)frame_contents(fault->frame) + data, 0, PAGE_SIZE - data);
}

static void fill_with_copy(const struct fault *fault)
{
    event(EVENT_COPY, frame_number(fault->frame), frame_number(fault->source));
    page_copy(frame_contents(fault->frame), frame_contents(fault->source));
    if (fault->source->object)
        zero_bss(fault);
}

static bool fill_with_zeros(const struct fault *fault)
{
    event(EVENT_ZERO, frame_number(fault->frame));
    page_zero(frame_contents(fault->frame));
    return true;
}

static bool fill_from_swap(struct fault *fault)
{
    fault->major = true;
    return page_in_from_swap(fault->frame) || fail(fault, FAULT_IO_ERROR);
}

static bool fill_from_object(struct fault *fault)
{
    const struct region *region = fault->region;
    uint32_t index = index_in_object(fault);
    bool private = !(region->flags & VM_REGION_SHARED) && (fault->write || ends_in_bss(fault));

    if (!object_find(region->object, index)) /* the file was truncated while we slept */
        return fail(fault, FAULT_BEYOND_FILE);
    if (!object_has_room(region->object, index))
        return fail(fault, FAULT_NO_SPACE);

    /*
     * A private copy of a page on the ramdisk is read straight into our frame. Any other page
     * becomes the file's, and if we need a private copy of it, the next fault makes one.
     */
    bool on_ramdisk = object_on_ramdisk(region->object, index);
    if (!private || !on_ramdisk)
        object_attach(region->object, index, fault->frame);
    if (!on_ramdisk)
        return fault->frame->slot ? fill_from_swap(fault) : fill_with_zeros(fault);
    fault->major = true;
    if (!page_in_from_file(fault->frame, region->object, index))
        return fail(fault, FAULT_IO_ERROR);
    if (!object_on_ramdisk(region->object, index)) /* the file changed size, so fault again */
        return fail(fault, FAULT_HANDLED);
    zero_bss(fault);
    return true;
}

STEP bool fault_fill(struct fault *fault)
{
    bool filled = true;

    fault->major = false;
    if (fault->frame == fault->source) {
        use_as_it_is(fault);
        return true;
    }
    fault->frame->index = fault->address / PAGE_SIZE;
    if (fault->source) {
        fill_with_copy(fault);
    } else if (pte_has(fault->pte, PTE_SWAPPED)) {
        swap_attach(pte_slot(fault->pte), fault->frame);
        filled = fill_from_swap(fault);
    } else {
        filled = fault->region->object ? fill_from_object(fault) : fill_with_zeros(fault);
    }
    if (!filled)
        frame_free(fault->frame);
    return filled;
}

/* 5. Map. A page that others share stays read-only, so that a write to it comes back here. */

STEP void fault_map(struct fault *fault)
{
    struct frame *frame = fault->frame;
    bool writable = region_allows(fault->region, true) && !is_copy_on_write(fault, frame);
    bool locked = fault->region->flags & VM_REGION_LOCKED;

    if (!frame_is_mapped(frame))
        frame_make_resident(frame, allotment_of(fault));
    pte_map(fault->pte, frame, (writable ? PTE_WRITABLE : 0) | (locked ? PTE_LOCKED : 0));
    if (frame != fault->source)
        frame_release(frame);
    if (fault->write && writable)
        frame_set_dirty(frame);
    event(EVENT_MAP, frame_number(frame), fault->address / PAGE_SIZE, writable);
}

/*
 * 6. Restart. The saved EIP still points at the instruction that faulted, so returning from the
 * trap runs it again. This time the MMU finds the page, and sets its A bit, and D for a write.
 */

STEP void fault_restart(struct fault *fault)
{
    current->usage.major_faults += fault->major;
    fault->outcome = FAULT_HANDLED;
}

/* Loads a page without a fault, as mlock does. Only steps 2 to 5 are needed. */

enum fault_outcome page_load(vaddr_t address)
{
    struct fault fault = {.address = address, .outcome = FAULT_HANDLED};

    if (fault_validate(&fault) && fault_frame(&fault) && fault_fill(&fault))
        fault_map(&fault);
    return fault.outcome;
}
