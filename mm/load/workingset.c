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
#include "mm/load/workingset.h"

#include "kernel/base/settings.h"
#include "lib/macros.h"
#include "mm/pagetable.h"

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

static void sample_table(struct page_table *table, uint32_t steps, struct need *need)
{
    struct space *space = table->space;
    uint32_t pages = 0, wanted = 0, core = 0;
    uint8_t *life = table->life + table->first;

    for (pte_t *pte = table->entry + table->first, *end = table->entry + table->end; pte < end;
         pte++, life++) {
        if (pte_collect_accessed(pte) || *life == LIFE_TOUCHED)
            *life = FULL_LIFE;
        else if (!*life || !(*life -= MIN(*life, steps)))
            continue;
        pages++;
        if (want(pte, space)) {
            wanted++;
            core += *life > CORE_LIFE;
        }
    }
    space->working_set += pages;
    need->pages += wanted;
    need->core += core;
}

struct need working_set_sample(struct space *space, uint64_t ran)
{
    uint32_t steps = steps_in(space, ran);
    struct need need = {0};

    if (space == active_space)
        directory_activate(NULL); /* one flush instead of one a page */
    space->working_set = 0;
    list_for_each (struct page_table, table, &space->tables, link)
        sample_table(table, steps, &need);
    return need;
}

uint32_t working_set_keep_rest(struct space *space)
{
    uint32_t kept = 0;

    list_for_each (struct page_table, table, &space->tables, link)
        for (const pte_t *pte = table->entry + table->first; pte < table->entry + table->end; pte++)
            if (pte_frame(pte) && pte_frame(pte)->allotment == space->allotment)
                kept += want(pte, space);
    return kept;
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
