/*
 * A process's working set is the pages that it referenced in the last `ws.window` of its own
 * running time. Time spent waiting for pages doesn't count, or the set would shrink just when the
 * process thrashes. For the same reason a page that has been evicted since still counts.
 *
 * The hardware keeps one accessed bit a page, so we sample. Beside each PTE is the page's
 * age: 1 if the latest sample found it referenced, and 1 more for each 16th of the window since.
 * 0 means never referenced, or too long ago to count.
 *
 *     references     x  x x                                   x
 *     samples      |      |      |      |      |      |      |      |
 *     age          0      1      5      9      13     17     21     1
 *     in the set          yes    yes    yes    yes                  yes
 *
 * The replacement policy reads and clears the same bit, and each must see what the other clears. A
 * sample moves A into the frame, where the policy finds it. The policy, and eviction, set the bit
 * AGE_REFERENCED in the age as they take A away. A reference is dated to the sample after it, so
 * the estimate errs on the large side, by what the process touches between two samples.
 */
#include "mm/load/workingset.h"

#include "lib/bitmap.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/pagetable.h"

uint32_t need_window = WINDOW_STEPS;

/* The frames that some job has been found to need in this round. */
static uint32_t needed_words[BITMAP_WORDS(DIRECT_MAP_SIZE / PAGE_SIZE)];
static struct bitmap needed = {.words = needed_words};

void working_sets_begin(void)
{
    memset(needed_words, 0, BITMAP_WORDS(frame_table.capacity) * sizeof *needed_words);
}

/* Returns whether the page adds to the demand for frames. */
static inline bool add_to_need(const pte_t *pte, const struct space *space)
{
    if (!pte_has(pte, PTE_RESIDENT))
        return true;

    uint32_t number = (pte->bits - frame_table.memory) / PAGE_SIZE;
    struct frame *frame = &frame_table.frames[number];
    if (bitmap_has(&needed, number))
        return false;
    bitmap_add(&needed, number);
    if (frame->allotment != space->allotment) {
        if (frame->allotment->separate && frame->allotment->space)
            return false; /* it is one of `reserved_frames` */
        if (frame->allotment == &global_allotment || !frame->allotment->limit)
            allotment_add(space->allotment, frame); /* it was trimmed, or its owner suspended */
    }
    return !pte_has(pte, PTE_LOCKED);
}

static uint32_t sample_table(struct job *job, struct page_table *table, uint32_t steps)
{
    uint32_t new_pages = 0;

    for (uint32_t i = table->first; i < table->end; i++) {
        uint32_t age = table->age[i] & ~AGE_REFERENCED;

        if (pte_collect_accessed(&table->entry[i]) || table->age[i] & AGE_REFERENCED) {
            new_pages += !age || age > need_window;
            age = 1;
        } else if (age) {
            age += steps;
        } else {
            continue;
        }
        table->age[i] = age <= LONGEST_WINDOW ? (uint16_t)age : 0;
        job->working_set += age <= WINDOW_STEPS;
        job->recent += age <= WINDOW_STEPS / 4;
        job->need += age <= need_window && add_to_need(&table->entry[i], table->space);
    }
    return new_pages;
}

uint32_t working_set_sample(struct job *job, uint64_t elapsed)
{
    struct space *space = job->task->space;
    uint64_t step = settings.ws_window / WINDOW_STEPS, time = job->unaged + elapsed;
    uint32_t steps = time / step < LONGEST_WINDOW ? (uint32_t)(time / step) : LONGEST_WINDOW;
    uint32_t new_pages = 0;

    if (space == active_space)
        directory_activate(NULL); /* one flush of the TLB instead of one for each page */
    job->unaged = time % step;
    job->working_set = job->recent = job->need = 0;
    list_for_each (struct page_table, table, &space->tables, link)
        new_pages += sample_table(job, table, steps);
    return new_pages;
}

void working_set_keep_all(struct job *job)
{
    const struct space *space = job->task->space;

    list_for_each (struct page_table, table, &space->tables, link)
        for (const pte_t *pte = table->entry + table->first; pte < table->entry + table->end; pte++)
            if (pte_frame(pte) && pte_frame(pte)->allotment == space->allotment)
                add_to_need(pte, space);
}

void working_sets_trim(void)
{
    for (uint32_t number = 0; number < frame_table.count; number++) {
        struct frame *frame = &frame_table.frames[number];
        const struct allotment *allotment = frame->allotment;

        if (allotment && allotment->space && !allotment->separate && !bitmap_has(&needed, number) &&
            !(mappings_bits(frame) & PTE_LOCKED))
            allotment_add(&global_allotment, frame);
    }
}
