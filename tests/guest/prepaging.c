/* Seeks and prepaging: where pages go in swap, which are read, and what madvise changes. */
#include "tests/guest/vm.h"

#define GROUP 32 /* pages that get one cluster of slots, while `prepage` is less */

/* Each case starts with plenty of frames, and with no fault on its own code still to come. */
static void begin(const char *prepage)
{
    CONFIGURE("frames=512", "swap.seek=0", "prepage=0");
    load_text();
    set_option(prepage);
}

static void advise(const void *start, size_t pages, int advice)
{
    CHECK_EQUAL(syscall(SYS_madvise, start, pages * PAGE, advice), 0);
}

/* Pages that start a group, and that are only in swap. */
static char *swapped_pages(size_t pages, int sharing)
{
    char *start = map_pages(pages + GROUP, sharing);

    if (sharing == MAP_PRIVATE)
        start += -(uintptr_t)start % (GROUP * PAGE);
    fill_pages(start, pages, 1);
    evict(start, pages);
    return start;
}

static long guesses_at(const char *page)
{
    return EVENTS_DURING(EVENT_PREPAGE, peek(page));
}

static long microseconds_for(const char *page)
{
    int64_t start = now_us();

    peek(page);
    return (long)(now_us() - start);
}

static void a_request_pays_for_one_seek(void)
{
    begin("prepage=7");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    advise(start, 16, MADV_SEQUENTIAL);
    advise(start + 16 * PAGE, 16, MADV_RANDOM);
    set_options((const char *const[]){"swap.seek=8ms", "swap.latency=1ms", NULL});
    CHECK_EQUAL(microseconds_for(start + 16 * PAGE) / 1000, 8 + 1);
    CHECK_EQUAL(microseconds_for(start) / 1000, 8 + 8);
    CHECK_EQUAL(microseconds_for(start + 7 * PAGE) / 1000, 0);
}

static void neighbours_get_neighbouring_slots_in_any_order(void)
{
    begin("prepage=1");
    char *start = map_pages(3 * GROUP, MAP_PRIVATE);

    start += -(uintptr_t)start % (GROUP * PAGE);
    for (int i = 0; i < 2 * GROUP; i++) {
        char *page = start + i * 27 % (2 * GROUP) * PAGE;

        poke(page, 1);
        evict(page, 1);
    }
    for (int i = 0; i < 2 * GROUP; i++)
        CHECK_EQUAL(page_of(0, start + i * PAGE).slot,
                    page_of(0, start + i / GROUP * GROUP * PAGE).slot + i % GROUP);
}

static void dirty_neighbours_are_written_together_and_stay(void)
{
    begin("prepage=7");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    fill_pages(start, GROUP, 2);

    long runs = count_of(EVENT_RUN);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(start, 1)), 8);
    CHECK_EQUAL(count_of(EVENT_RUN) - runs, 1);
    CHECK(page_is(start + 7 * PAGE, VM_PAGE_RESIDENT) && !page_is(start + 7 * PAGE, VM_PAGE_DIRTY));
    CHECK(page_is(start + 8 * PAGE, VM_PAGE_DIRTY));

    fill_pages(start + PAGE, 1, 99); /* a cleaned page must become dirty again */
    evict(start, GROUP);
    CHECK(pages_hold(start + PAGE, 1, 99) && pages_hold(start + 2 * PAGE, GROUP - 2, 4));
}

static void used_guesses_are_counted_once(void)
{
    begin("prepage=7");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    advise(start, GROUP, MADV_SEQUENTIAL);
    CHECK_EQUAL(guesses_at(start), 7);
    CHECK_EQUAL(EVENTS_DURING(EVENT_PREPAGE_USED, sweep(start, 4), sweep(start, 4)), 3);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, CHECK(pages_hold(start, 8, 1))), 0);
    audit();
}

static void guessing_stops_when_it_is_wrong_and_starts_again(void)
{
    begin("prepage=16");
    char *start = swapped_pages(12 * GROUP, MAP_PRIVATE);
    long guesses = 0;

    for (int i = 0; i < 100; i++) {
        char *page = start + i % 12 * GROUP * PAGE;

        guesses += guesses_at(page + i / 12 * 3 * PAGE);
        evict(page, GROUP);
    }
    CHECK(guesses < 100); /* without backing off there would be 1,600 */

    /* Pages that were read alone are the ones that were not guessed. */
    long reads = count_of(EVENT_SWAP_IN) - count_of(EVENT_PREPAGE);
    CHECK(pages_hold(start, 12 * GROUP, 1));
    CHECK(count_of(EVENT_SWAP_IN) - count_of(EVENT_PREPAGE) - reads < 12 * GROUP / 6);
}

static void advice_overrules_the_guess_and_is_inherited(void)
{
    begin("prepage=7");
    char *start = swapped_pages(2 * GROUP, MAP_PRIVATE), *second = start + GROUP * PAGE;

    advise(start, GROUP, MADV_RANDOM);
    CHECK_SUCCEEDS(CHECK_EQUAL(guesses_at(start), 0), CHECK_EQUAL(guesses_at(second), 7));
    advise(start, GROUP, MADV_NORMAL);
    CHECK_SUCCEEDS(CHECK_EQUAL(guesses_at(start + 8 * PAGE), 7));
}

static void will_need_reads_while_the_program_goes_on(void)
{
    begin("prepage=7");
    char *start = swapped_pages(GROUP, MAP_SHARED);

    set_option("swap.seek=8ms");

    int64_t before = now_us();
    CHECK_EQUAL(EVENTS_DURING(EVENT_PREPAGE, advise(start, GROUP, MADV_WILLNEED)), GROUP);
    CHECK(now_us() - before < 1000);
    CHECK(pages_hold(start, GROUP, 1));
    CHECK_EQUAL((now_us() - before) / 8000, 1);
}

static void advice_does_nothing_without_prepaging(void)
{
    begin("prepage=0");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    advise(start, GROUP, MADV_SEQUENTIAL);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, advise(start, GROUP, MADV_WILLNEED), peek(start)), 1);
}

static void a_mapped_file_is_prepaged(void)
{
    begin("prepage=7");
    char *start = map_data(open_data(O_RDWR), 0, DATA_PAGES, MAP_SHARED);

    sweep(start, DATA_PAGES);
    evict(start, DATA_PAGES);
    advise(start, DATA_PAGES, MADV_SEQUENTIAL);
    CHECK_EQUAL(EVENTS_DURING(EVENT_PREPAGE_USED, CHECK(pages_hold(start, DATA_PAGES, DATA_SEED))),
                DATA_PAGES / 8 * 7);
}

static void pages_may_be_unmapped_while_they_are_read(void)
{
    begin("prepage=7");
    uint32_t slots = stats().slots_used;
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    set_option("swap.seek=8ms");
    advise(start, GROUP, MADV_WILLNEED);
    munmap(start, GROUP * PAGE);
    sleep_us(20000);
    CHECK_EQUAL(stats().slots_used, slots);
    audit();
}

/* The faulting page joins the process's share before it is mapped. */
static void the_audit_passes_while_a_run_is_read(void)
{
    begin("prepage=7");
    set_option("alloc=equal");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    set_option("swap.seek=8ms");

    int reader = SPAWN(CHECK(pages_hold(start, GROUP, 1)));
    await_state(reader, VM_PAGING);
    audit();
    CHECK_EQUAL(ending_of(reader), 0);
    set_option("alloc=global");
}

static void a_failed_guess_loses_nothing(void)
{
    begin("prepage=7");
    char *start = swapped_pages(GROUP, MAP_PRIVATE);

    set_option("fail.read=1");
    CHECK_EQUAL(EVENTS_DURING(EVENT_IO_ERROR, advise(start, GROUP, MADV_WILLNEED)), GROUP);
    set_option("fail.read=0");
    CHECK(pages_hold(start, GROUP, 1));
}

/* The frames remember the parent's addresses. Looking for neighbours there left the page table. */
static void pages_that_mremap_has_moved_find_their_new_neighbours(void)
{
    begin("prepage=16");
    char *table = (char *)0x50000000, *from = table + 5 * MIB, *to = table + 4 * MIB - 8 * PAGE;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
    struct gate moved = gate_new(), alone = gate_new();

    fill_pages(mmap(table, GROUP * PAGE, READ_WRITE, flags, -1, 0), GROUP, 1);
    fill_pages(mmap(from, 8 * PAGE, READ_WRITE, flags, -1, 0), 8, 1);

    int child = SPAWN({
        CHECK_EQUAL(
            syscall(SYS_mremap, from, 8 * PAGE, 8 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to), to);
        gate_open(moved);
        gate_wait(alone);
        evict(to + 7 * PAGE, 1);
        evict(to, 8);
        CHECK_EQUAL(page_of(0, to).slot % GROUP, (GROUP - 8) + 1);
        CHECK_EQUAL(page_of(0, to + 7 * PAGE).slot, page_of(0, to).slot + 7);
        CHECK(pages_hold(to, 8, 1));
    });
    gate_wait(moved);
    CHECK_EQUAL(munmap(from, 8 * PAGE), 0);
    gate_open(alone);
    CHECK_EQUAL(ending_of(child), 0);
}

CASES(CASE(a_request_pays_for_one_seek), CASE(neighbours_get_neighbouring_slots_in_any_order),
      CASE(dirty_neighbours_are_written_together_and_stay), CASE(used_guesses_are_counted_once),
      CASE(guessing_stops_when_it_is_wrong_and_starts_again),
      CASE(advice_overrules_the_guess_and_is_inherited),
      CASE(will_need_reads_while_the_program_goes_on), CASE(advice_does_nothing_without_prepaging),
      CASE(a_mapped_file_is_prepaged), CASE(pages_may_be_unmapped_while_they_are_read),
      CASE(the_audit_passes_while_a_run_is_read), CASE(a_failed_guess_loses_nothing),
      CASE(pages_that_mremap_has_moved_find_their_new_neighbours));
