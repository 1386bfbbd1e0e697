/* madvise's advice about freeing pages and about fork. */
#include "tests/linux/scratch.h"

static void freed_pages_are_old_or_zero_until_written(void)
{
    char *start = map_pages(8, MAP_PRIVATE);

    fill_pages(start, 8, 1);
    CHECK_EQUAL(madvise(start, 7 * PAGE, MADV_FREE), 0);
    fill_pages(start, 2, 50);
    CHECK_EQUAL(madvise(start, 8 * PAGE, MADV_PAGEOUT), 0);
    CHECK(pages_hold(start, 2, 50) && pages_hold(start + 7 * PAGE, 1, 8));
    for (int page = 2; page < 7; page++)
        CHECK(all_zero(start + page * PAGE, PAGE) || pages_hold(start + page * PAGE, 1, 1 + page));
    CHECK_ERROR(madvise(map_pages(1, MAP_SHARED), PAGE, MADV_FREE), EINVAL);
}

static void a_child_frees_only_its_own_pages(void)
{
    char *start = map_pages(60, MAP_PRIVATE);

    fill_pages(start, 60, 1);
    CHECK_SUCCEEDS(CHECK_EQUAL(madvise(start, 60 * PAGE, MADV_FREE), 0), crowd_out());
    CHECK(pages_hold(start, 60, 1));
}

static void cold_pages_keep_their_contents(void)
{
    char *start = map_before_hole(4);

    fill_pages(start, 4, 1);
    CHECK_EQUAL(madvise(start, 4 * PAGE, MADV_COLD), 0);
    CHECK_ERROR(madvise(start, 5 * PAGE, MADV_COLD), ENOMEM);
    crowd_out();
    CHECK(pages_hold(start, 4, 1));
}

static void a_range_can_be_kept_from_children(void)
{
    char *start = map_pages(3, MAP_PRIVATE), *middle = start + PAGE;

    fill_pages(start, 3, 1);
    CHECK_EQUAL(madvise(middle, PAGE, MADV_DONTFORK), 0);
    CHECK_KILLED(SIGSEGV, CHECK(pages_hold(start, 1, 1) && pages_hold(middle + PAGE, 1, 3)),
                 peek(middle));
    CHECK_EQUAL(madvise(middle, PAGE, MADV_DOFORK), 0);
    CHECK_SUCCEEDS(CHECK(pages_hold(start, 3, 1)));
}

static void a_range_can_be_wiped_for_children(void)
{
    char *start = map_pages(2, MAP_PRIVATE);

    fill_pages(start, 2, 1);
    CHECK_EQUAL(madvise(start, PAGE, MADV_WIPEONFORK), 0);
    CHECK_SUCCEEDS(CHECK(all_zero(start, PAGE) && pages_hold(start + PAGE, 1, 2)));
    CHECK(pages_hold(start, 2, 1));
    CHECK_ERROR(madvise(map_pages(1, MAP_SHARED), PAGE, MADV_WIPEONFORK), EINVAL);
}

static void removed_pages_are_zeros_for_everyone(void)
{
    char *both[] = {map_pages(3, MAP_SHARED), map_data(file_of_pages(3, 0), 0, 3, MAP_SHARED)};

    for (int i = 0; i < 2; i++) {
        fill_pages(both[i], 3, 1);
        CHECK_SUCCEEDS(CHECK_EQUAL(madvise(both[i], 2 * PAGE, MADV_REMOVE), 0));
        CHECK(all_zero(both[i], 2 * PAGE) && pages_hold(both[i] + 2 * PAGE, 1, 3));
    }
    CHECK_ERROR(madvise(map_pages(1, MAP_PRIVATE), PAGE, MADV_REMOVE), EINVAL);
}

CASES(CASE(freed_pages_are_old_or_zero_until_written), CASE(a_child_frees_only_its_own_pages),
      CASE(cold_pages_keep_their_contents), CASE(a_range_can_be_kept_from_children),
      CASE(a_range_can_be_wiped_for_children), CASE(removed_pages_are_zeros_for_everyone));
