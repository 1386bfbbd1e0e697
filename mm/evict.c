#include "mm/evict.h"

#include "kernel/base/event.h"
#include "mm/oom.h"
#include "mm/pagetable.h"
#include "mm/progress.h"
#include "mm/swap.h"
#include "mm/transfer.h"

/* After this many failed writes in a row, swap counts as full. */
#define WRITE_ATTEMPTS 8

static uint32_t failed_writes;

static struct frame *wait_for_frame(struct allotment *allotment, bool may_write);

struct frame *frame_claim(struct allotment *allotment)
{
    for (bool may_write = true;; may_write = failed_writes < WRITE_ATTEMPTS) {
        struct frame *frame = NULL;

        if (list_empty(&frame_line)) /* tasks that are already waiting go first */
            frame = allotment->find_frame(allotment, may_write);
        if (!frame)
            frame = wait_for_frame(allotment, may_write);
        if (!frame || frame->flags & FRAME_TAKEN) /* a spare frame is ready to use */
            return frame;
        if (!evict(frame))
            continue; /* the write failed, so try another victim */
        if (frame_number(frame) < frame_table.count)
            return frame;
        frame_free(frame); /* `frames=` has been lowered, and this frame is no longer one of them */
    }
}

struct frame *find_frame_globally(struct allotment *allotment, bool may_write)
{
    return frames_spare() ? frame_take_spare() : evict_choose(allotment, may_write);
}

/* Choosing a victim */

bool evict_prepare(struct frame *frame, bool may_write)
{
    uint32_t bits = mappings_bits(frame);

    if (frame_is_held(frame) || bits & PTE_LOCKED || progress_needs(frame))
        return false;
    if (!(bits & PTE_DIRTY))
        return true;
    frame->flags |= FRAME_DIRTY;
    return may_write && transfer_find_home(frame);
}

/* While swap is full, a dirty page with no slot can't be evicted. We hide it from the policy. */
static void give_back(struct allotment *allotment, struct frame *refused)
{
    bool needs_slot = refused->flags & FRAME_DIRTY && !transfer_has_home(refused);

    if (needs_slot && !swap_room() && !allotment->separate)
        allotment = &unswappable;
    allotment_add(allotment, refused);
}

struct frame *evict_choose(struct allotment *allotment, bool may_write)
{
    struct list refused = LIST_INIT(refused);
    struct frame *victim;

    if (unswappable.count)
        for (uint32_t slots = swap_room(); slots && unswappable.count; slots--)
            allotment_pass_on(allotment_victim(&unswappable));

    /* Refused pages go back only afterwards, or the policy might name the same one for ever. */
    while ((victim = allotment_victim(allotment)) && !evict_prepare(victim, may_write))
        list_append(&refused, &victim->policy.link);
    while (!list_empty(&refused)) {
        struct frame *frame = container_of(refused.next, struct frame, policy.link);

        list_remove(&frame->policy.link);
        give_back(allotment, frame);
    }
    return victim;
}

/* Evicting it */

void evict_unmap(struct frame *victim)
{
    const pte_t *owner = mappings_first(victim);

    event(EVENT_EVICT, frame_number(victim), owner ? pte_space(owner)->pid : 0,
          owner ? pte_address(owner) / PAGE_SIZE : 0, (victim->flags & FRAME_DIRTY) != 0);
    mappings_evict(victim);
}

bool evict(struct frame *victim)
{
    /* Unmap first, so that nobody can change the page while it is being written. */
    evict_unmap(victim);
    frame_take(victim);
    if (!(victim->flags & FRAME_DIRTY)) {
        frame_forget(victim);
        return true;
    }

    bool written = page_out(victim);
    failed_writes = written ? 0 : failed_writes + 1;
    return written;
}

bool evict_and_free(struct frame *frame)
{
    if (!evict_prepare(frame, true))
        return false;
    allotment_remove(frame);
    if (!evict(frame))
        return false;
    frame_free(frame);
    return true;
}

bool evict_range(const struct space *space, vaddr_t start, vaddr_t end)
{
    bool all = true;

    for (const pte_t *pte; !current->killed && (pte = pagetable_next(space, &start, end));) {
        while (pte_frame(pte) && frame_is_held(pte_frame(pte)))
            frame_wait(pte_frame(pte));
        if (pte_frame(pte))
            all &= evict_and_free(pte_frame(pte));
    }
    return all;
}

/* Waiting, when there is no spare frame and no victim */

/* Processes are served in order of arrival, except that the shell goes first. */
static struct frame *wait_for_frame(struct allotment *allotment, bool may_write)
{
    struct frame_waiter waiter = {.task = current};
    struct frame *frame = NULL;

    list_insert_before(current->protected ? frame_line.next : &frame_line, &waiter.link);
    while (!current->killed) {
        if (frame_line.next == &waiter.link) {
            if ((frame = allotment->find_frame(allotment, may_write)))
                break;
            if (!frame_table.busy && !frame_table.taken) { /* so waiting would not help */
                if (unswappable.count && swap_room())
                    continue; /* each try gives some of them back to the policy */
                oom_kill("frames and swap are full");
            }
        }
        if (!current->killed)
            sched_wait(NULL, VM_PAGING);
    }
    list_remove(&waiter.link);
    frame_line_retry();
    return frame;
}
