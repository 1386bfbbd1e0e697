#include "mm/evict.h"

#include "kernel/base/event.h"
#include "mm/buffering/buffering.h"
#include "mm/pagetable.h"
#include "mm/progress.h"
#include "mm/swap.h"
#include "mm/transfer.h"

/* Makes sure that a dirty page has somewhere to be written. */
static bool find_home(struct frame *frame)
{
    return frame->slot || object_is_file(frame->object) || swap_assign(frame);
}

static inline bool can_evict(struct frame *frame, bool may_write)
{
    uint32_t bits = mappings_bits(frame);

    if (frame->flags & FRAME_BUSY || bits & PTE_LOCKED || progress_needs(frame))
        return false;
    if (!(bits & PTE_DIRTY))
        return true;
    frame->flags |= FRAME_DIRTY;
    return may_write && find_home(frame);
}

struct frame *evict_choose(struct allotment *allotment, bool may_write)
{
    struct list refused = LIST_INIT(refused);
    struct frame *victim;

    /* Refused pages wait aside, or the policy might name the same one for ever. */
    while ((victim = allotment_victim(allotment)) && !can_evict(victim, may_write))
        list_append(&refused, &victim->policy.link);
    while (!list_empty(&refused)) {
        struct frame *frame = container_of(refused.next, struct frame, policy.link);

        list_remove(&frame->policy.link);
        allotment_add(allotment, frame);
    }
    if (victim && victim->flags & FRAME_DIRTY)
        allotment->writebacks++;
    return victim;
}

static inline void announce(const struct frame *victim)
{
    const pte_t *owner = mappings_first(victim);

    event(EVENT_EVICT, frame_number(victim), owner ? pte_space(owner)->pid : 0,
          owner ? pte_address(owner) / PAGE_SIZE : 0, (victim->flags & FRAME_DIRTY) != 0);
    buffering_note_eviction(victim);
}

bool evict(struct frame *victim)
{
    announce(victim);

    /* Unmap first, so that nobody can change the page while it is being written. */
    mappings_evict(victim);
    if (!(victim->flags & FRAME_DIRTY) || page_out(victim))
        return true;
    frame_settle(victim);
    return false;
}

static bool evict_unchosen(struct frame *frame)
{
    if (!can_evict(frame, true))
        return false;
    allotment_remove(frame);
    return evict(frame);
}

bool evict_and_free(struct frame *frame)
{
    if (!evict_unchosen(frame))
        return false;
    frame_free(frame);
    return true;
}

bool evict_to_pool(struct frame *frame)
{
    if (!evict_unchosen(frame))
        return false;
    buffering_keep(frame);
    return true;
}

bool evict_range(const struct space *space, vaddr_t start, vaddr_t end)
{
    bool all = true;

    for (const pte_t *pte; !current->killed && (pte = pagetable_next(space, &start, end));) {
        while (pte_frame(pte) && pte_frame(pte)->flags & FRAME_BUSY)
            frame_wait(pte_frame(pte));
        if (pte_frame(pte))
            all &= evict_and_free(pte_frame(pte));
    }
    return all;
}

bool frame_clean(struct frame *frame)
{
    mappings_collect_dirty(frame);
    if (!(frame->flags & FRAME_DIRTY))
        return true;
    if (!find_home(frame))
        return false;

    bool written = page_out(frame);
    frame_settle(frame); /* it may have been unmapped meanwhile */
    return written;
}
