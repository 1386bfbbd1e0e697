#include "mm/prepage/fetch.h"

#include "kernel/base/event.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/lock.h"
#include "mm/numa/numa.h"
#include "mm/prepage/prepage.h"
#include "mm/prepage/write.h"

static struct whereabouts in_slot(slot_t slot)
{
    if (swap_frame(slot))
        return (struct whereabouts){.frame = swap_frame(slot)};
    return (struct whereabouts){.extent = extent_of_slot(slot), .slot = slot};
}

struct whereabouts page_locate(const struct region *region, vaddr_t address)
{
    if (region->flags & VM_REGION_LARGE) /* never swapped, and has no PTEs */
        return (struct whereabouts){0};

    const pte_t *pte = directory_find(current->space, address);
    uint32_t index = region_index(region, address);
    const struct object_page *page = region->object ? object_find(region->object, index) : NULL;

    if (pte && pte_frame(pte))
        return (struct whereabouts){.frame = pte_frame(pte)};
    if (pte && pte_slot(pte))
        return in_slot(pte_slot(pte));
    if (page && page->slot)
        return in_slot(page->slot);
    if (page && !page->frame && object_on_ramdisk(region->object, index))
        return (struct whereabouts){.extent = extent_of_file(region->object, index)};
    return (struct whereabouts){.frame = page ? page->frame : NULL};
}

struct allotment *fetch_allotment(const struct region *region)
{
    struct allotment *allotment = region->allotment ? region->allotment : current->space->allotment;

    return region_allows(region, false) && !allotment->separate ? allotment : NULL;
}

uint32_t fetch_frames_available(const struct allotment *allotment)
{
    return MIN(allotment->limit, frame_table.count - reserved_frames - locked_pages);
}

/* With NUMA, the page goes to the node where a fault on it would put it. */
static struct frame *find_frame_for(vaddr_t address, struct allotment *allotment)
{
    if (!numa_is_on())
        return allotment->find_frame(allotment, true);

    vaddr_t faulting = current->numa->faulting;
    current->numa->faulting = address;

    struct frame *frame = allotment->find_frame(allotment, true);
    current->numa->faulting = faulting;
    return frame;
}

/* As frame_claim(), but a guess is not worth a wait in line, and still less an out-of-memory kill.
 */
static struct frame *try_to_claim(const struct region *region, vaddr_t address)
{
    if (!list_empty(&frame_line) || current->killed)
        return NULL;

    struct frame *frame = find_frame_for(address, fetch_allotment(region));
    if (!frame || frame->flags & FRAME_TAKEN)
        return frame;
    if (!evict_and_clean_neighbours(frame))
        return NULL;
    if (frame_number(frame) < frame_table.count)
        return frame;
    frame_free(frame); /* `frames=` has been lowered */
    return NULL;
}

/* Attaches the frame to the page's home, where a fault will look for it. */
static void attach(struct frame *frame, const struct region *region, vaddr_t address,
                   const struct whereabouts *page)
{
    const pte_t *pte = directory_find(current->space, address);

    if (pte && pte_slot(pte)) {
        frame->index = address / PAGE_SIZE;
        swap_attach(page->slot, frame);
    } else {
        object_attach(region->object, region_index(region, address), frame);
    }
    memset((char *)frame_contents(frame) + page->extent.size, 0, PAGE_SIZE - page->extent.size);
    event(EVENT_PREPAGE, frame_number(frame), address / PAGE_SIZE);
    if (page->slot)
        event(EVENT_SWAP_IN, frame_number(frame), page->slot);
    else
        event(EVENT_FILE_IN, frame_number(frame), frame->index);
}

static bool fits(const struct run *run, struct whereabouts page)
{
    return page.extent.device && run_accepts(run, page.extent);
}

bool fetch_into_run(struct run *run, const struct region *region, vaddr_t address)
{
    struct frame *frame =
        fits(run, page_locate(region, address)) ? try_to_claim(region, address) : NULL;

    if (!frame)
        return false;

    struct whereabouts page = page_locate(region, address); /* again, because we may have slept */
    if (!fits(run, page)) {
        frame_free(frame);
        return false;
    }
    attach(frame, region, address, &page);
    run_add(run, frame, page.extent);

    /* Like any new page it starts as referenced, or some policies would evict it before its use. */
    frame->flags |= FRAME_PREPAGED | FRAME_UNTOUCHED | FRAME_REFERENCED;
    frame_make_resident(frame, fetch_allotment(region));
    frame_release(frame);
    return true;
}

void fetcher_add(struct fetcher *fetcher, const struct region *region, vaddr_t address)
{
    struct whereabouts page = page_locate(region, address);

    if (!fetcher->left || !page.extent.device || !fetch_allotment(region))
        return;
    if (fetcher->run && !run_accepts(fetcher->run, page.extent))
        fetcher_finish(fetcher);
    if (!fetcher->run)
        fetcher->run = run_create(current, false, fetcher->left);
    if (fetcher->run && fetch_into_run(fetcher->run, region, address))
        fetcher->left--;
    else if (!page_locate(region, address).frame)
        fetcher->left = 0; /* there is no frame to be had */
}

void fetcher_finish(struct fetcher *fetcher)
{
    if (fetcher->run && fetcher->wait)
        run_and_wait(fetcher->run);
    else if (fetcher->run)
        run_in_background(fetcher->run);
    fetcher->run = NULL;
}
