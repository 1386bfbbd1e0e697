/* mremap. */
#include "tests/linux/scratch.h"

#define MOVE_TO (MREMAP_MAYMOVE | MREMAP_FIXED)

static bool is_mapped(void *page)
{
    return msync(page, PAGE, MS_ASYNC) == 0;
}

static void grows_and_shrinks_in_place(void)
{
    char *start = map_before_hole(2);

    fill_pages(start, 2, 1);
    CHECK_EQUAL(mremap(start, 2 * PAGE, 3 * PAGE, 0), start);
    CHECK(pages_hold(start, 2, 1) && all_zero(start + 2 * PAGE, PAGE));
    CHECK_EQUAL(mremap(start, 3 * PAGE, 1, 0), start);
    CHECK(pages_hold(start, 1, 1) && !is_mapped(start + PAGE));
}

static void moves_if_it_must_and_may(void)
{
    char *start = map_pages(101, MAP_PRIVATE);

    fill_pages(start, 101, 1);
    CHECK_ERROR(mremap(start, 100 * PAGE, 2000 * PAGE, 0), ENOMEM);

    char *moved = mremap(start, 100 * PAGE, 2000 * PAGE, MREMAP_MAYMOVE);
    CHECK_ERROR(moved, 0);
    CHECK(!is_mapped(start) && !is_mapped(start + 99 * PAGE));
    CHECK(pages_hold(moved, 100, 1) && pages_hold(start + 100 * PAGE, 1, 101));
    CHECK(all_zero(moved + 100 * PAGE, PAGE) && all_zero(moved + 1999 * PAGE, PAGE));
}

static long faults(void)
{
    struct rusage usage;

    CHECK_EQUAL(getrusage(RUSAGE_SELF, &usage), 0);
    return usage.ru_minflt + usage.ru_majflt;
}

/* A copy would take at least one fault for each page. Our own code may take a few. */
static void no_page_is_copied(void)
{
    char *from = map_pages(200, MAP_PRIVATE), *to = map_pages(200, MAP_PRIVATE);

    fill_pages(from, 200, 1);
    long before = faults();
    CHECK_EQUAL(mremap(from, 200 * PAGE, 200 * PAGE, MOVE_TO, to), to);
    CHECK(faults() - before < 10 && pages_hold(to, 200, 1));
}

static void moved_pages_stay_copy_on_write(void)
{
    char *from = map_pages(60, MAP_PRIVATE), *to = map_pages(60, MAP_SHARED);

    fill_pages(from, 60, 1);
    CHECK_SUCCEEDS(CHECK_EQUAL(mremap(from, 60 * PAGE, 60 * PAGE, MOVE_TO, to), to),
                   CHECK(pages_hold(to, 60, 1)), fill_pages(to, 60, 500));
    CHECK(pages_hold(from, 60, 1) && all_zero(to, 60 * PAGE));
}

static void a_file_keeps_its_offsets_and_protection(void)
{
    int fd = file_of_pages(8, 1);
    char *from = map_data(fd, 1, 4, MAP_PRIVATE), *to = map_pages(4, MAP_PRIVATE);

    fill_pages(from + PAGE, 1, 50);
    CHECK_EQUAL(mprotect(from, 4 * PAGE, PROT_READ), 0);
    CHECK_EQUAL(mremap(from + PAGE, 2 * PAGE, 4 * PAGE, MOVE_TO, to), to);
    CHECK(pages_hold(to, 1, 50) && pages_hold(to + PAGE, 3, 4));
    CHECK(pages_hold(from, 1, 2) && pages_hold(from + 3 * PAGE, 1, 5));
    CHECK_KILLED(SIGSEGV, poke(to, 1));
    CHECK_EQUAL(ftruncate(fd, 0), 0);
    CHECK_KILLED(SIGBUS, peek(to));
}

static void shared_pages_can_be_mapped_twice(void)
{
    char *first = map_pages(2, MAP_SHARED), *second = mremap(first, 0, 2 * PAGE, MREMAP_MAYMOVE);

    CHECK_ERROR(second, 0);
    fill_pages(first, 2, 1);
    CHECK(second != first && pages_hold(second, 2, 1));
}

static void the_old_range_can_stay_mapped(void)
{
    char *from = map_pages(2, MAP_PRIVATE);

    fill_pages(from, 2, 1);
    char *to = (char *)syscall(SYS_mremap, from, 2 * PAGE, 2 * PAGE,
                               MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL);
    CHECK_ERROR(to, 0);
    CHECK(pages_hold(to, 2, 1) && all_zero(from, 2 * PAGE));
}

static void a_lock_moves_with_its_pages(void)
{
    char *from = map_pages(2, MAP_PRIVATE), *to = map_pages(3, MAP_PRIVATE);
    unsigned char resident[3];

    CHECK_EQUAL(mlock(from, 2 * PAGE), 0);
    CHECK_EQUAL(mremap(from, 2 * PAGE, 3 * PAGE, MOVE_TO, to), to);
    crowd_out();
    CHECK(mincore(to, 3 * PAGE, resident) == 0 && resident[0] & resident[1] & resident[2] & 1);
}

static void mremap_checks_its_arguments(void)
{
    char *start = map_before_hole(4);

    fill_pages(start, 4, 1);
    CHECK_ERROR(mremap(start + 1, PAGE, PAGE, 0), EINVAL);
    CHECK_ERROR(mremap(start, PAGE, 0, 0), EINVAL);
    CHECK_ERROR(mremap(start, 0, PAGE, MREMAP_MAYMOVE), EINVAL);
    CHECK_ERROR(mremap(start, PAGE, PAGE, MREMAP_FIXED, start + 4 * PAGE), EINVAL);
    CHECK_ERROR(mremap(start, 2 * PAGE, 2 * PAGE, MOVE_TO, start + PAGE), EINVAL);
    CHECK_ERROR(mremap(start + 4 * PAGE, PAGE, 2 * PAGE, MREMAP_MAYMOVE), EFAULT);
    CHECK_ERROR(mremap(start, 5 * PAGE, 6 * PAGE, MREMAP_MAYMOVE), EFAULT);
    CHECK(pages_hold(start, 4, 1));
}

CASES(CASE(grows_and_shrinks_in_place), CASE(moves_if_it_must_and_may), CASE(no_page_is_copied),
      CASE(moved_pages_stay_copy_on_write), CASE(a_file_keeps_its_offsets_and_protection),
      CASE(shared_pages_can_be_mapped_twice), CASE(the_old_range_can_stay_mapped),
      CASE(a_lock_moves_with_its_pages), CASE(mremap_checks_its_arguments));
