#include "exercises/check.h"

static void clear_bit_of(const char *page)
{
    CHECK_ERROR(vmctl(VMCTL_AGE, (uintptr_t)page, 0, NULL, 0), 0);
}

static void the_bit_is_cleared_and_comes_back(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    peek(page);
    for (int round = 0; round < 3; round++) {
        poke(page, 1);
        EXPECT(page_is(page, VM_PAGE_REFERENCED), "A is clear, just after the page was used.");

        uint32_t before = page_of(0, page).pte;
        clear_bit_of(page);

        uint32_t after = page_of(0, page).pte;
        EXPECT(after == (before & ~0x20U), "The PTE was 0x%08x and is 0x%08x. It should be 0x%08x.",
               before, after, before & ~0x20U);
    }
}

static void every_mapping_is_cleared(void)
{
    char *page = filled_pages(1, MAP_SHARED, 1);
    struct gate used = gate_new();
    int child = SPAWN(peek(page), gate_open(used), sleep_for_ever());

    gate_wait(used);
    peek(page);
    clear_bit_of(page);
    EXPECT(!((page_of(0, page).pte | page_of(child, page).pte) & 0x20),
           "Two processes used a shared page, and A is still set in one of their PTEs.");
}

static void the_sampler_is_not_robbed(void)
{
    char *start = filled_pages(40, MAP_PRIVATE, 1);

    for (int i = 1; i < 40; i++)
        clear_bit_of(start + i * PAGE);
    keep_using(NULL, 0, 60);
    EXPECT(process_of(0).working_set >= 40,
           "40 pages were used, but the sampler found a working set of only %u.",
           process_of(0).working_set);
    clear_bit_of(start);
    EXPECT(!page_is(start, VM_PAGE_REFERENCED), "The frame still counts as referenced.");
}

/* A digit is a page, and w makes it a write. `victims` are the pages that should be evicted. */
static void expect_victims(const char *policy, uint32_t frames, const char *string,
                           const char *victims)
{
    char *start = map_pages(10, MAP_PRIVATE), chosen[64] = "";
    size_t count = 0;

    watch(start, 10, policy, frames);
    for (const char *at = string; *at; at++) {
        if (*at < '0' || *at > '9')
            continue;

        uint32_t victim = watched_reference(start + (*at - '0') * PAGE, at[1] == 'w', 0).victim;
        if (victim != VM_NONE)
            count += format(chosen + count, sizeof chosen - count, count ? " %u" : "%u", victim);
    }
    EXPECT(strcmp(chosen, victims) == 0,
           "%s with %u frames on %s\nevicted the pages %s\nand should evict  %s", policy, frames,
           string, chosen, victims);
}

#define TEXTBOOK "7 0 1 2 0 3 0 4 2 3 0 3 0 3 2 1 2 0 1 7 0 1"
#define WRITES   "1w 2 3 4w 1 2 5 1w 2 3 4 5"

static void clock_chooses_the_right_victims(void)
{
    expect_victims("clock", 3, TEXTBOOK, "7 1 2 0 3 4 2 0 3 1 2");
    expect_victims("clock", 4, WRITES, "1 2 3 4 5 1");
}

static void clock_dirty_chooses_the_right_victims(void)
{
    expect_victims("clock-dirty", 4, WRITES, "2 3 4 5 2");
    expect_victims("clock-dirty", 3, "1w 2w 3w 4w 2 5w 2 3w 6", "1 3 4 2");
}

/* When every bit is set, any page may be the victim. So the first laps do not count. */
static void a_hot_page_stays(void)
{
    char *hot = map_pages(1, MAP_PRIVATE), *cold = map_pages(400, MAP_PRIVATE);

    for (int i = 0; i < 400; i++) {
        peek(hot);
        peek(cold + i * PAGE);
        EXPECT(i < 100 || page_is(hot, VM_PAGE_RESIDENT),
               "A page that is used between any two faults was evicted.");
    }
}

CASES(CASE(the_bit_is_cleared_and_comes_back), CASE(every_mapping_is_cleared),
      CASE(the_sampler_is_not_robbed), CASE(clock_chooses_the_right_victims),
      CASE(clock_dirty_chooses_the_right_victims), CASE(a_hot_page_stays));
