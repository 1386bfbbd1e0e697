/*
 * A process's working set is the pages that it referenced in the last `ws.window` of its own
 * running time. Time spent waiting doesn't count, or the set would shrink just when the process
 * thrashes. For the same reason a page that has been evicted since still counts.
 *
 * The hardware keeps one accessed bit a page, so we sample. Beside each PTE is a byte, the page's
 * `life`: how much longer it will stay in the set, in 64ths of the window.
 *
 *     references     x  x x                         x
 *     samples      |      |      |      |      |      |      |
 *     life         0      64     48     32     16     64     48
 *
 * The replacement policy reads and clears the same bit, and neither may blind the other. A sample
 * moves A into the frame, where the policy finds it. The policy, and eviction, set `life` to
 * LIFE_TOUCHED as they take A away. A reference is dated to the sample after it, so the estimate
 * errs on the large side, by what the process touches between two samples.
 *
 * A round of samples is a mark and sweep. Each active process marks the frames in its set; the
 * sweep moves all others to the stale allotment, where they stay mapped. A wrong guess costs
 * little: if the page is referenced before its frame is needed, the next sample takes it back.
 */
#include "mm/workingset.h"

#include "lib/macros.h"
#include "mm/pagetable.h"
#include "mm/settings.h"

#define FULL_LIFE 64
#define CORE_LIFE (FULL_LIFE * 3 / 4)

struct allotment stale_allotment;

/* How much life `ran` takes from a page. What doesn't make a whole step is kept for next time. */
static uint32_t steps_in(struct space *space, uint64_t ran)
{
    uint64_t step = settings.ws_window / FULL_LIFE, time = space->unaged_ns + ran;

    space->unaged_ns = time % step;
    return (uint32_t)MIN(time / step, FULL_LIFE);
}

static inline uint32_t renew_or_age(pte_t *pte, uint32_t life, uint32_t steps)
{
    if (pte_collect_accessed(pte) || life == LIFE_TOUCHED)
        return FULL_LIFE;
    return life > steps ? life - steps : 0;
}

/* Returns whether the page adds to the demand. Locked and watched frames are set aside already. */
static inline bool want(const pte_t *pte, struct space *space)
{
    struct frame *frame = pte_frame(pte);

    if (!frame)
        return true;
    if (frame->flags & FRAME_WANTED)
        return false;
    frame->flags |= FRAME_WANTED;
    if (frame->allotment == space->allotment)
        return !pte_has(pte, PTE_LOCKED);
    if (frame->allotment == &stale_allotment || !frame->allotment->limit)
        allotment_add(space->allotment, frame);
    return !pte_has(pte, PTE_LOCKED) && !frame->allotment->watched;
}

struct need working_set_sample(struct space *space, uint64_t ran, bool keep_all)
{
    uint32_t steps = steps_in(space, ran), pages = 0;
    struct need need = {0};

    if (space == active_space)
        directory_activate(NULL); /* one flush instead of one a page */
    list_for_each (struct page_table, table, &space->tables, link)
        for (uint32_t i = table->first, end = table->end; i < end; i++) {
            pte_t *pte = &table->entry[i];
            uint32_t life = renew_or_age(pte, table->life[i], steps);

            table->life[i] = (uint8_t)life;
            pages += life != 0;
            if ((life || (keep_all && pte_has(pte, PTE_RESIDENT))) && want(pte, space)) {
                need.pages++;
                need.core += life > CORE_LIFE;
            }
        }
    space->working_set = pages;
    return need;
}

static void make_stale(struct frame *frame)
{
    const struct allotment *allotment = frame->allotment;

    if (allotment && allotment != &stale_allotment && !allotment->watched &&
        !(mappings_bits(frame) & PTE_LOCKED))
        allotment_add(&stale_allotment, frame);
}

void working_sets_sweep(bool trim)
{
    struct frame *end = frame_table.frames + frame_table.count;

    for (struct frame *frame = frame_table.frames; frame < end; frame++)
        if (frame->flags & FRAME_WANTED)
            frame->flags &= ~FRAME_WANTED;
        else if (frame->flags && trim)
            make_stale(frame);
    while (!trim && stale_allotment.count)
        allotment_pass_on(allotment_victim(&stale_allotment));
}

void working_set_forget(struct space *space, bool trim)
{
    list_for_each (struct page_table, table, &space->tables, link)
        for (uint32_t i = table->first; i < table->end; i++) {
            const pte_t *pte = &table->entry[i];

            table->life[i] = 0;
            if (trim && pte_frame(pte) && !mappings_besides(pte_frame(pte), pte))
                make_stale(pte_frame(pte));
        }
}
