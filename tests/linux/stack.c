/* The stack grows on demand, to 8 MiB and no further. */
#include "tests/cases/cases.h"

static char *below_stack_pointer(size_t distance)
{
    return (char *)__builtin_frame_address(0) - distance;
}

/* Each call owns a page, and checks it after the deeper calls have pushed it out of memory. */
static void descend(unsigned calls) /* NOLINT(misc-no-recursion) */
{
    uint32_t page[PAGE / 4];

    fill_pages(page, 1, calls);
    if (calls > 0)
        descend(calls - 1);
    CHECK(pages_hold(page, 1, calls));
}

static void grows_page_by_page(void)
{
    descend(300);
}

static void grows_by_a_large_object(void)
{
    uint32_t object[MIB / 4];

    fill_pages(object, MIB / PAGE, 1);
    CHECK(pages_hold(object, MIB / PAGE, 1));
}

/* PUSHA faults 32 bytes below the stack pointer, before it moves the pointer. */
static void grows_under_pusha(void)
{
    uintptr_t edge = (uintptr_t)below_stack_pointer(MIB) & -PAGE;

    __asm__ volatile("xchg %0, %%esp; pusha; popa; xchg %0, %%esp" : "+a"(edge) : : "memory");
    CHECK_EQUAL(((uint32_t *)edge)[-8 + 3], edge); /* where PUSHA saves ESP */
}

static void grows_in_a_system_call(void)
{
    int fd = open_data(O_RDONLY);
    char *buffer = below_stack_pointer(2 * MIB);

    CHECK_EQUAL(read(fd, buffer, 3 * PAGE), 3 * PAGE);
    CHECK(pages_hold(buffer, 3, DATA_SEED));
}

static void new_pages_are_zero(void)
{
    CHECK(all_zero(below_stack_pointer(3 * MIB), 16 * PAGE));
}

static void reaches_its_limit(void)
{
    struct rlimit limit;
    char *deep = below_stack_pointer(8 * MIB - MIB / 4);

    CHECK_EQUAL(syscall(SYS_ugetrlimit, RLIMIT_STACK, &limit), 0);
    CHECK_EQUAL(limit.rlim_cur, 8 * MIB);
    poke(deep, 7);
    CHECK_EQUAL(peek(deep), 7);
}

static void stops_at_its_limit(void)
{
    char *too_deep = below_stack_pointer(8 * MIB + PAGE);

    CHECK_KILLED(SIGSEGV, poke(too_deep, 1));
    CHECK_ERROR(read(open_data(O_RDONLY), too_deep, 1), EFAULT);
}

static void endless_recursion_is_ended(void)
{
    CHECK_KILLED(SIGSEGV, descend(-1U));
}

static void grows_after_fork(void)
{
    descend(40);
    CHECK_SUCCEEDS(descend(120));
    descend(80);
}

static void mappings_leave_it_room(void)
{
    char *mapping = map_pages(4096, MAP_PRIVATE);

    CHECK(mapping + 4096 * PAGE <= below_stack_pointer(8 * MIB - MIB / 4));
}

CASES(CASE(grows_page_by_page), CASE(grows_by_a_large_object), CASE(grows_under_pusha),
      CASE(grows_in_a_system_call), CASE(new_pages_are_zero), CASE(reaches_its_limit),
      CASE(stops_at_its_limit), CASE(endless_recursion_is_ended), CASE(grows_after_fork),
      CASE(mappings_leave_it_room));
