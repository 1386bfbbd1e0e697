#include "exercises/check.h"

static void add_one(char *counter)
{
    poke(counter, (char)(peek(counter) + 1));
}

static void expect_after_eviction(const char *counter, char value, const char *what)
{
    CHECK_EQUAL(peek(counter), value);
    evict(counter, 1);
    EXPECT(peek(counter) == value, "%s, the counter at %p was %d. After an eviction it is %d.",
           what, counter, value, peek(counter));
}

static void the_child_s_write_survives(void)
{
    char *counter = map_pages(1, MAP_SHARED);

    CHECK_SUCCEEDS(add_one(counter));
    expect_after_eviction(counter, 1, "When the child had ended");
}

static void every_way_to_lose_it_is_closed(void)
{
    char *counter = map_pages(1, MAP_SHARED);
    struct gate gate = gate_new();

    CHECK_SUCCEEDS(add_one(counter), munmap(counter, PAGE));
    expect_after_eviction(counter, 1, "When the child had unmapped it");

    counter = map_pages(1, MAP_PRIVATE);
    add_one(counter);

    int child = SPAWN(gate_wait(gate), expect_after_eviction(counter, 1, "In the child"));
    add_one(counter);
    gate_open(gate);
    EXPECT(ending_of(child) == 0, "That was after its parent had made its own copy of the page.");
}

static void clean_pages_are_not_written(void)
{
    char *start = filled_pages(10, MAP_SHARED, 1);

    evict(start, 10);
    CHECK_SUCCEEDS(sweep(start, 10));

    long writes = EVENTS_DURING(EVENT_SWAP_OUT, sweep(start, 10), evict(start, 10));
    EXPECT(!writes, "%ld pages that had not changed were written to swap again.", writes);
}

CASES(CASE(the_child_s_write_survives), CASE(every_way_to_lose_it_is_closed),
      CASE(clean_pages_are_not_written));
