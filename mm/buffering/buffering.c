#include "mm/buffering/buffering.h"

#include "kernel/base/event.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/transfer.h"

/* How many frames past the latest victim the cleaner looks. The hand gets to those next. */
#define CLEANER_REACH 32

static struct list pool_idle = LIST_INIT(pool_idle);
static struct list cleaner_idle = LIST_INIT(cleaner_idle);
static uint32_t latest_victim;

static void wake_cleaner(const struct frame *victim)
{
    latest_victim = frame_number(victim);
    if (settings.cleaner)
        sched_wake_all(&cleaner_idle);
}

void buffering_wake(vaddr_t address)
{
    static uint64_t evictions;
    const pte_t *pte = current->space ? directory_find(current->space, address) : NULL;

    if (frames_spare() < settings.pool)
        sched_wake_all(&pool_idle);
    if (evictions != event_counts[EVENT_EVICT] && !settings.pool && pte && pte_frame(pte))
        wake_cleaner(pte_frame(pte)); /* the page is in the frame that the victim had */
    evictions = event_counts[EVENT_EVICT];
}

bool evict_early(struct frame *victim)
{
    if (!settings.reclaim) {
        if (!evict(victim))
            return false;
        frame_free(victim);
        return true;
    }
    evict_unmap(victim);
    victim->flags |= FRAME_EVICTED;
    if (victim->flags & FRAME_DIRTY)
        return page_out(victim);
    frame_settle(victim);
    return true;
}

/* With swap full, a write would take the slot of a pooled page, and so the pool would not grow. */
static bool refill_one(void)
{
    struct frame *victim = shares_steal(swap_area.used < swap_area.count);

    if (!victim)
        return false;
    wake_cleaner(victim);
    event(EVENT_REFILL, frame_number(victim));
    return evict_early(victim);
}

void pool_daemon(void)
{
    for (;;)
        if (frames_spare() >= settings.pool || !refill_one())
            sched_wait(&pool_idle, VM_SLEEPING);
}

/*
 * A page that is still being referenced would only be dirtied again. With swap full, cleaning one
 * page would take the slot of another clean page, and make that one dirty.
 */
static struct frame *next_to_clean(void)
{
    if (swap_area.used == swap_area.count)
        return NULL;
    for (uint32_t step = 1; step <= MIN(CLEANER_REACH, frame_table.count); step++) {
        struct frame *frame = &frame_table.frames[(latest_victim + step) % frame_table.count];

        if (frame->allotment && !frame->allotment->separate && !frame_is_held(frame) &&
            (mappings_bits(frame) & (PTE_DIRTY | PTE_ACCESSED | PTE_LOCKED)) == PTE_DIRTY)
            return frame;
    }
    return NULL;
}

static bool clean_one(void)
{
    while (!block_idle(swap_area.device))
        sched_sleep_until(time_now() + MAX(settings.swap_latency / 4, 50 * MICROSECOND));

    struct frame *frame = settings.cleaner ? next_to_clean() : NULL;
    if (!frame || !page_clean(frame))
        return false;
    event(EVENT_CLEAN, frame_number(frame));
    return true;
}

void cleaner_daemon(void)
{
    for (;;)
        if (!clean_one())
            sched_wait(&cleaner_idle, VM_SLEEPING);
}
