/*
 * MAP_HUGETLB. Boot with hugepages=4. The cases that don't use vmctl can be compiled against glibc,
 * to try them on a Linux for i386 without PAE where vm.nr_hugepages is 4.
 */
#include "tests/cases/cases.h"

#if __STDC_HOSTED__
#include <linux/futex.h>
#else
#include "tests/guest/vm.h"
#endif

#define LARGE   (4 * MIB)
#define RESERVE 4
#define FAR     ((char *)0x40000000) /* an aligned address with nothing near it */

static char *try_large(void *address, size_t size, int flags)
{
    return mmap(address, size, READ_WRITE, MAP_ANONYMOUS | MAP_HUGETLB | flags, -1, 0);
}

static char *large_pages(size_t count, int flags)
{
    char *start = try_large(NULL, count * LARGE, flags);

    CHECK_ERROR(start, 0);
    CHECK_EQUAL((uintptr_t)start % LARGE, 0);
    return start;
}

/* Exactly so many frames are neither in use nor promised. */
static void check_available(size_t count)
{
    CHECK_ERROR(try_large(NULL, (count + 1) * LARGE, MAP_PRIVATE), ENOMEM);
    if (count)
        CHECK_ERROR(munmap(large_pages(count, MAP_PRIVATE), count * LARGE), 0);
}

static bool in_core(const char *address)
{
    unsigned char answer;

    CHECK_ERROR(syscall(SYS_mincore, address, PAGE, &answer), 0);
    return answer & 1;
}

static void mmap_is_promised_its_frames(void)
{
    char *three = large_pages(3, MAP_PRIVATE), *one = try_large(NULL, 1, MAP_SHARED);

    CHECK_ERROR(one, 0);
    check_available(0);
    CHECK(!in_core(three) && !in_core(one));
    poke(one + LARGE - 1, 1);
    CHECK(in_core(one) && !in_core(three));
    poke(three, 1);
    CHECK_ERROR(munmap(three, 2 * LARGE), 0); /* one page that is filled, and one that is not */
    check_available(2);
    CHECK_ERROR(munmap(one, LARGE), 0);
    check_available(3);
}

static void mmap_checks_its_arguments(void)
{
    CHECK_ERROR(try_large(NULL, 0, MAP_PRIVATE), EINVAL);
    CHECK_ERROR(try_large(NULL, 0xc0000000, MAP_PRIVATE | MAP_NORESERVE), ENOMEM);
    CHECK_ERROR(try_large(FAR + PAGE, LARGE, MAP_PRIVATE | MAP_FIXED), EINVAL);
    CHECK_ERROR(try_large(NULL, LARGE, MAP_PRIVATE | 21 << MAP_HUGE_SHIFT), EINVAL);
    CHECK_ERROR(mmap(NULL, LARGE, PROT_READ, MAP_PRIVATE | MAP_HUGETLB, open_data(O_RDWR), 0),
                EINVAL);
    CHECK(try_large(FAR + PAGE, LARGE, MAP_PRIVATE | 22 << MAP_HUGE_SHIFT) == FAR + LARGE);
    CHECK_ERROR(try_large(FAR + LARGE, LARGE, MAP_PRIVATE | MAP_FIXED_NOREPLACE), EEXIST);
    CHECK(in_core(large_pages(1, MAP_PRIVATE | MAP_POPULATE)));
    CHECK(in_core(large_pages(1, MAP_PRIVATE | MAP_LOCKED)));
}

static void a_reused_frame_is_zeros(void)
{
    for (int round = 0; round < 2; round++) {
        char *start = large_pages(RESERVE, MAP_PRIVATE);

        for (char *page = start; page < start + RESERVE * LARGE; page += PAGE) {
            CHECK_EQUAL(peek(page + PAGE - 1), 0);
            poke(page + PAGE - 1, 1);
        }
        CHECK_ERROR(munmap(start, RESERVE * LARGE), 0);
    }
}

static void without_a_promise_a_touch_can_fail(void)
{
    char *start = large_pages(RESERVE + 1, MAP_PRIVATE | MAP_NORESERVE);
    struct gate gate = gate_new();

    check_available(RESERVE);
    large_pages(1, MAP_PRIVATE);
    for (int i = 0; i < RESERVE - 1; i++)
        poke(start + i * LARGE, 1);
    CHECK_KILLED(SIGBUS, peek(start + RESERVE * LARGE));
    CHECK_ERROR(write(gate.ends[1], start + RESERVE * LARGE, 1), EFAULT);
}

static void fork_copies_on_write(void)
{
    char *start = large_pages(2, MAP_PRIVATE), *last = start + LARGE - PAGE;
    struct gate gate = gate_new();

    fill_pages(last, 1, 1);
    CHECK_SUCCEEDS(poke(start, 1); CHECK(pages_hold(last, 1, 1)); poke(start + LARGE, 1));
    CHECK(!peek(start) && !peek(start + LARGE));

    int child = SPAWN(gate_wait(gate); CHECK(pages_hold(last, 1, 1)));
    fill_pages(last, 1, 2);
    gate_open(gate);
    CHECK_EQUAL(ending_of(child), 0);
    check_available(2);
}

static void with_no_frame_for_a_copy_the_child_loses(void)
{
    char *start = large_pages(RESERVE, MAP_PRIVATE);
    struct gate gate = gate_new();

    poke(start, 1);
    CHECK_SUCCEEDS(CHECK_EQUAL(peek(start), 1));
    CHECK_KILLED(SIGBUS, poke(start, 2));
    CHECK_KILLED(SIGBUS, peek(start + LARGE));

    int child = SPAWN(gate_wait(gate); peek(start));
    poke(start, 3);
    gate_open(gate);
    CHECK_EQUAL(ending_of(child), -SIGBUS);
    CHECK_EQUAL(peek(start), 3);
}

static void fork_shares_a_shared_region(void)
{
    char *start = large_pages(RESERVE, MAP_SHARED);

    poke(start, 1);
    CHECK_SUCCEEDS(poke(start, 2); poke(start + LARGE, 3));
    CHECK(peek(start) == 2 && peek(start + LARGE) == 3);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_DONTNEED), 0);
    CHECK_EQUAL(peek(start), 2);
    CHECK_ERROR(syscall(SYS_msync, start, LARGE, MS_SYNC), 0);
}

static void no_call_splits_a_page(void)
{
    char *start = large_pages(2, MAP_PRIVATE), *middle = start + LARGE / 2;

    poke(middle, 1);
    CHECK_ERROR(munmap(start, PAGE), EINVAL);
    CHECK_ERROR(munmap(middle, LARGE / 2), EINVAL);
    CHECK_ERROR(mprotect(middle, LARGE, PROT_READ), EINVAL);
    CHECK(error_of(mmap(middle, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0)));
    CHECK_ERROR(syscall(SYS_madvise, middle, LARGE, MADV_DONTNEED), EINVAL);
    CHECK_ERROR(syscall(SYS_madvise, start, PAGE, MADV_DONTNEED), 0);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_PAGEOUT), EINVAL);
    CHECK_ERROR(mlock(middle, LARGE), 0);
    CHECK_ERROR(syscall(SYS_munlock, middle, PAGE), 0);
    CHECK_EQUAL(peek(middle), 1);
}

static void mprotect_takes_effect(void)
{
    char *start = large_pages(2, MAP_PRIVATE);
    struct gate gate = gate_new();

    poke(start + PAGE, 1);
    CHECK_KILLED(SIGSEGV, poke(start, 1); mprotect(start, LARGE, PROT_READ); poke(start, 2));
    CHECK_KILLED(SIGSEGV, peek(start); mprotect(start, LARGE, PROT_NONE); peek(start));
    CHECK_ERROR(mprotect(start, LARGE, PROT_NONE), 0);
    CHECK_ERROR(write(gate.ends[1], start, 1), EFAULT);
    poke(start + LARGE, 1);
    CHECK_ERROR(mprotect(start, LARGE, READ_WRITE), 0);
    poke(start, 2);
    CHECK_EQUAL(peek(start + PAGE), 1);
}

static void dontneed_gives_zeros(void)
{
    char *start = large_pages(2, MAP_PRIVATE);

    poke(start, 1);
    poke(start + LARGE, 1);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_DONTNEED), 0);
    CHECK(!in_core(start) && peek(start) == 0 && peek(start + LARGE) == 1);
}

static void large_and_small_replace_each_other(void)
{
    int small = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;

    for (int round = 0; round < 2; round++) {
        CHECK(mmap(FAR, 2 * LARGE, READ_WRITE, small, -1, 0) == FAR);
        check_available(RESERVE);
        CHECK_EQUAL(peek(FAR + PAGE), 0);
        poke(FAR + PAGE, 1);
        for (int again = 0; again < 2; again++) {
            CHECK(try_large(FAR, LARGE, MAP_PRIVATE | MAP_FIXED) == FAR);
            CHECK_EQUAL(peek(FAR + PAGE), 0);
            poke(FAR + PAGE, 2);
        }
    }
    CHECK_ERROR(munmap(FAR, 2 * LARGE), 0);
    CHECK_KILLED(SIGSEGV, peek(FAR + PAGE));
}

static void system_calls_reach_large_pages(void)
{
    char *start = large_pages(2, MAP_PRIVATE), *across = start + LARGE - PAGE;
    int *word = (int *)large_pages(1, MAP_SHARED);

    CHECK_EQUAL(read(open_data(O_RDONLY), across, 2 * PAGE), 2 * PAGE);
    CHECK(pages_hold(across, 2, DATA_SEED));

    int child = SPAWN(CHECK_ERROR(syscall(SYS_futex, word + 5000, FUTEX_WAIT, 0, NULL), 0));
    while (syscall(SYS_futex, word + 5000, FUTEX_WAKE, 1) != 1)
        sleep_us(1000);
    CHECK_EQUAL(ending_of(child), 0);
}

static void mremap_moves_and_shrinks(void)
{
    char *start = large_pages(3, MAP_PRIVATE);

    poke(start + LARGE, 1);
    CHECK_ERROR(syscall(SYS_mremap, start, 3 * LARGE, 4 * LARGE, MREMAP_MAYMOVE), EINVAL);
    CHECK_ERROR(syscall(SYS_mremap, start + PAGE, LARGE, LARGE, 0), EINVAL);
    CHECK_EQUAL(
        syscall(SYS_mremap, start, 3 * LARGE, 2 * LARGE, MREMAP_MAYMOVE | MREMAP_FIXED, FAR), FAR);
    CHECK(peek(FAR + LARGE) == 1 && peek(FAR) == 0);
    CHECK_KILLED(SIGSEGV, peek(start + LARGE));
    check_available(2);
}

static void advice_that_needs_swap_is_refused(void)
{
    char *start = large_pages(1, MAP_PRIVATE), *shared = large_pages(1, MAP_SHARED);

    poke(start, 1);
    poke(shared, 1);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_FREE), EINVAL);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_WIPEONFORK), EINVAL);
    CHECK_ERROR(syscall(SYS_madvise, start, LARGE, MADV_DONTFORK), 0);
    CHECK_KILLED(SIGSEGV, peek(start));
    CHECK_SUCCEEDS(CHECK_ERROR(syscall(SYS_madvise, shared, LARGE, MADV_REMOVE), 0));
    CHECK(peek(start) == 1 && peek(shared) == 0);
}

#if !__STDC_HOSTED__

/* The large pages are many times the limit on locked memory. */
static void locking_passes_over_large_pages(void)
{
    char *start = large_pages(1, MAP_PRIVATE);

    CHECK_ERROR(syscall(SYS_mlockall, MCL_CURRENT | MCL_FUTURE), 0);
    CHECK(in_core(start) && in_core(large_pages(1, MAP_PRIVATE)));
    CHECK(page_is(&start, VM_PAGE_LOCKED) && !page_is(start, VM_PAGE_LOCKED));
    audit();
}

static void one_fault_and_no_table(void)
{
    char *start = large_pages(1, MAP_PRIVATE);

    load_text();
    stats();

    struct vm_process before = process_of(0);
    CHECK_EQUAL(EVENTS_DURING(EVENT_FAULT, sweep(start, LARGE / PAGE)), 1);
    CHECK_EQUAL(process_of(0).tables, before.tables);
    CHECK_EQUAL(process_of(0).large_pages, 1);
    CHECK_EQUAL(page_of(0, start + PAGE).pte % LARGE, 0xa7); /* PS, A from the MMU, U, W and P */
    poke(start, 1);
    CHECK(page_is(start + PAGE, VM_PAGE_DIRTY) && page_is(start, VM_PAGE_LARGE));
}

static void never_swapped(void)
{
    char *start = large_pages(1, MAP_PRIVATE);

    fill_pages(start, 4, 1);
    CHECK(EVENTS_DURING(EVENT_SWAP_OUT, filled_pages(2 * stats().frames, MAP_PRIVATE, 1)) > 0);
    CHECK_EQUAL(EVENTS_DURING(EVENT_LARGE_MAP, CHECK(pages_hold(start, 4, 1))), 0);
}

static void brk_cannot_split_a_page(void)
{
    char *heap = (char *)syscall(SYS_brk, 0), *start = heap + LARGE - (uintptr_t)heap % LARGE;

    CHECK_EQUAL(syscall(SYS_brk, start + LARGE), start + LARGE);
    poke(try_large(start, LARGE, MAP_PRIVATE | MAP_FIXED), 1);
    CHECK_EQUAL(syscall(SYS_brk, start + PAGE), start + LARGE);
    CHECK_EQUAL(syscall(SYS_brk, heap), heap);
    check_available(RESERVE);
}

#endif

CASES(CASE(mmap_is_promised_its_frames), CASE(mmap_checks_its_arguments),
      CASE(a_reused_frame_is_zeros), CASE(without_a_promise_a_touch_can_fail),
      CASE(fork_copies_on_write), CASE(with_no_frame_for_a_copy_the_child_loses),
      CASE(fork_shares_a_shared_region), CASE(no_call_splits_a_page), CASE(mprotect_takes_effect),
      CASE(dontneed_gives_zeros), CASE(large_and_small_replace_each_other),
      CASE(mremap_moves_and_shrinks), CASE(advice_that_needs_swap_is_refused),
#if !__STDC_HOSTED__
      CASE(locking_passes_over_large_pages), CASE(one_fault_and_no_table), CASE(never_swapped),
      CASE(brk_cannot_split_a_page),
#endif
      CASE(system_calls_reach_large_pages));
