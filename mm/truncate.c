/*
 * A held frame can't be freed, and in a busy file some frame may always be held. So we don't wait
 * for a moment when none is. We cut the file just above its highest held page, wait for that page,
 * and cut again. New faults beyond the wanted size are refused from the start, or other processes
 * could keep that page in transit for ever.
 */
#include "mm/truncate.h"

#include "lib/macros.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

struct cut {
    struct object *file;
    uint32_t pages;     /* how many stay */
    struct frame *held; /* the frame that keeps `pages` from being lower, or NULL */
};

/* Calls `visit` for each PTE, of any process, that is for a page above the cut. */
static void visit_ptes(struct cut *cut, void (*visit)(struct cut *, pte_t *, uint32_t index))
{
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        for_each_region (region, task->space) {
            uint32_t staying = cut->pages > region->offset ? cut->pages - region->offset : 0;

            if (region->object != cut->file || staying >= region_pages(region))
                continue;

            vaddr_t address = region->start + staying * PAGE_SIZE;
            for (pte_t *pte; (pte = pagetable_next(task->space, &address, region->end));)
                visit(cut, pte, region_index(region, pte_address(pte)));
        }
    }
}

static void keep_if_held(struct cut *cut, struct frame *frame, uint32_t index)
{
    if (frame && frame_is_held(frame) && index >= cut->pages) {
        cut->pages = index + 1;
        cut->held = frame;
    }
}

/* A process may be reading its private copy back from swap, and would then map it. */
static void keep_copy_if_held(struct cut *cut, pte_t *pte, uint32_t index)
{
    if (pte_slot(pte))
        keep_if_held(cut, swap_frame(pte_slot(pte)), index);
}

static void discard(struct cut *cut, pte_t *pte, uint32_t index)
{
    pte_discard(pte);
}

void truncate_file(struct object *file, uint32_t size)
{
    uint32_t wanted = page_up(size) / PAGE_SIZE;

    file->pages = wanted;
    while (file->entries > wanted) {
        struct cut cut = {.file = file, .pages = wanted};

        for (uint32_t end = file->entries; end > cut.pages; end--)
            keep_if_held(&cut, object_frame(file, end - 1), end - 1);
        visit_ptes(&cut, keep_copy_if_held);

        visit_ptes(&cut, discard);
        for (uint32_t index = cut.pages; index < file->entries; index++)
            object_drop(file, index);
        object_shrink(file, cut.pages);
        file->size = MIN(file->size, cut.pages * PAGE_SIZE);
        file->ramdisk_size = MIN(file->ramdisk_size, file->size);
        if (cut.held)
            frame_wait(cut.held);
    }
    file->size = size;
    file->ramdisk_size = MIN(file->ramdisk_size, size);
    frame_line_retry();
}

void truncate_page(struct object *file, uint32_t index)
{
    struct frame *frame;

    while ((frame = object_frame(file, index)) && frame_is_held(frame))
        frame_wait(frame);
    while (frame && frame_is_mapped(frame))
        pte_discard(mappings_first(frame));
    object_drop(file, index);
    frame_line_retry();
}
