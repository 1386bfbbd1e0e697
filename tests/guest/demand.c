/* Demand paging and replacement do the textbook's work, and no more. */
#include "tests/guest/vm.h"

static void untouched_pages_get_no_frame(void)
{
    static char bss[500 * PAGE];

    CONFIGURE("frames=1024");
    load_text();
    char *start = NULL;
    CHECK(EVENTS_DURING(EVENT_TAKE, start = map_pages(500, MAP_PRIVATE)) <= 1); /* the stack */
    CHECK_EQUAL(EVENTS_DURING(EVENT_TAKE, poke(start + 7 * PAGE, 1), poke(bss + 7 * PAGE, 1)), 2);
    for (int i = 1; i < 499; i++) {
        CHECK_EQUAL(page_is(start + i * PAGE, VM_PAGE_RESIDENT), i == 7);
        CHECK_EQUAL(page_is(bss + i * PAGE, VM_PAGE_RESIDENT), i == 7);
    }
}

static void data_is_read_on_first_touch(void)
{
    static char table[20 * PAGE] = {[10 * PAGE] = 42};

    CONFIGURE("frames=1024");
    load_text();
    CHECK_EQUAL(EVENTS_DURING(EVENT_FILE_IN, CHECK_EQUAL(peek(table + 10 * PAGE), 42)), 1);
    CHECK(!page_is(table + 11 * PAGE, VM_PAGE_RESIDENT));
}

static void a_read_only_sweep_writes_nothing(void)
{
    CONFIGURE("frames=32", "policy=clock");
    char *start = filled_pages(100, MAP_PRIVATE, 1);

    char *stack = (char *)__builtin_frame_address(0) - PAGE; /* the only other page written */
    poke(stack, 0);
    CHECK_EQUAL(mlock(stack, PAGE + 1), 0);
    sweep(start, 100);
    long reads = count_of(EVENT_SWAP_IN);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, sweep(start, 100), CHECK(pages_hold(start, 100, 1))),
                0);
    CHECK(count_of(EVENT_SWAP_IN) - reads >= 200);
}

static void a_slot_is_kept_until_the_page_is_written(void)
{
    CONFIGURE("frames=1024");
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)), 1);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, peek(page), evict(page, 1)), 0);
    CHECK(pages_hold(page, 1, 1));
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, fill_pages(page, 1, 2), evict(page, 1)), 1);
    CHECK(pages_hold(page, 1, 2));
}

static void a_clean_file_page_is_dropped(void)
{
    CONFIGURE("frames=1024");
    char *page = map_data(open_data(O_RDWR), 0, 1, MAP_SHARED);

    poke(page, 1);
    CHECK_EQUAL(EVENTS_DURING(EVENT_FILE_OUT, evict(page, 1)), 1);
    CHECK_EQUAL(EVENTS_DURING(EVENT_FILE_OUT, CHECK_EQUAL(peek(page), 1), evict(page, 1)), 0);
    CHECK(!page_is(page, VM_PAGE_RESIDENT | VM_PAGE_SWAPPED));
}

static int evictions_of_a_hot_page(const char *policy)
{
    CONFIGURE("frames=32", policy);
    char *hot = map_pages(1, MAP_PRIVATE);
    char *cold = map_pages(600, MAP_PRIVATE);
    int evictions = 0;

    for (int i = 0; i < 600; i++) {
        peek(hot);
        peek(cold + i * PAGE);
        /* At first every page is referenced, and any of them may go. */
        evictions += i >= 100 && !page_is(hot, VM_PAGE_RESIDENT);
    }
    return evictions;
}

static void a_hot_page_survives_a_cold_sweep(void)
{
    CHECK_EQUAL(evictions_of_a_hot_page("policy=clock"), 0);
    CHECK_EQUAL(evictions_of_a_hot_page("policy=clock-dirty"), 0);
    CHECK(evictions_of_a_hot_page("policy=fifo") >= 10);
}

/* While the TLB still holds an entry with a bit set, the MMU doesn't set it in the PTE again. */
static void the_reference_bit_comes_back(void)
{
    CONFIGURE("frames=1024");
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    for (int round = 0; round < 5; round++) {
        CHECK_ERROR(vmctl(VMCTL_AGE, (uintptr_t)page, 0, NULL, 0), 0);
        CHECK(!page_is(page, VM_PAGE_REFERENCED));
        peek(page);
        CHECK(page_is(page, VM_PAGE_REFERENCED));
    }
}

static void the_dirty_bit_comes_back(void)
{
    CONFIGURE("frames=1024");
    char *page = filled_pages(1, MAP_PRIVATE, 0);

    for (int round = 1; round <= 5; round++) {
        CHECK_ERROR(clean(page), 0);
        CHECK(page_is(page, VM_PAGE_RESIDENT) && !page_is(page, VM_PAGE_DIRTY));
        fill_pages(page, 1, round);
        CHECK(page_is(page, VM_PAGE_DIRTY));
    }
    evict(page, 1);
    CHECK(pages_hold(page, 1, 5));
}

/* With no latency nothing sleeps, so no switch of page tables hides a missing flush. */
static void no_stale_entry_reaches_an_evicted_page(void)
{
    CONFIGURE("frames=1024");
    char *page = map_pages(1, MAP_PRIVATE);

    for (int round = 0; round < 5; round++) {
        fill_pages(page, 1, round);
        evict(page, 1);
        CHECK(page_is(page, VM_PAGE_SWAPPED));
        filled_pages(1, MAP_PRIVATE, 99);
        CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, CHECK(pages_hold(page, 1, round))), 1);
    }
}

static void another_process_runs_during_a_wait(void)
{
    CONFIGURE("frames=1024");
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    load_text();
    evict(page, 1);
    set_option("swap.latency=5ms");
    int reader = SPAWN(CHECK(pages_hold(page, 1, 1)));
    await_state(reader, VM_PAGING);
    uint64_t idle = stats().idle_ns;
    int64_t start = now_us();
    while (process_of(reader).state == VM_PAGING)
        continue;
    CHECK(now_us() - start > 4000);
    CHECK_EQUAL(stats().idle_ns - idle, 0);
    CHECK_EQUAL(ending_of(reader), 0);
}

static void a_lone_wait_is_idle_time(void)
{
    CONFIGURE("frames=1024");
    char *start = filled_pages(10, MAP_PRIVATE, 1);

    load_text();
    evict(start, 10);
    set_option("swap.latency=5ms");
    uint64_t before = stats().idle_ns;
    sweep(start, 10);
    uint64_t idle = stats().idle_ns - before;
    CHECK(idle > 49500000 && idle < 50500000);
}

static void frames_can_shrink_and_grow(void)
{
    CONFIGURE("frames=1024");
    char *start = filled_pages(200, MAP_PRIVATE, 1);

    set_option("frames=16");
    CHECK(process_of(0).resident <= 16);
    CHECK(pages_hold(start, 200, 1));
    audit();
    set_option("frames=300");
    sweep(start, 200);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, CHECK(pages_hold(start, 200, 1))), 0);
}

static void locks_stop_at_the_limit(void)
{
    CONFIGURE("frames=64");
    char *start = map_pages(17, MAP_PRIVATE);
    uint32_t limit[2];

    CHECK_EQUAL(syscall(SYS_ugetrlimit, RLIMIT_MEMLOCK, limit), 0);
    CHECK_EQUAL(limit[0], 16 * PAGE);
    CHECK_ERROR(mlock(start, 17 * PAGE), ENOMEM);
    CHECK_EQUAL(mlock(start, 16 * PAGE), 0);
    CHECK_EQUAL(mlock(start, 16 * PAGE), 0);
    CHECK_SUCCEEDS(CHECK(mlock(start + 16 * PAGE, PAGE) < 0));
    CHECK_EQUAL(munmap(start, PAGE), 0);
    CHECK_EQUAL(mlock(start + 16 * PAGE, PAGE), 0);
}

CASES(CASE(untouched_pages_get_no_frame), CASE(data_is_read_on_first_touch),
      CASE(a_read_only_sweep_writes_nothing), CASE(a_slot_is_kept_until_the_page_is_written),
      CASE(a_clean_file_page_is_dropped), CASE(a_hot_page_survives_a_cold_sweep),
      CASE(the_reference_bit_comes_back), CASE(the_dirty_bit_comes_back),
      CASE(no_stale_entry_reaches_an_evicted_page), CASE(another_process_runs_during_a_wait),
      CASE(a_lone_wait_is_idle_time), CASE(frames_can_shrink_and_grow),
      CASE(locks_stop_at_the_limit));
