/*
 * A fault guesses that the next pages will be wanted too. If they are in memory already, it tries
 * the previous ones, so a program may sweep in either direction.
 *
 * A wrong guess costs a transfer, and evicts a page that may have been useful. So each process pays
 * for its guesses from a credit. A guess costs 1, and a guess that is used earns 2. While more than
 * half are used, the credit grows; otherwise it runs out, and the guessing stops:
 *
 *     pages guessed at each read, with prepage=16
 *     random access    16   0   0   0  ...  1   0   0   0  ...     a trial now and then
 *     then a sweep      0   0   1   2   4   8  16  16  16  ...
 *
 * A program that knows its own pattern can say so with madvise, and then the credit doesn't matter.
 */
#include "mm/prepage/read.h"

#include "kernel/base/event.h"
#include "mm/prepage/fetch.h"
#include "mm/prepage/prepage.h"
#include "mm/transfer.h"

#define EARNED_BY_USE   2
#define RUNS_OF_CREDIT  4 /* the most that can be saved up; a program may sweep several arrays */
#define READS_PER_TRIAL 16

/* A run may fill this part of the frames, and MADV_WILLNEED this part. */
#define RUN_PART      4
#define WILLNEED_PART 2

void prepage_note_fault(vaddr_t address)
{
    struct prepaging *own = current->prepaging;
    const struct region *region = region_find(&current->space->regions, address);
    struct frame *frame = region ? page_locate(region, address).frame : NULL;

    own->address = page_down(address);
    if (!frame || !(frame->flags & FRAME_UNTOUCHED))
        return;
    frame->flags &= ~FRAME_UNTOUCHED;
    own->credit = MIN(own->credit + EARNED_BY_USE, RUNS_OF_CREDIT * settings.prepage);
    event(EVENT_PREPAGE_USED, frame_number(frame), address / PAGE_SIZE);
}

static bool is_in(const struct region *region, vaddr_t address)
{
    return region->start <= address && address < region->end;
}

static bool is_beside(const struct region *region, vaddr_t address, struct extent page)
{
    return is_in(region, address) && extents_touch(page, page_locate(region, address).extent);
}

static uint32_t pages_to_guess(const struct region *region, struct extent page)
{
    struct prepaging *own = current->prepaging;
    const struct allotment *allotment = region ? fetch_allotment(region) : NULL;

    if (!allotment || region->flags & VM_REGION_RANDOM)
        return 0;
    if (!is_beside(region, own->address + PAGE_SIZE, page) &&
        !is_beside(region, own->address - PAGE_SIZE, page))
        return 0;

    uint32_t most = MIN(settings.prepage, fetch_frames_available(allotment) / RUN_PART);
    if (region->flags & VM_REGION_SEQUENTIAL)
        return most;
    if (!own->credit && ++own->refusals % READS_PER_TRIAL == 0)
        own->credit = 1;
    return MIN(most, own->credit);
}

static void guess(struct run *run, const struct region *region, vaddr_t address, int step)
{
    do
        address += (uint32_t)step * PAGE_SIZE;
    while (is_in(region, address) && fetch_into_run(run, region, address));
}

/* A read for a system call has no fault. Its page is not beside that of the latest one, either. */
bool read_with_neighbours(struct frame *frame, struct extent page)
{
    struct prepaging *own = current->prepaging;
    const struct region *region =
        current->space ? region_find(&current->space->regions, own->address) : NULL;
    uint32_t guesses = pages_to_guess(region, page);
    struct run *run = guesses ? run_create(current, false, 1 + guesses) : NULL;

    if (!run)
        return transfer_alone(page.device, frame, false, page.offset, page.size);

    /* The faulting page joins its allotment first, so that it counts towards the process's share.
     */
    run_add(run, frame, page);
    frame->flags |= FRAME_PREPAGED | FRAME_REFERENCED;
    frame_make_resident(frame, fetch_allotment(region));

    guess(run, region, own->address, +1);
    if (!(region->flags & VM_REGION_SEQUENTIAL)) {
        guess(run, region, own->address, -1);
        own->credit -= run->count - 1;
    }
    return run_and_wait(run);
}

void prepage_will_need(vaddr_t start, vaddr_t end)
{
    uint32_t most = fetch_frames_available(current->space->allotment) / WILLNEED_PART;
    struct fetcher fetcher = {.left = MIN(most, (end - start) / PAGE_SIZE)};

    if (!settings.prepage)
        return;
    for_each_region_in (region, current->space, start, end)
        for (vaddr_t address = MAX(start, region->start);
             fetcher.left && address < MIN(end, region->end); address += PAGE_SIZE)
            fetcher_add(&fetcher, region, address);
    fetcher_finish(&fetcher);
}
