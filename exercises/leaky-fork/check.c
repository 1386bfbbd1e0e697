#include "exercises/check.h"

#define PAGES 8

/* Returns false if fork failed. */
static bool fork_and_overwrite(char *array, const char *failures)
{
    struct gate written = gate_new();

    fill_pages(array, PAGES, 1);
    set_option(failures);

    int child = fork();
    if (!child) {
        gate_wait(written);
        exit(!pages_hold(array, PAGES, 1));
    }
    fill_pages(array, PAGES, 2);
    set_option("fail.alloc=0");
    gate_open(written);
    EXPECT(child < 0 || ending_of(child) == 0,
           "The child crashed, or saw its parent's later writes to the array at %p.", array);
    close(written.ends[0]);
    close(written.ends[1]);
    return child > 0;
}

static void the_child_keeps_the_old_data(void)
{
    load_text();
    CHECK(fork_and_overwrite(map_pages(PAGES, MAP_PRIVATE), "fail.alloc=0"));
}

static void pages_are_still_shared(void)
{
    char *array = filled_pages(PAGES, MAP_PRIVATE, 1);
    int child = SPAWN(sleep_for_ever());

    EXPECT(page_of(child, array).frame == page_of(0, array).frame,
           "The child does not use its parent's frame.");
    EXPECT(!page_is(array, VM_PAGE_WRITABLE), "The parent's PTE is writable.");
}

static void a_failed_fork_is_safe_too(void)
{
    char *array = map_pages(PAGES, MAP_PRIVATE), option[32];

    load_text();
    for (int period = 1; period < 100; period++) {
        format(option, sizeof option, "fail.alloc=%d", period);
        if (fork_and_overwrite(array, option))
            return;
    }
    fail_check("fork never succeeds.");
}

CASES(CASE(the_child_keeps_the_old_data), CASE(pages_are_still_shared),
      CASE(a_failed_fork_is_safe_too));
