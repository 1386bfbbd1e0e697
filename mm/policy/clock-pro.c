/*
 * CLOCK-Pro (Jiang, Chen and Zhang), which resists scans and loops with only the reference bit.
 *
 * Clock asks how recently a page was used. This asks how soon it was used again. A page starts
 * cold, and is on test until the hot hand has gone once round. If it is used again in that time,
 * it has been reused sooner than some hot page, and takes that page's place. Victims are always
 * cold, so a scan passes through the cold frames and leaves the hot pages alone.
 *
 *     fault --> FRESH --> COLD ---- unreferenced ----> evicted; a ghost while its test lasts
 *                         |  ^                           |
 *           used on test  v  |  unreferenced for a lap   |  faults on test
 *                         HOT <--------------------------+
 *
 * A test that is passed suggests that more cold frames would have paid, and one that runs out
 * suggests fewer. With many cold frames the policy behaves as clock does.
 *
 * The paper keeps every page on one clock with three hands. Here each kind has its own queue, and
 * a serial number gives a page's place on that clock. FRESH is an addition: a scan touches a page
 * many times in a burst, which isn't reuse, so a page's bit counts only after a few more faults.
 */
#include "lib/macros.h"
#include "mm/policy/ghosts.h"
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

#define MAX_FRESH       4
#define COLD_SHARE      32 /* two frames, and one in this many, are always left to cold pages */
#define GHOSTS_PER_PAGE 2  /* with one, a loop just larger than memory outruns its ghosts */

/* A page's `time` is its serial number times KINDS, plus its kind. */
enum kind {
    FRESH,
    COLD,    /* and put on test */
    DEMOTED, /* cold, and not on test */
    HOT,
    KINDS
};

struct clock_pro {
    struct queue fresh, cold, hot;
    struct ghosts ghosts;
    uint64_t serial;
    uint32_t cold_target; /* how many frames should be fresh or cold */
    struct ghost ring[];
};

static uint32_t held(const struct clock_pro *self)
{
    return self->fresh.count + self->cold.count + self->hot.count;
}

static struct queue *queue_of(struct clock_pro *self, const struct policy_page *page)
{
    enum kind kind = page->time % KINDS;

    return kind == FRESH ? &self->fresh : kind == HOT ? &self->hot : &self->cold;
}

static void place(struct clock_pro *self, struct policy_page *page, enum kind kind)
{
    page->time = ++self->serial * KINDS + kind;
    queue_append(queue_of(self, page), page);
}

static struct policy_page *take_front(struct queue *queue)
{
    return queue_take(queue, queue_front(queue));
}

/* Whether a page placed at `time` is on a test that the hot hand hasn't ended yet. */
static bool on_test(const struct clock_pro *self, uint64_t time)
{
    return time % KINDS == COLD && (!self->hot.count || time > queue_front(&self->hot)->time);
}

static uint32_t hot_target(const struct clock_pro *self)
{
    uint32_t pages = held(self);

    return pages - MIN(pages, MAX(self->cold_target, 2 + pages / COLD_SHARE));
}

/* One step of the hot hand. */
static void cool(struct clock_pro *self)
{
    struct policy_page *page = take_front(&self->hot);

    place(self, page, page_clear_referenced(page) ? HOT : DEMOTED);
}

/*
 * Whether a page placed at `time`, and now used again, has outdone a hot page: one that hasn't been
 * used since before that time. In a loop few do, so the same pages stay hot.
 */
static bool passes_test(struct clock_pro *self, uint64_t time)
{
    while (on_test(self, time) && self->hot.count && page_referenced(queue_front(&self->hot)))
        cool(self);
    return on_test(self, time);
}

static void promote(struct clock_pro *self, struct policy_page *page)
{
    place(self, page, HOT);
    self->cold_target = MIN(self->cold_target + 1, held(self));
}

/* Ends the tests that have run out, and leaves room for one more ghost. */
static void expire_ghosts(struct clock_pro *self)
{
    while (self->ghosts.count) {
        uint64_t time = ghosts_oldest(&self->ghosts)->time;

        if (on_test(self, time) && self->ghosts.count < GHOSTS_PER_PAGE * held(self))
            break;
        if (time && self->cold_target)
            self->cold_target--;
        ghosts_drop_oldest(&self->ghosts);
    }
}

static void ripen(struct clock_pro *self)
{
    struct policy_page *page = take_front(&self->fresh);

    page_clear_referenced(page);
    place(self, page, COLD);
}

static struct policy_page *victim(struct policy_run *run)
{
    struct clock_pro *self = run->state;

    for (;;) {
        while (self->hot.count > hot_target(self))
            cool(self);
        if (!self->cold.count)
            ripen(self);
        expire_ghosts(self);

        struct policy_page *page = take_front(&self->cold);
        bool tested = on_test(self, page->time);
        if (!page_clear_referenced(page)) {
            if (tested)
                ghosts_add(&self->ghosts, page_identity(page), page->time);
            return page;
        }
        if (passes_test(self, page->time))
            promote(self, page);
        else
            place(self, page, COLD);
    }
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    struct clock_pro *self = run->state;
    uint64_t ghost_time = ghosts_take(&self->ghosts, page_identity(page));

    if (passes_test(self, ghost_time))
        promote(self, page);
    else
        place(self, page, self->hot.count < hot_target(self) ? HOT : FRESH);
    if (self->fresh.count > MIN(MAX_FRESH, 1 + held(self) / COLD_SHARE))
        ripen(self);
}

static void forget(struct policy_run *run, struct policy_page *page)
{
    queue_take(queue_of(run->state, page), page);
}

static size_t state_size(uint32_t frames)
{
    return sizeof(struct clock_pro) + frames * sizeof(struct ghost[GHOSTS_PER_PAGE]);
}

static void start(struct policy_run *run)
{
    struct clock_pro *self = run->state;

    queue_init(&self->fresh);
    queue_init(&self->cold);
    queue_init(&self->hot);
    self->ghosts.ring = self->ring;
    self->ghosts.capacity = GHOSTS_PER_PAGE * run->frames;
}

static void describe(const struct policy_run *run, const struct policy_page *page,
                     struct policy_note *note)
{
    enum kind kind = page->time % KINDS;
    const char *cold = on_test(run->state, page->time) ? "test" : "cold";

    format(note->value, sizeof note->value, "%s",
           kind == HOT     ? "hot"
           : kind == FRESH ? "new"
                           : cold);
    if (kind == HOT)
        note->reason = "the hot hand turned it cold, and its reference bit is clear";
}

static const struct policy_view view = {
    .reason = "it is the first cold page whose reference bit is clear",
    .values = {"kind", "that frame's page is hot, cold, cold and on test, or new"},
    .describe = describe,
};

const struct policy policy_clock_pro = {
    .name = "clock-pro",
    .summary = "keeps the pages that are reused soonest, so scans and loops don't flush them",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .view = &view,
};
