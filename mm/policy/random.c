/* Any resident page is as likely to go as any other. The same seed draws the same lots. */
#include "mm/policy.h"
#include "mm/policy/view.h"

#define INDEX(page) ((page)->word[0])

struct lottery {
    uint64_t generator;
    uint32_t count;
    struct policy_page *pages[];
};

/* A number below `limit`, from the high bits of Knuth's 64-bit linear congruential generator. */
static uint32_t draw(struct lottery *self, uint32_t limit)
{
    self->generator = self->generator * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)((self->generator >> 32) * limit >> 32);
}

static void insert(struct policy_run *run, struct policy_page *page)
{
    struct lottery *self = run->state;

    INDEX(page) = self->count;
    self->pages[self->count++] = page;
}

static void forget(struct policy_run *run, struct policy_page *page)
{
    struct lottery *self = run->state;
    struct policy_page *last = self->pages[--self->count];

    INDEX(last) = INDEX(page);
    self->pages[INDEX(page)] = last;
}

static struct policy_page *victim(struct policy_run *run)
{
    struct lottery *self = run->state;
    struct policy_page *page = self->pages[draw(self, self->count)];

    forget(run, page);
    return page;
}

static size_t state_size(uint32_t frames)
{
    return sizeof(struct lottery) + frames * sizeof(struct policy_page *);
}

static void start(struct policy_run *run)
{
    ((struct lottery *)run->state)->generator = run->seed;
}

static const struct policy_view view = {
    .reason = "it was chosen at random",
};

const struct policy policy_random = {
    .name = "random",
    .summary = "evicts a page chosen at random",
    .state_size = state_size,
    .start = start,
    .insert = insert,
    .remove = forget,
    .victim = victim,
    .view = &view,
};
