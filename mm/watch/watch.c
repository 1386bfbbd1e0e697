#include "mm/watch/watch.h"

#include "kernel/base/event.h"
#include "kernel/base/sched.h"
#include "lib/string.h"
#include "mm/evict.h"
#include "mm/lock.h"
#include "mm/pagetable.h"

#define WATCHABLE_FLAGS (VM_REGION_WATCHED | VM_REGION_RANDOM | VM_REGION_SEQUENTIAL)

static void free_memory(struct watch *watch, uint32_t frames)
{
    heap_free(watch->next_use, watch->pages * sizeof *watch->next_use);
    heap_free(watch->rows, frames * sizeof *watch->rows);
    heap_free(watch, sizeof *watch);
}

/* A watched region replaces its own pages once it has all its frames. */
static struct frame *find_frame(struct allotment *allotment, bool may_write)
{
    struct frame *victim =
        allotment->count < allotment->limit ? NULL : evict_choose(allotment, may_write);

    if (!victim)
        return global_allotment.find_frame(&global_allotment, may_write);
    container_of(allotment, struct watch, allotment)->writebacks +=
        (victim->flags & FRAME_DIRTY) != 0;
    return victim;
}

static struct watch *watch_of(const struct space *space)
{
    list_for_each (struct allotment, allotment, &allotments, link)
        if (allotment->space == space && allotment->find_frame == find_frame)
            return container_of(allotment, struct watch, allotment);
    return NULL;
}

static struct watch *create(const struct vm_watch *wanted, const struct policy *policy)
{
    struct watch *watch = heap_alloc(sizeof *watch);

    if (!watch)
        return NULL;
    *watch = (struct watch){
        .allotment = {.find_frame = find_frame,
                      .space = current->space,
                      .separate = true,
                      .run = {.seed = wanted->seed, .window = wanted->window}},
        .start = wanted->start,
        .pages = wanted->pages,
        .tick = wanted->tick,
        .next_use = heap_alloc_zeroed(wanted->pages * sizeof *watch->next_use),
        .rows = heap_alloc(wanted->frames * sizeof *watch->rows),
        .touched = VM_NONE,
    };
    if (!watch->next_use || !watch->rows ||
        !allotment_init(&watch->allotment, policy, wanted->frames)) {
        free_memory(watch, wanted->frames);
        return NULL;
    }
    memset(watch->rows, 0xff, wanted->frames * sizeof *watch->rows);
    watch->allotment.run.now = 1;
    watch->allotment.limit = wanted->frames;
    reserved_frames += wanted->frames;
    return watch;
}

void watch_stop(struct space *space)
{
    struct watch *watch = watch_of(space);

    if (!watch)
        return;
    while (watch->allotment.count)
        allotment_pass_on(allotment_victim(&watch->allotment));
    for_each_region (region, space)
        if (region->allotment == &watch->allotment) {
            region->flags &= ~VM_REGION_WATCHED;
            region->allotment = NULL;
        }
    reserved_frames -= watch->allotment.limit;
    allotment_destroy(&watch->allotment);
    free_memory(watch, watch->allotment.limit);
}

int watch_start(const struct vm_watch *wanted, const struct policy *policy)
{
    struct space *space = current->space;
    struct region *region = region_find(&space->regions, wanted->start);

    if (!region || region->object || region->flags & ~WATCHABLE_FLAGS ||
        wanted->start % PAGE_SIZE || !wanted->pages ||
        wanted->pages > (region->end - wanted->start) / PAGE_SIZE || !wanted->frames)
        return -EINVAL;

    vaddr_t end = wanted->start + wanted->pages * PAGE_SIZE;
    watch_stop(space); /* a second experiment replaces the first */
    if (!evict_range(space, wanted->start, end))
        return -ENOSPC;
    if (wanted->frames > frame_table.count ||
        !lock_fits(frame_table.count, locked_pages, reserved_frames + wanted->frames) ||
        !regions_isolate(&space->regions, wanted->start, end))
        return -ENOMEM;

    struct watch *watch = create(wanted, policy);
    if (!watch)
        return -ENOMEM;
    region = region_find(&space->regions, wanted->start);
    region->flags |= VM_REGION_WATCHED;
    region->allotment = &watch->allotment;
    return 0;
}

void watch_note_trap(vaddr_t address, bool hit)
{
    struct watch *watch = watch_of(current->space);

    if (!watch || (address - watch->start) / PAGE_SIZE >= watch->pages)
        return;
    watch->touched = (address - watch->start) / PAGE_SIZE;
    watch->missed = !hit;
    watch->faults += !hit;
    watch->traps += hit;
    if (hit)
        event(EVENT_WATCH_TRAP, address / PAGE_SIZE);
}

static uint32_t page_in_frame(const struct watch *watch, const struct frame *frame)
{
    return frame->index - watch->start / PAGE_SIZE;
}

/* Only a watched region's policy may ask this: see mm/policy.h. */
uint64_t page_next_use(const struct policy_page *page)
{
    const struct frame *frame = container_of(page, struct frame, policy);
    const struct watch *watch = container_of(frame->allotment, struct watch, allotment);

    return watch->next_use[page_in_frame(watch, frame)];
}

static pte_t *resident_entry(const struct watch *watch, uint32_t page)
{
    pte_t *pte =
        page == VM_NONE ? NULL : directory_find(current->space, watch->start + page * PAGE_SIZE);

    return pte && pte_frame(pte) && pte_frame(pte)->allotment == &watch->allotment ? pte : NULL;
}

/* VM_NONE finds an empty row. Returns VM_NONE if there is no such row. */
static uint32_t row_of(const struct watch *watch, uint32_t page)
{
    for (uint32_t row = 0; row < watch->allotment.limit; row++)
        if (watch->rows[row] == page)
            return row;
    return VM_NONE;
}

static void replace_row(struct watch *watch, uint32_t old_page, uint32_t new_page)
{
    uint32_t row = row_of(watch, old_page);

    if (row != VM_NONE)
        watch->rows[row] = new_page;
}

/* Puts a new page in its victim's row, or else the first empty one. Returns the victim. */
static uint32_t seat(struct watch *watch, uint32_t page)
{
    uint32_t victim = VM_NONE;

    for (uint32_t row = 0; row < watch->allotment.limit; row++)
        if (watch->rows[row] != VM_NONE && !resident_entry(watch, watch->rows[row]))
            victim = watch->rows[row];
    if (row_of(watch, page) == VM_NONE)
        replace_row(watch, victim, page);
    return victim;
}

/* Tells the policy of the reference that has just been made, if it trapped. */
static void report_reference(struct watch *watch, uint64_t next_use, struct vm_step *step)
{
    struct allotment *allotment = &watch->allotment;
    const struct policy *policy = allotment->policy;
    pte_t *pte = resident_entry(watch, watch->touched);

    if (pte)
        watch->next_use[watch->touched] = next_use;
    allotment_catch_up(allotment);
    if (pte && watch->missed)
        step->victim = seat(watch, watch->touched);
    else if (pte && policy->reference)
        policy->reference(&allotment->run, &pte_frame(pte)->policy);
    if (pte && policy->flags & (POLICY_EVERY_REFERENCE | POLICY_FUTURE))
        pte_change(pte, PTE_PRESENT, 0);
    watch->touched = VM_NONE;
}

static void release_surplus(struct watch *watch)
{
    for (struct frame *frame; (frame = allotment_surplus(&watch->allotment));) {
        uint32_t page = page_in_frame(watch, frame);
        bool dirty = mappings_bits(frame) & PTE_DIRTY;

        replace_row(watch, page, VM_NONE);
        allotment_pass_on(frame); /* where it stays if it can't be evicted */
        watch->writebacks += evict_and_free(frame) && dirty;
    }
}

int watch_step(uint64_t next_use, struct vm_step *step)
{
    struct watch *watch = watch_of(current->space);

    if (!watch)
        return -EINVAL;

    struct allotment *allotment = &watch->allotment;
    step->victim = VM_NONE;
    report_reference(watch, next_use, step);
    if (watch->tick && allotment->run.now % watch->tick == 0 && allotment->policy->tick)
        allotment->policy->tick(&allotment->run);
    release_surplus(watch);
    allotment->run.now++;

    const struct frame *hand = allotment_hand(allotment);
    step->hand = hand ? row_of(watch, page_in_frame(watch, hand)) : VM_NONE;
    step->faults = watch->faults;
    step->writebacks = watch->writebacks;
    step->traps = watch->traps;
    step->resident = allotment->count;
    return 0;
}

bool watch_row(uint32_t row, struct vm_step_frame *answer)
{
    const struct watch *watch = watch_of(current->space);

    if (row >= watch->allotment.limit)
        return false;

    const pte_t *pte = resident_entry(watch, watch->rows[row]);
    uint32_t bits = pte ? mappings_bits(pte_frame(pte)) : 0;
    answer->page = pte ? watch->rows[row] : VM_NONE;
    answer->flags =
        (bits & PTE_ACCESSED ? VM_PAGE_REFERENCED : 0) | (bits & PTE_DIRTY ? VM_PAGE_DIRTY : 0);
    return true;
}
