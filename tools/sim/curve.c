/*
 * LRU with n frames holds the n most recently used pages. So a reference to the page at depth d of
 * the recency stack hits with d frames or more, and faults with fewer (Mattson and others, 1970).
 *
 * Write-backs follow likewise (Thompson and Smith, 1989). A page is dirty in every memory of at
 * least some size: 1 just after a write. When it turns up at depth d, each memory from that size
 * to d - 1 has written it back.
 *
 * To find a depth in O(log pages), each reference takes the next place on a time line, and a
 * Fenwick tree counts the places that are some page's latest. A full line is packed.
 */
#include "tools/sim/curve.h"

#include "lib/macros.h"
#include "lib/replay/array.h"

#define CLEAN UINT32_MAX

struct page {
    uint32_t place;      /* from 1 */
    uint32_t dirty_from; /* frames, or CLEAN */
};

/* What happens with one number of frames. Until curve_finish(), the change from one fewer. */
struct level {
    int64_t hits, writebacks;
    uint64_t frame_sum; /* until then, the references after which this many pages had been seen */
};

struct curve {
    struct numbering numbers;
    struct page *pages;
    struct level *levels; /* levels[0] is for one frame */
    uint32_t *tree, places, last_place;
    uint64_t references;
};

static void mark(struct curve *curve, uint32_t place, int change)
{
    for (; place <= curve->places; place += place & -place)
        curve->tree[place] += (uint32_t)change;
}

static uint32_t marks_up_to(const struct curve *curve, uint32_t place)
{
    uint32_t count = 0;

    for (; place > 0; place -= place & -place)
        count += curve->tree[place];
    return count;
}

static void pack(struct curve *curve)
{
    uint32_t count = curve->numbers.count;

    for (uint32_t i = 0; i < count; i++)
        curve->pages[i].place = marks_up_to(curve, curve->pages[i].place);
    host_free(curve->tree);
    curve->places = 2 * count + 1024;
    curve->tree = host_allocate(curve->places + 1, sizeof(uint32_t));
    for (curve->last_place = 0; curve->last_place < count;)
        mark(curve, ++curve->last_place, 1);
}

/* Counts the write-backs that the page has had so far, and returns its depth, from 1. */
static uint32_t settle(struct curve *curve, struct page *page)
{
    uint32_t depth = curve->numbers.count - marks_up_to(curve, page->place) + 1;

    if (page->dirty_from < depth) {
        curve->levels[page->dirty_from - 1].writebacks++;
        curve->levels[depth - 1].writebacks--;
        page->dirty_from = depth;
    }
    return depth;
}

static void settle_all(struct curve *curve)
{
    for (uint32_t i = 0; i < curve->numbers.count; i++)
        settle(curve, &curve->pages[i]);
}

static void reference(struct curve *curve, uint64_t key, bool write)
{
    if (curve->last_place == curve->places)
        pack(curve);

    uint32_t known = curve->numbers.count, number = number_of(&curve->numbers, key);
    if (number == known) {
        curve->levels = array_extend(curve->levels, known, sizeof(struct level));
        array_append(curve->pages, known, (struct page){.dirty_from = CLEAN});
    } else {
        curve->levels[settle(curve, &curve->pages[number]) - 1].hits++;
        mark(curve, curve->pages[number].place, -1);
    }
    curve->pages[number].place = ++curve->last_place;
    mark(curve, curve->last_place, 1);
    if (write)
        curve->pages[number].dirty_from = 1;
    curve->levels[curve->numbers.count - 1].frame_sum++;
    curve->references++;
}

void curve_run(struct curve *curve, const struct batch *batch)
{
    for (unsigned i = 0; i < batch->count; i++)
        reference(curve, batch->pages[i], batch->writes[i]);
    if (batch->warm) {
        settle_all(curve);
        memset(curve->levels, 0, curve->numbers.count * sizeof(struct level));
        curve->references = 0;
    }
}

void curve_finish(struct curve *curve)
{
    struct level total = {0};
    uint64_t full = curve->references;

    settle_all(curve);
    for (uint32_t i = 0; i < curve->numbers.count; i++) {
        total.hits += curve->levels[i].hits;
        total.writebacks += curve->levels[i].writebacks;
        total.frame_sum += full;
        full -= curve->levels[i].frame_sum;
        curve->levels[i] = total;
    }
}

void curve_read(const struct curve *curve, struct result *result)
{
    result->peak_frames = MIN(result->frames, curve->numbers.count);

    const struct level *level = &curve->levels[result->peak_frames - 1];
    result->references = curve->references;
    result->faults = curve->references - (uint64_t)level->hits;
    result->writebacks = (uint64_t)level->writebacks;
    result->frame_sum = level->frame_sum;
}

struct curve *curve_make(void)
{
    return host_allocate(1, sizeof(struct curve));
}

void curve_free(struct curve *curve)
{
    numbering_free(&curve->numbers);
    host_free(curve->pages);
    host_free(curve->levels);
    host_free(curve->tree);
    host_free(curve);
}
