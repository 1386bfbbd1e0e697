/* mincore, madvise, mlock and the fault counts of getrusage. */
#include "tests/cases/cases.h"

static int resident_pages(void *start, size_t pages)
{
    unsigned char vector[64];
    int count = 0;

    CHECK_EQUAL(mincore(start, pages * PAGE, vector), 0);
    for (size_t i = 0; i < pages; i++)
        count += vector[i] & 1;
    return count;
}

static long faults_of(int who)
{
    struct rusage usage;

    CHECK_EQUAL(getrusage(who, &usage), 0);
    return usage.ru_minflt + usage.ru_majflt;
}

static void only_touched_pages_are_resident(void)
{
    char *start = map_pages(64, MAP_PRIVATE);

    CHECK_EQUAL(resident_pages(start, 64), 0);
    poke(start + 33 * PAGE, 1);
    CHECK_EQUAL(resident_pages(start, 64), 1);
    CHECK_EQUAL(resident_pages(start + 33 * PAGE, 1), 1);
}

static void dontneed_zeroes_private_memory(void)
{
    char *start = map_pages(100, MAP_PRIVATE);

    fill_pages(start, 100, 0);
    CHECK_EQUAL(madvise(start + PAGE, 98 * PAGE, MADV_DONTNEED), 0);
    CHECK_EQUAL(resident_pages(start + 35 * PAGE, 64), 0);
    CHECK(all_zero(start + PAGE, 98 * PAGE));
    CHECK(pages_hold(start, 1, 0) && pages_hold(start + 99 * PAGE, 1, 99));
}

static void dontneed_rereads_a_private_file(void)
{
    char *start = map_data(open_data(O_RDONLY), 3, 2, MAP_PRIVATE);

    fill_pages(start, 2, 1);
    CHECK_EQUAL(madvise(start, 2 * PAGE, MADV_DONTNEED), 0);
    CHECK(pages_hold(start, 2, DATA_SEED + 3));
}

static void dontneed_keeps_shared_memory(void)
{
    char *pages[] = {map_pages(1, MAP_SHARED), map_data(open_data(O_RDWR), 0, 1, MAP_SHARED)};

    for (int i = 0; i < 2; i++) {
        fill_pages(pages[i], 1, 1);
        CHECK_EQUAL(madvise(pages[i], PAGE, MADV_DONTNEED), 0);
        CHECK(pages_hold(pages[i], 1, 1));
    }
}

static void locked_pages_stay(void)
{
    char *start = map_pages(4, MAP_PRIVATE);

    CHECK_EQUAL(mlock(start + 1, 3 * PAGE), 0);
    CHECK_EQUAL(resident_pages(start, 4), 4);
    fill_pages(map_pages(200, MAP_PRIVATE), 200, 0);
    CHECK_EQUAL(resident_pages(start, 4), 4);
    CHECK_ERROR(madvise(start, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_EQUAL(munlock(start, 4 * PAGE), 0);
    CHECK_EQUAL(madvise(start, PAGE, MADV_DONTNEED), 0);
}

static void a_child_inherits_no_locks(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    CHECK_EQUAL(mlock(page, PAGE), 0);
    fill_pages(page, 1, 1);
    CHECK_SUCCEEDS(CHECK_EQUAL(madvise(page, PAGE, MADV_DONTNEED), 0));
    CHECK(pages_hold(page, 1, 1));
}

static void bad_arguments(void)
{
    unsigned char vector[2];
    char *page = map_before_hole(1);

    CHECK_ERROR(mincore(page + 1, PAGE, vector), EINVAL);
    CHECK_ERROR(mincore(page, 2 * PAGE, vector), ENOMEM);
    CHECK_ERROR(mincore(page, PAGE, (unsigned char *)page + PAGE), EFAULT);
    CHECK_ERROR(madvise(page + 1, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_ERROR(madvise(page, PAGE, 12345), EINVAL);
    CHECK_ERROR(madvise(page, 2 * PAGE, MADV_DONTNEED), ENOMEM);
    CHECK_ERROR(mlock(page, 2 * PAGE), ENOMEM);
    CHECK_ERROR(munlock(page, 2 * PAGE), ENOMEM);
}

static void faults_are_counted(void)
{
    char *start = map_pages(200, MAP_PRIVATE);
    long before = faults_of(RUSAGE_SELF);

    fill_pages(start, 100, 0);
    long faults = faults_of(RUSAGE_SELF) - before;
    CHECK(faults >= 100 && faults < 200);
    CHECK_EQUAL(faults_of(RUSAGE_CHILDREN), 0);
    CHECK_SUCCEEDS(fill_pages(start, 200, 1));
    CHECK(faults_of(RUSAGE_CHILDREN) >= 200);
}

CASES(CASE(only_touched_pages_are_resident), CASE(dontneed_zeroes_private_memory),
      CASE(dontneed_rereads_a_private_file), CASE(dontneed_keeps_shared_memory),
      CASE(locked_pages_stay), CASE(a_child_inherits_no_locks), CASE(bad_arguments),
      CASE(faults_are_counted));
