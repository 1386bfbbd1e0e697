/* Page buffering: the pool of free frames, the cleaner, and reclaim from the pool. */
#include "tests/guest/vm.h"

#define PAGES 120

/* Fills memory with dirty pages, and leaves the daemon time to do whatever it wants. */
static char *settle(void)
{
    char *start = filled_pages(PAGES, MAP_PRIVATE, 1);

    set_option("swap.latency=1ms");
    sleep_us(300000);
    load_text();
    sleep_us(300000);
    return start;
}

/* How many page transfers a process waits for while it touches four new pages. */
static long transfers_awaited(void)
{
    char *fresh = map_pages(4, MAP_PRIVATE);
    uint64_t before = process_of(0).stall_ns;

    fill_pages(fresh, 4, 1);
    return (long)((process_of(0).stall_ns - before + 500000) / 1000000);
}

static void without_buffering_a_fault_waits_for_the_write(void)
{
    struct vm_stats before = stats();

    CONFIGURE("frames=64", "policy=clock");
    settle();
    CHECK(transfers_awaited() >= 4);
    CHECK_EQUAL(stats().frames_pooled, 0);
    CHECK_EQUAL(count_of(EVENT_REFILL), before.events[EVENT_REFILL]);
    CHECK_EQUAL(count_of(EVENT_CLEAN), before.events[EVENT_CLEAN]);
    CHECK_EQUAL(count_of(EVENT_RECLAIM), before.events[EVENT_RECLAIM]);
}

static void the_pool_spares_a_fault_the_write(void)
{
    CONFIGURE("frames=64", "policy=clock", "pool=8");
    char *start = settle();

    CHECK(stats().frames_free + stats().frames_pooled >= 8);
    CHECK(process_of(0).resident <= 64 - 8);
    CHECK(EVENTS_DURING(EVENT_REFILL, CHECK_EQUAL(transfers_awaited(), 0), sleep_us(50000)) >= 4);
    CHECK(pages_hold(start, PAGES, 1));
}

static void the_cleaner_spares_a_fault_the_write(void)
{
    CONFIGURE("frames=64", "policy=clock", "cleaner=on");
    long cleanings = count_of(EVENT_CLEAN);
    char *start = settle();

    CHECK(count_of(EVENT_CLEAN) - cleanings >= 4);
    CHECK(process_of(0).resident > 64 - 8);
    CHECK_EQUAL(transfers_awaited(), 0);
    CHECK(pages_hold(start, PAGES, 1));
}

/* Touches the pages that left memory last, and returns how many had to be read. */
static long reads_of_recent_victims(const char *reclaim)
{
    CONFIGURE("frames=64", "policy=fifo", "pool=16", reclaim);
    char *start = settle();
    int page = PAGES - 1;

    while (page_is(start + page * PAGE, VM_PAGE_RESIDENT))
        page--;
    page -= 3;
    return EVENTS_DURING(EVENT_SWAP_IN, CHECK(pages_hold(start + page * PAGE, 4, 1 + page)));
}

static void a_pooled_page_is_reclaimed_without_a_read(void)
{
    CHECK(EVENTS_DURING(EVENT_RECLAIM, CHECK_EQUAL(reads_of_recent_victims("reclaim=on"), 0)) >= 4);
}

static void without_reclaim_it_is_read_again(void)
{
    CHECK(reads_of_recent_victims("reclaim=off") >= 4);
    CHECK_EQUAL(EVENTS_DURING(EVENT_RECLAIM, reads_of_recent_victims("reclaim=off")), 0);
}

CASES(CASE(without_buffering_a_fault_waits_for_the_write), CASE(the_pool_spares_a_fault_the_write),
      CASE(the_cleaner_spares_a_fault_the_write), CASE(a_pooled_page_is_reclaimed_without_a_read),
      CASE(without_reclaim_it_is_read_again));
