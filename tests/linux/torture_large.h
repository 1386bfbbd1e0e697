/*
 * The torture program's 4 MiB pages: a private one and a shared one. They are used only if the
 * reserve has a frame for each process's copy, so that no touch can end in SIGBUS.
 */
#pragma once

#include "tests/cases/cases.h"

#define LARGE         (4 * MIB)
#define LARGE_FLAGS   (MAP_ANONYMOUS | MAP_HUGETLB | 22 << MAP_HUGE_SHIFT)
#define LARGE_PLACES  16 /* the words that we use, spread over the page */
#define LARGE_SPACING (LARGE / LARGE_PLACES / sizeof(uint32_t) + 1)

static volatile uint32_t *large_private, *large_shared;
static uint32_t large_model[LARGE_PLACES];

static void large_prepare(size_t processes)
{
    void *trial = mmap(NULL, (processes + 1) * LARGE, READ_WRITE, LARGE_FLAGS | MAP_PRIVATE, -1, 0);

    if (trial == MAP_FAILED)
        return;
    CHECK_EQUAL(munmap(trial, (processes + 1) * LARGE), 0);
    large_private = mmap(NULL, LARGE, READ_WRITE, LARGE_FLAGS | MAP_PRIVATE, -1, 0);
    large_shared = mmap(NULL, LARGE, READ_WRITE, LARGE_FLAGS | MAP_SHARED, -1, 0);
    CHECK(large_private != MAP_FAILED && large_shared != MAP_FAILED);
}

static void large_change_mapping(void)
{
    void *page = (void *)large_private;

    switch (random_below(3)) {
    case 0:
        CHECK_EQUAL(mprotect(page, LARGE, PROT_NONE), 0);
        CHECK_EQUAL(mprotect(page, LARGE, READ_WRITE), 0);
        return;
    case 1:
        CHECK_EQUAL(madvise(page, LARGE, MADV_DONTNEED), 0);
        break;
    default:
        CHECK(mmap(page, LARGE, READ_WRITE, LARGE_FLAGS | MAP_PRIVATE | MAP_FIXED, -1, 0) == page);
    }
    memset(large_model, 0, sizeof large_model);
}

/* In the shared page, a process writes only the place of its own lane. */
static void large_use(int lane)
{
    uint32_t place = random_below(LARGE_PLACES), stamp = random_word();

    large_shared[lane * LARGE_SPACING] = stamp;
    if (random_below(8) == 0)
        large_change_mapping();
    else if (random_below(8) == 0)
        CHECK_EQUAL(madvise((void *)large_shared, LARGE, MADV_DONTNEED), 0);
    else if (random_below(2))
        large_private[place * LARGE_SPACING] = large_model[place] = stamp;
    for (place = 0; place < LARGE_PLACES; place++)
        CHECK_EQUAL(large_private[place * LARGE_SPACING], large_model[place]);
    CHECK_EQUAL(large_shared[lane * LARGE_SPACING], stamp);
}
