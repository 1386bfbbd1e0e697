#include "mm/buffering/buffering.h"

#include "kernel/base/event.h"
#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/load/workingset.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

/* How many frames past the latest victim the cleaner looks. The hand gets to those next. */
#define CLEANER_REACH 32

static struct list pool_idle = LIST_INIT(pool_idle);
static struct list cleaner_idle = LIST_INIT(cleaner_idle);
static uint32_t latest_victim;

void pool_wake(void)
{
    if (frames_spare() < settings.pool)
        sched_wake_all(&pool_idle);
}

void buffering_keep(struct frame *victim)
{
    if (settings.reclaim) {
        victim->flags |= FRAME_EVICTED;
        frame_settle(victim);
    } else {
        frame_free(victim);
    }
}

static bool refill_one(void)
{
    struct allotment *allotment = stale_allotment.count ? &stale_allotment : allotment_fullest();
    struct frame *victim = allotment ? evict_choose(allotment, true) : NULL;

    if (!victim || !evict(victim))
        return false;
    event(EVENT_REFILL, frame_number(victim));
    buffering_keep(victim);
    return true;
}

void pool_daemon(void)
{
    for (;;)
        if (frames_spare() >= settings.pool || !refill_one())
            sched_wait(&pool_idle, VM_SLEEPING);
}

void cleaner_wake(const struct frame *victim)
{
    latest_victim = frame_number(victim);
    sched_wake_all(&cleaner_idle);
}

/* A page that is still being referenced would only be dirtied again. */
static struct frame *next_to_clean(void)
{
    for (uint32_t step = 1; step <= MIN(CLEANER_REACH, frame_table.count); step++) {
        struct frame *frame = &frame_table.frames[(latest_victim + step) % frame_table.count];

        if (frame->allotment && !frame->allotment->watched && !(frame->flags & FRAME_BUSY) &&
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
    if (!frame || !frame_clean(frame))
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
