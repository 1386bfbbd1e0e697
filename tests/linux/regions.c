/* mmap, munmap and mprotect of anonymous memory, over whole regions and parts of them. */
#include "tests/cases/cases.h"

#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static void lengths_round_up(void)
{
    char *start = map_before_hole(1) + PAGE;

    CHECK_EQUAL(mmap(start, 1, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), start);
    CHECK(all_zero(start, PAGE));
    CHECK_EQUAL(munmap(start, 1), 0);
    CHECK_KILLED(SIGSEGV, peek(start + PAGE - 1));
}

static void bad_arguments(void)
{
    char *start = map_before_hole(2);

    fill_pages(start, 2, 1);
    CHECK_ERROR(mmap(NULL, 0, READ_WRITE, ANONYMOUS, -1, 0), EINVAL);
    CHECK_ERROR(mmap(NULL, PAGE, READ_WRITE, MAP_ANONYMOUS, -1, 0), EINVAL);
    CHECK_ERROR(mmap(start + 1, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), EINVAL);
    CHECK_ERROR(munmap(start + 1, PAGE), EINVAL);
    CHECK_ERROR(munmap(start, 0), EINVAL);
    CHECK_ERROR(mprotect(start + 1, PAGE, PROT_READ), EINVAL);
    CHECK_ERROR(mprotect(start, PAGE, 0x1000), EINVAL);
    CHECK_ERROR(mprotect(start, 3 * PAGE, READ_WRITE), ENOMEM);
    CHECK_EQUAL(mprotect(start, 0, PROT_NONE), 0);
    CHECK(pages_hold(start, 2, 1));
}

static void ranges_that_wrap(void)
{
    char *start = map_before_hole(1);

    fill_pages(start, 1, 1);
    CHECK_ERROR(mmap(NULL, -PAGE, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK_ERROR(mmap(NULL, -1, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK_ERROR(mmap(start, -PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
    CHECK_ERROR(munmap(start, -PAGE), EINVAL);
    CHECK_ERROR(munmap(start, -1), EINVAL);
    CHECK_ERROR(mprotect(start, -PAGE, READ_WRITE), ENOMEM);
    CHECK_ERROR(msync(start, -PAGE, MS_ASYNC), ENOMEM);
    CHECK(pages_hold(start, 1, 1));
}

static void a_hint_never_replaces(void)
{
    char *start = map_before_hole(1);

    fill_pages(start, 1, 1);
    CHECK_EQUAL(mmap(start + PAGE, PAGE, READ_WRITE, ANONYMOUS, -1, 0), start + PAGE);
    char *other = mmap(start, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
    CHECK(other != MAP_FAILED && other != start);
    CHECK_ERROR(mmap(start, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    CHECK(pages_hold(start, 1, 1));
}

static void code_data_and_stack_are_taken(void)
{
    uintptr_t places[] = {(uintptr_t)peek, (uintptr_t)&program_path, (uintptr_t)places};

    for (int i = 0; i < 3; i++)
        CHECK_ERROR(mmap((void *)(places[i] & -PAGE), PAGE, READ_WRITE,
                         ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0),
                    EEXIST);
}

static void fixed_replaces_the_middle(void)
{
    char *start = map_pages(90, MAP_PRIVATE);
    char *middle = start + 30 * PAGE;

    fill_pages(start, 90, 0);
    CHECK_EQUAL(mmap(middle, 30 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), middle);
    CHECK(pages_hold(start, 30, 0) && all_zero(middle, 30 * PAGE));
    CHECK(pages_hold(start + 60 * PAGE, 30, 60));
}

static void unmap_head_middle_and_tail(void)
{
    char *start = map_pages(7, MAP_PRIVATE);

    fill_pages(start, 7, 0);
    for (int i = 0; i < 7; i += 3)
        CHECK_EQUAL(munmap(start + i * PAGE, PAGE), 0);
    for (int i = 0; i < 7; i += 3)
        CHECK_KILLED(SIGSEGV, peek(start + i * PAGE));
    CHECK(pages_hold(start + PAGE, 2, 1) && pages_hold(start + 4 * PAGE, 2, 4));
    CHECK_EQUAL(munmap(start, 7 * PAGE), 0);
    CHECK_EQUAL(munmap(start, 7 * PAGE), 0);
    CHECK_KILLED(SIGSEGV, peek(start + 5 * PAGE));
}

/* All in one process, so that no switch of page tables flushes the TLB by luck. */
static void changes_take_effect_at_once(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    CHECK_KILLED(SIGSEGV, poke(page, 1), munmap(page, PAGE), peek(page));
    CHECK_KILLED(SIGSEGV, poke(page, 1), mprotect(page, PAGE, PROT_READ), poke(page, 2));
    CHECK_KILLED(SIGSEGV, poke(page, 1), mprotect(page, PAGE, PROT_NONE), peek(page));
}

static void protect_the_middle(void)
{
    char *start = map_pages(3, MAP_PRIVATE);

    CHECK_EQUAL(mprotect(start + PAGE, PAGE, PROT_READ), 0);
    poke(start + PAGE - 1, 1);
    poke(start + 2 * PAGE, 1);
    CHECK(all_zero(start + PAGE, PAGE));
    CHECK_KILLED(SIGSEGV, poke(start + PAGE, 1));
}

static void inaccessible_pages_keep_their_contents(void)
{
    char *start = map_pages(8, MAP_PRIVATE);

    fill_pages(start, 8, 1);
    CHECK_EQUAL(mprotect(start, 8 * PAGE, PROT_NONE), 0);
    fill_pages(map_pages(200, MAP_PRIVATE), 200, 50);
    CHECK_SUCCEEDS(mprotect(start, 8 * PAGE, PROT_READ), CHECK(pages_hold(start, 8, 1)));
    CHECK_EQUAL(mprotect(start, 8 * PAGE, READ_WRITE), 0);
    CHECK(pages_hold(start, 8, 1));
}

static void a_thousand_regions(void)
{
    char *start = map_pages(1000, MAP_PRIVATE);

    for (int i = 0; i < 1000; i += 2) {
        poke(start + i * PAGE, (char)i);
        CHECK_EQUAL(mprotect(start + i * PAGE, PAGE, PROT_READ), 0);
    }
    CHECK_EQUAL(mprotect(start, 1000 * PAGE, READ_WRITE), 0);
    for (int i = 0; i < 1000; i += 2) {
        poke(start + i * PAGE + 1, 1);
        CHECK_EQUAL(peek(start + i * PAGE), (char)i);
    }
}

static void a_reserved_gigabyte_costs_nothing(void)
{
    for (int round = 0; round < 20; round++) {
        char *start = mmap(NULL, 1024 * MIB, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);

        CHECK(start != MAP_FAILED);
        CHECK_EQUAL(mprotect(start + 777 * MIB, PAGE, READ_WRITE), 0);
        CHECK_EQUAL(peek(start + 777 * MIB), 0);
        poke(start + 777 * MIB, 1);
        CHECK_EQUAL(munmap(start, 1024 * MIB), 0);
    }
}

static void generated_code_runs(void)
{
    static const unsigned char return_42[] = {0xb8, 42, 0, 0, 0, 0xc3};
    char *page = map_pages(1, MAP_PRIVATE);

    memcpy(page, return_42, sizeof return_42);
    CHECK_EQUAL(mprotect(page, PAGE, PROT_READ | PROT_EXEC), 0);
    fill_pages(map_pages(200, MAP_PRIVATE), 200, 1);
    CHECK_EQUAL(((int (*)(void))page)(), 42);
}

CASES(CASE(lengths_round_up), CASE(bad_arguments), CASE(ranges_that_wrap),
      CASE(a_hint_never_replaces), CASE(code_data_and_stack_are_taken),
      CASE(fixed_replaces_the_middle), CASE(unmap_head_middle_and_tail),
      CASE(changes_take_effect_at_once), CASE(protect_the_middle),
      CASE(inaccessible_pages_keep_their_contents), CASE(a_thousand_regions),
      CASE(a_reserved_gigabyte_costs_nothing), CASE(generated_code_runs));
