/*
 * Swapping a whole process. Without prepaging, a resumed process gets its working set back by one
 * fault, and one seek, for each page. Here it goes out to one row of free slots:
 *
 *     | its working set, dirty or clean | its other dirty pages |
 *
 * A clean page is written again, because a transfer now costs less than a seek later. Pages of
 * files go back to their files, and come in by a request for each run.
 */
#include "kernel/base/event.h"
#include "mm/evict.h"
#include "mm/prepage/fetch.h"
#include "mm/prepage/prepage.h"
#include "mm/prepage/slots.h"
#include "mm/progress.h"

/* The entry's frame, if its page belongs in the run. A page that others share stays where it is. */
static struct frame *frame_to_write(const pte_t *pte, bool in_working_set)
{
    struct frame *frame = pte_frame(pte);

    if (!may_join_write(frame) || mappings_besides(frame, pte) || progress_needs(frame) ||
        object_on_ramdisk(frame->object, frame->index) ||
        (frame->slot && swap_holders(frame->slot)))
        return NULL;
    return mappings_bits(frame) & PTE_DIRTY || (in_working_set && frame->slot) ? frame : NULL;
}

/* The frame goes to the pool when it has been written. */
static void evict_into_run(struct run *run, struct frame *frame, slot_t slot)
{
    frame_set_dirty(frame); /* which frees its old slot */
    swap_assign_slot(frame, slot);
    allotment_remove(frame);
    evict_unmap(frame);
    frame->flags |= FRAME_EVICTED;
    event(EVENT_SWAP_OUT, frame_number(frame), slot);
    run_add(run, frame, extent_of_slot(slot));
}

#define for_each_entry(pte, space)                                                                 \
    for (vaddr_t next = 0; (pte = pagetable_next(space, &next, USER_END));)

void prepage_swap_out(struct task *task, page_test *in_working_set)
{
    const pte_t *pte;
    uint32_t count = 0;

    if (!settings.prepage)
        return;
    for_each_entry(pte, task->space) count += frame_to_write(pte, in_working_set(pte)) != NULL;

    slot_t first = count ? slots_find_free(count) : NO_SLOT;
    struct run *run = first ? run_create(task, true, count) : NULL;
    if (!run)
        return; /* the process will write its pages in the ordinary way */
    for_each_entry(pte, task->space) if (in_working_set(pte) && frame_to_write(pte, true))
        evict_into_run(run, pte_frame(pte), first + run->count);
    for_each_entry(pte, task->space) if (frame_to_write(pte, false))
        evict_into_run(run, pte_frame(pte), first + run->count);
    task->prepaging->first = first;
    task->prepaging->end = first + count;
    run_in_background(run);
}

enum pass {
    KEEP_POOLED, /* first, or the other passes would take those frames for other pages */
    READ_RUN,    /* what went out in the run */
    READ_REST,   /* pages of files, and those that had been evicted before */
};

static void bring_back(struct fetcher *fetcher, enum pass pass, const struct region *region,
                       vaddr_t address)
{
    const struct prepaging *own = current->prepaging;
    struct whereabouts page = page_locate(region, address);

    if (pass == KEEP_POOLED) {
        if (page.frame && page.frame->flags & FRAME_POOLED && fetcher->left) {
            frame_make_resident(page.frame, fetch_allotment(region));
            page.frame->flags |= FRAME_PREPAGED | FRAME_REFERENCED;
            fetcher->left--;
        }
    } else if (pass == READ_REST || (own->first <= page.slot && page.slot < own->end)) {
        fetcher_add(fetcher, region, address);
    }
}

/* An evicted page of a file has an empty entry, so this looks at the empty ones too. */
static void visit_working_set(struct fetcher *fetcher, enum pass pass, page_test *in_working_set)
{
    struct space *space = current->space;
    vaddr_t next = 0;

    for (const struct page_table *table; (table = directory_next(space, &next, USER_END));
         next = table->base + TABLE_ENTRIES * PAGE_SIZE)
        for (const pte_t *pte = table->entry + table->first; pte < table->entry + table->end;
             pte++) {
            const struct region *region =
                in_working_set(pte) ? region_find(&space->regions, pte_address(pte)) : NULL;

            if (region && fetch_allotment(region))
                bring_back(fetcher, pass, region, pte_address(pte));
        }
    fetcher_finish(fetcher);
}

void prepage_swap_in(page_test *in_working_set, uint32_t most)
{
    struct fetcher fetcher = {.left = most, .wait = true};

    if (!settings.prepage)
        return;

    /* The process that makes room for us is probably being written. We want its frames. */
    run_await_background_writes();
    for (enum pass pass = KEEP_POOLED; pass <= READ_REST && !current->suspended; pass++)
        visit_working_set(&fetcher, pass, in_working_set);
}
