#include "mm/observe/audit.h"

#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "mm/allotment.h"
#include "mm/lock.h"
#include "mm/object.h"
#include "mm/observe/audit_files.h"
#include "mm/observe/audit_own_policy.h"
#include "mm/observe/check.h"
#include "mm/pagetable.h"
#include "mm/prepage/prepage.h"
#include "mm/shares/shares.h"
#include "mm/swap.h"

/* What the walk over the address spaces adds up, for the frames and slots to be checked against. */
static struct {
    uint32_t mappings, locked;
} seen;

static void check_resident(const pte_t *pte, const struct region *region, const struct frame *frame)
{
    vaddr_t page = pte_address(pte);
    const struct list *link = &table_of(pte)->mapping[table_index(page)];
    bool shared = region->flags & VM_REGION_SHARED, locked = region->flags & VM_REGION_LOCKED;
    bool alone = !frame->object && !mappings_besides(frame, pte) &&
                 !(frame->slot && swap_holders(frame->slot));

    CHECK(frame->allotment && !(frame->flags & FRAME_POOLED), "page", page);
    CHECK(link->next->prev == link && link->prev->next == link, "page", page);
    CHECK(!pte_has(pte, PTE_PRESENT) || region_allows(region, false), "page", page);
    CHECK(!pte_has(pte, PTE_WRITABLE) || region_allows(region, true), "page", page);
    CHECK(!pte_has(pte, PTE_WRITABLE) || shared || alone, "page", page);
    CHECK(pte_has(pte, PTE_LOCKED) == locked, "page", page);
    CHECK(frame->object ? frame->object == region->object : !shared, "page", page);
    if (frame->object)
        CHECK(frame->index == region_index(region, page), "page", page);
    else if (!ptes_moved || frame->allotment == region->allotment)
        CHECK(frame->index == page / PAGE_SIZE, "page", page);
}

static void check_space(struct space *space)
{
    uint32_t pages = 0, resident = 0, swapped = 0;
    vaddr_t previous_end = USER_START;

    for_each_region (region, space) {
        CHECK(previous_end <= region->start && region->start < region->end, "region",
              region->start);
        CHECK(region_above(&space->regions, region->start) == region, "region", region->start);
        previous_end = region->end;
        pages += region_pages(region);
    }
    CHECK(pages == space_size(space), "pid", space->pid);
    list_for_each (struct page_table, table, &space->tables, link) {
        CHECK(directory_table(space, table->base) == table, "table", table->base);
        for (uint32_t i = 0; i < TABLE_ENTRIES; i++) {
            const pte_t *pte = &table->entry[i];

            if (!pte->bits)
                continue;

            const struct region *region = region_find(&space->regions, pte_address(pte));
            CHECK(region && i >= table->first && i < table->end, "page", pte_address(pte));
            if (region && pte_frame(pte))
                check_resident(pte, region, pte_frame(pte));
            resident += pte_has(pte, PTE_RESIDENT);
            swapped += pte_has(pte, PTE_SWAPPED);
        }
    }
    CHECK(resident == space->resident && swapped == space->swapped, "pid", space->pid);
    CHECK(space->allotment->space == (shares_local ? space : NULL), "pid", space->pid);
    seen.mappings += resident;
    seen.locked += lock_count(space, 0, USER_END);
}

/* Returns its number of mappings. */
static uint32_t check_frame(const struct frame *frame)
{
    uint32_t number = frame_number(frame), mappings = 0;
    bool held = frame_is_held(frame), pooled = frame->flags & FRAME_POOLED;

    for_each_mapping (link, frame) {
        CHECK(pte_frame(mapping_pte(link)) == frame, "frame", number);
        mappings++;
    }
    if (!frame->flags) {
        CHECK(!mappings && !frame->object && !frame->slot && !frame->allotment, "frame", number);
        return mappings;
    }
    const struct space *payer = frame->allotment ? frame->allotment->space : NULL;
    bool payer_maps_it = false, cached = frame->object || frame->flags & FRAME_PREPAGED;

    for_each_mapping (link, frame)
        payer_maps_it |= pte_space(mapping_pte(link)) == payer;
    CHECK(!payer || payer_maps_it || cached, "frame", number);
    CHECK(held || pooled != (frame->allotment != NULL), "frame", number);
    CHECK(held || mappings || frame->object || (frame->slot && swap_holders(frame->slot)), "frame",
          number);
    CHECK(held || mappings || cached || pooled == !(frame->flags & FRAME_DIRTY), "frame", number);
    CHECK(!pooled || !(frame->flags & FRAME_DIRTY), "frame", number);
    CHECK(!frame->slot || swap_frame(frame->slot) == frame, "frame", number);
    CHECK(!frame->object || (object_find(frame->object, frame->index) &&
                             object_find(frame->object, frame->index)->frame == frame),
          "frame", number);
    return mappings;
}

static void check_frames(void)
{
    uint32_t used = 0, pooled = 0, busy = 0, taken = 0, free = 0, mappings = 0;

    for (uint32_t number = 0; number < frame_table.capacity; number++) {
        const struct frame *frame = &frame_table.frames[number];

        mappings += check_frame(frame);
        used += frame->flags != 0;
        free += !frame->flags && number < frame_table.count;
        pooled += (frame->flags & FRAME_POOLED) != 0;
        busy += (frame->flags & FRAME_BUSY) != 0;
        taken += (frame->flags & FRAME_TAKEN) != 0;
        if (frame->allotment)
            frame->allotment->audited++;
    }
    CHECK(used == frame_table.used && busy == frame_table.busy && taken == frame_table.taken,
          "frames in use", used);
    CHECK(pooled == frame_table.pooled && free + pooled == frames_spare(), "free frames", free);
    CHECK(mappings == seen.mappings, "mappings", mappings);
    list_for_each (struct allotment, allotment, &allotments, link) {
        CHECK(allotment->audited == allotment->count, "allotment of size", allotment->count);
        allotment->audited = 0;
    }
}

static void tally_object(struct object *object, int change)
{
    if (!object || object_is_file(object) || object->audited == (change < 0))
        return;
    object->audited = change < 0;
    for (uint32_t index = 0; index < object->pages; index++) {
        const struct object_page *page = object_find(object, index);

        if (page && page->slot)
            swap_area.slots[page->slot].holders += (uint32_t)change;
    }
}

/* Adds `change` to a slot's count of holders for each holder that really exists. */
static void tally_holders(int change)
{
    list_for_each (struct task, task, &all_tasks, all) {
        vaddr_t address = 0;

        if (!task->space)
            continue;
        for (const pte_t *pte; (pte = pagetable_next(task->space, &address, USER_END));)
            if (pte_slot(pte))
                swap_area.slots[pte_slot(pte)].holders += (uint32_t)change;
        for_each_region (region, task->space)
            tally_object(region->object, change);
    }
    audit_tally_files(change);
}

static void check_slots(void)
{
    uint32_t used = 0;

    for (slot_t slot = 1; slot <= swap_area.ever_used; slot++) {
        CHECK(!swap_frame(slot) || swap_frame(slot)->slot == slot, "slot", slot);
        used += swap_frame(slot) || swap_holders(slot);
    }
    CHECK(used == swap_area.used, "slots in use", used);

    /* Take every holder away, see that none is left, and put them back. */
    tally_holders(-1);
    for (slot_t slot = 1; slot <= swap_area.ever_used; slot++)
        CHECK(swap_holders(slot) == 0, "miscounted slot", slot);
    tally_holders(+1);
}

uint32_t audit(void)
{
    audit_problems = seen.mappings = seen.locked = 0;
    list_for_each (struct task, task, &all_tasks, all)
        if (task->space)
            check_space(task->space);
    CHECK(seen.locked == locked_pages, "locked pages", seen.locked);
    check_frames();
    check_slots();
    audit_large();
    audit_numa();
    audit_own_policies();
    return audit_problems + audit_files();
}

uint32_t audit_leaks(uint32_t allocations)
{
    audit_problems = 0;
    CHECK(frame_table.used == 0, "leaked frames", frame_table.used);
    CHECK(swap_area.used == 0, "leaked slots", swap_area.used);
    CHECK(reserved_frames == 0, "reserved frames", reserved_frames);
    CHECK(heap_allocations() == allocations, "leaked allocations",
          heap_allocations() - allocations);
    return audit_problems;
}
