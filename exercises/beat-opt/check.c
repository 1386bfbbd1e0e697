#include "exercises/check.h"
#include "mm/policy.h"

#define REFERENCES 6000
#define PAGES      4000

static uint16_t string[REFERENCES];
static uint32_t length, frames, pages_used;

/* The workloads. The seed chooses the number of frames, the sizes and the pages' numbers. */

static uint32_t percent_of_frames(uint32_t least, uint32_t most)
{
    return frames * (least + random_below(most - least + 1)) / 100;
}

/* Returns the first of so many pages that no workload has used yet. */
static uint32_t new_pages(uint32_t count)
{
    CHECK(pages_used + count <= PAGES);
    return (pages_used += count) - count;
}

static void refer(uint32_t page)
{
    if (length < REFERENCES)
        string[length++] = (uint16_t)page;
}

/* So that a policy cannot tell a page's part in the workload from its address. */
static void shuffle_pages(void)
{
    static uint16_t shuffled[PAGES];

    for (uint32_t i = 0; i < pages_used; i++) {
        uint32_t other = random_below(i + 1);

        shuffled[i] = shuffled[other];
        shuffled[other] = (uint16_t)i;
    }
    for (uint32_t i = 0; i < length; i++)
        string[i] = shuffled[string[i]];
}

/* Each of these adds references until the string is `end` long. */

/* Zipf's law: the n-th page is referenced in proportion to 1/n. */
static void skewed(uint32_t end)
{
    uint32_t count = percent_of_frames(450, 550), first = new_pages(count);

    while (length < end) {
        uint32_t rank = random_below(count);

        if (random_below(rank + 1) == 0)
            refer(first + rank);
    }
}

static void loop(uint32_t end)
{
    uint32_t count = percent_of_frames(115, 150), first = new_pages(count);

    for (uint32_t i = 0; length < end; i++)
        refer(first + i % count);
}

/* A hot set that fits, and between its uses a scan of pages that are never used again. */
static void scans(uint32_t end)
{
    uint32_t count = percent_of_frames(70, 80), first = new_pages(count);

    while (length < end) {
        for (uint32_t left = percent_of_frames(400, 600); left; left--)
            refer(first + random_below(count));
        for (uint32_t left = percent_of_frames(80, 120); left; left--)
            refer(new_pages(1));
    }
}

/* A locality that fits, and is replaced by another from time to time. */
static void moving(uint32_t end)
{
    while (length < end) {
        uint32_t count = percent_of_frames(70, 90), first = new_pages(count);

        for (uint32_t left = percent_of_frames(1200, 1800); left; left--)
            refer(first + random_below(count));
    }
}

static void phases(uint32_t end)
{
    static void (*const cycle[])(uint32_t) = {loop, moving, scans, moving};
    uint32_t first = random_below(COUNT_OF(cycle));

    for (uint32_t i = 0; i < COUNT_OF(cycle); i++)
        cycle[(first + i) % COUNT_OF(cycle)]((i + 1) * end / COUNT_OF(cycle));
}

/* Running them. */

static uint32_t next_use(uint32_t index)
{
    static uint32_t next[REFERENCES], seen[PAGES];

    if (!next[0])
        for (uint32_t i = length; i--; seen[string[i]] = i + 1)
            next[i] = seen[string[i]] ? seen[string[i]] : NEVER_AGAIN;
    return next[index];
}

static uint32_t faults_of(const char *policy)
{
    char *start = map_pages(pages_used, MAP_PRIVATE);
    bool knows_future = strcmp(policy, "opt") == 0;
    struct vm_step step = {0};

    watch(start, pages_used, policy, frames);
    for (uint32_t i = 0; i < length; i++)
        step = watched_reference(start + string[i] * PAGE, false, knows_future ? next_use(i) : 0);
    CHECK(step.faults > 0);
    return step.faults;
}

static void expect_no_future(void)
{
    struct vm_policy policy;

    for (int i = 0; vmctl(VMCTL_POLICY, i, 0, &policy, sizeof policy) == 0; i++)
        EXPECT(strcmp(policy.name, "mine") != 0 || !(policy.flags & POLICY_FUTURE),
               "Your policy has the flag POLICY_FUTURE, but it must not look into the future.");
}

/* The student's policy may take `percent` faults for every 100 that `rival` takes. */
static void expect_within(void (*workload)(uint32_t end), uint32_t percent, const char *rival)
{
    frames = 32 + random_below(17);
    workload(REFERENCES);
    shuffle_pages();
    if (only_print) {
        printf("# %u frames\n", frames);
        for (uint32_t i = 0; i < length; i++)
            printf("%u\n", string[i]);
        return;
    }
    expect_no_future();

    uint32_t mine = faults_of("mine"), its = faults_of(rival), ratio = (mine * 100 + its - 1) / its;
    printf("Measured: %u.%02u times the faults of %s (%u and %u, in %u frames).\n", ratio / 100,
           ratio % 100, rival, mine, its, frames);
    EXPECT(ratio <= percent, "The target is %u.%02u or less.", percent / 100, percent % 100);
}

static void better_than_fifo(void)
{
    expect_within(skewed, 95, "fifo");
}

static void on_a_loop(void)
{
    expect_within(loop, 115, "opt");
}

static void on_scans(void)
{
    expect_within(scans, 115, "opt");
}

static void on_skewed_references(void)
{
    expect_within(skewed, 170, "opt");
}

static void on_a_moving_locality(void)
{
    expect_within(moving, 120, "opt");
}

static void on_a_program_with_phases(void)
{
    expect_within(phases, 135, "opt");
}

CASES(CASE(better_than_fifo), CASE(on_a_loop), CASE(on_scans), CASE(on_skewed_references),
      CASE(on_a_moving_locality), CASE(on_a_program_with_phases));
