/* brk in both directions, bss, and malloc on top of them. */
#include "tests/cases/cases.h"

static char *set_break(const void *end)
{
    return (char *)syscall(SYS_brk, end);
}

static char *aligned_break(void)
{
    char *end = (char *)(((uintptr_t)set_break(NULL) + PAGE - 1) & -PAGE);

    CHECK_EQUAL(set_break(end), end);
    return end;
}

static void grows_by_bytes(void)
{
    char *start = aligned_break();

    for (int i = 0; i < PAGE + 100; i++) {
        CHECK_EQUAL(set_break(start + i + 1), start + i + 1);
        start[i] = (char)i;
    }
    for (int i = 0; i < PAGE + 100; i++)
        CHECK_EQUAL(start[i], (char)i);
    CHECK_KILLED(SIGSEGV, peek(start + 2 * PAGE));
}

static void shrinking_takes_pages_away(void)
{
    char *start = aligned_break();

    set_break(start + 100 * PAGE);
    fill_pages(start, 100, 1);
    CHECK_EQUAL(set_break(start + 9 * PAGE + 1), start + 9 * PAGE + 1);
    CHECK(pages_hold(start, 10, 1));
    CHECK_KILLED(SIGSEGV, peek(start + 10 * PAGE));
    set_break(start + 100 * PAGE);
    CHECK(all_zero(start + 10 * PAGE, 90 * PAGE));
}

static void impossible_breaks_change_nothing(void)
{
    char *start = aligned_break();

    CHECK_EQUAL(set_break((void *)PAGE), start);
    CHECK_EQUAL(set_break((void *)-1), start);
    CHECK_EQUAL(set_break((void *)-PAGE), start);
    CHECK_EQUAL(set_break(&start), start);
}

static void stops_at_a_mapping(void)
{
    char *start = aligned_break();
    char *wall = start + 8 * PAGE;

    CHECK_EQUAL(mmap(wall, PAGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0), wall);
    fill_pages(wall, 1, 1);
    CHECK_EQUAL(set_break(wall + 2 * PAGE), start);
    CHECK(pages_hold(wall, 1, 1));
}

static void large_and_sparse(void)
{
    char *start = aligned_break();

    CHECK_EQUAL(set_break(start + 24 * MIB), start + 24 * MIB);
    for (int i = 0; i < 24; i++)
        fill_pages(start + i * MIB, 1, i);
    for (int i = 0; i < 24; i++)
        CHECK(pages_hold(start + i * MIB, 1, i));
}

static void break_is_private_after_fork(void)
{
    char *start = aligned_break();

    set_break(start + 4 * PAGE);
    fill_pages(start, 4, 1);
    CHECK_SUCCEEDS(CHECK_EQUAL(set_break(NULL), start + 4 * PAGE), set_break(start));
    CHECK(pages_hold(start, 4, 1));
}

static void bss_is_zero_and_data_is_loaded(void)
{
    static char bss[100 * PAGE + 3];
    static volatile int data[3 * PAGE] = {[0] = 1, [PAGE] = 2, [3 * PAGE - 1] = 3};

    CHECK(all_zero(bss, sizeof bss));
    CHECK_EQUAL(data[0] * 100 + data[PAGE] * 10 + data[3 * PAGE - 1], 123);
}

/* The larger sizes come from mmap, and realloc has to do without mremap. */
static void realloc_keeps_contents(void)
{
    char *block = NULL;

    for (size_t pages = 1; pages <= 256; pages *= 2) {
        block = realloc(block, pages * PAGE); /* NOLINT(bugprone-suspicious-realloc-usage) */
        CHECK(block && pages_hold(block, pages / 2, 1));
        fill_pages(block, pages, 1);
    }
    free(block);
}

CASES(CASE(grows_by_bytes), CASE(shrinking_takes_pages_away),
      CASE(impossible_breaks_change_nothing), CASE(stops_at_a_mapping), CASE(large_and_sparse),
      CASE(break_is_private_after_fork), CASE(bss_is_zero_and_data_is_loaded),
      CASE(realloc_keeps_contents));
