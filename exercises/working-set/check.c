#include "exercises/check.h"

#define OWN_PAGES 12 /* at most, for this program's code, data and stack */

static void expect_set(uint32_t pages, const char *when)
{
    uint32_t found = process_of(0).working_set;

    EXPECT(found >= pages && found <= pages + OWN_PAGES,
           "%s, the working set is %u pages. It should be from %u to %u.", when, found, pages,
           pages + OWN_PAGES);
}

static void pages_in_use_are_counted(void)
{
    char *start = map_pages(200, MAP_PRIVATE);

    keep_using(start, 30, 100);
    keep_using(start + 170 * PAGE, 30, 60);
    expect_set(60, "After using 60 pages of 200");
}

/* Uses 60 pages, and then only 20 of them for so many milliseconds. */
static char *shrink_for(uint32_t milliseconds)
{
    char *start = map_pages(60, MAP_PRIVATE);

    keep_using(start, 60, 50);
    keep_using(start, 20, milliseconds);
    return start;
}

static void old_pages_leave(void)
{
    char *start = shrink_for(160);

    expect_set(60, "160 ms after going from 60 pages to 20, with a window of 200 ms");
    keep_using(start, 20, 120);
    expect_set(20, "280 ms after going from 60 pages to 20, with a window of 200 ms");
}

static void time_is_the_process_s_own(void)
{
    for (int i = 0; i < 3; i++)
        start_worker(1, 0);
    shrink_for(100);
    expect_set(60, "After a quarter of the CPU for 400 ms, with a window of 200 ms");
}

static void short_times_add_up(void)
{
    shrink_for(950);
    expect_set(20, "950 ms after going from 60 pages to 20, with a window of 800 ms");
}

static void old_pages_do_not_return(void)
{
    char *start = shrink_for(100);

    for (int i = 0; i < 250; i++) {
        expect_set(20, "Long after going from 60 pages to 20");
        keep_using(start, 20, 10);
    }
}

static void evicted_pages_count(void)
{
    char *start = map_pages(60, MAP_PRIVATE);

    sweep(start, 60);
    evict(start, 60);
    keep_using(NULL, 0, 80);
    expect_set(60, "80 ms after using 60 pages that were then evicted");
}

static void the_policy_is_not_robbed(void)
{
    char *start = map_pages(60, MAP_PRIVATE);

    sweep(start, 60);
    for (int i = 1; i < 60; i++)
        CHECK_ERROR(vmctl(VMCTL_AGE, (uintptr_t)start + i * PAGE, 0, NULL, 0), 0);
    keep_using(NULL, 0, 80);
    expect_set(60, "80 ms after using 60 pages whose bits the policy then cleared");
    EXPECT(page_is(start, VM_PAGE_REFERENCED), "A sample hid a reference from the policy.");
}

static long suspensions_of_two(int sharing)
{
    char *start = map_pages(80, sharing);

    return EVENTS_DURING(EVENT_SUSPEND, int first = SPAWN(keep_using(start, 80, 150));
                         CHECK_SUCCEEDS(keep_using(start, 80, 150)); ending_of(first));
}

static void shared_frames_are_needed_once(void)
{
    EXPECT(!suspensions_of_two(MAP_SHARED),
           "Two processes share 80 pages in 128 frames, and load control suspended one.");
    EXPECT(suspensions_of_two(MAP_PRIVATE),
           "Two processes need 80 pages each in 128 frames, and load control suspended neither.");
}

CASES(CASE(pages_in_use_are_counted), CASE(old_pages_leave), CASE(time_is_the_process_s_own),
      CASE(short_times_add_up), CASE(old_pages_do_not_return), CASE(evicted_pages_count),
      CASE(the_policy_is_not_robbed), CASE(shared_frames_are_needed_once));
