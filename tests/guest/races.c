/*
 * Things that happen to a page while it is in transit. One process starts a slow transfer, and the
 * other checks that it is under way before it acts, so that no case can pass by missing its race.
 */
#include "tests/guest/vm.h"

#define SLOW "swap.latency=20ms"

static char *dirty_page(int sharing)
{
    CONFIGURE("frames=1024");
    load_text();
    return filled_pages(1, sharing, 1);
}

static char *swapped_page(int sharing)
{
    char *page = dirty_page(sharing);

    evict(page, 1);
    return page;
}

/* Runs the statements in a child, and returns its pid once it waits for the device. */
#define IN_TRANSIT(...)                                                                            \
    __extension__({                                                                                \
        set_option(SLOW);                                                                          \
        int waiting = SPAWN(__VA_ARGS__);                                                          \
        await_state(waiting, VM_PAGING);                                                           \
        waiting;                                                                                   \
    })

static int start_cleaning(const char *page)
{
    int cleaner = IN_TRANSIT(peek(page), clean(page));

    CHECK(page_is(page, VM_PAGE_BUSY));
    return cleaner;
}

/* The page has to come back from its slot, where a lost write would show. */
static void check_stored(const char *page, uint32_t seed)
{
    audit();
    evict(page, 1);
    CHECK(!page_is(page, VM_PAGE_RESIDENT));
    CHECK(pages_hold(page, 1, seed));
}

static void check_one_read(const char *page, enum event_kind read, uint32_t seed)
{
    long reads = count_of(read);
    int first = IN_TRANSIT(CHECK(pages_hold(page, 1, seed)));

    IN_TRANSIT(CHECK(pages_hold(page, 1, seed)));
    CHECK_EQUAL(process_of(first).state, VM_PAGING);
    audit();
    CHECK(pages_hold(page, 1, seed));
    check_children_succeed(2);
    CHECK_EQUAL(count_of(read) - reads, 1);
}

static void faults_on_one_page_make_one_read(void)
{
    check_one_read(swapped_page(MAP_PRIVATE), EVENT_SWAP_IN, 1);
    check_one_read(swapped_page(MAP_SHARED), EVENT_SWAP_IN, 1);
}

static void faults_on_one_file_page_make_one_read(void)
{
    CONFIGURE("frames=1024");
    char *page = map_data(open_data(O_RDWR), 0, 1, MAP_SHARED);

    load_text();
    check_stored(page, DATA_SEED);
    evict(page, 1);
    check_one_read(page, EVENT_FILE_IN, DATA_SEED);
}

static void writers_of_one_page_in_transit_get_their_own(void)
{
    char *page = swapped_page(MAP_PRIVATE);
    int first = IN_TRANSIT(fill_pages(page, 1, 2), check_stored(page, 2));

    IN_TRANSIT(fill_pages(page, 1, 3), check_stored(page, 3));
    CHECK_EQUAL(process_of(first).state, VM_PAGING);
    check_children_succeed(2);
    check_stored(page, 1);
}

static void check_written_while_cleaned(char *page)
{
    int cleaner = start_cleaning(page);

    fill_pages(page, 1, 2);
    CHECK_EQUAL(ending_of(cleaner), 0);
    check_stored(page, 2);
}

static void written_while_cleaned(void)
{
    check_written_while_cleaned(dirty_page(MAP_PRIVATE));
    check_written_while_cleaned(dirty_page(MAP_SHARED));
}

static void a_file_page_written_while_cleaned(void)
{
    CONFIGURE("frames=1024");
    char *page = map_data(open_data(O_RDWR), 0, 1, MAP_SHARED);

    load_text();
    fill_pages(page, 1, 1);
    check_written_while_cleaned(page);
}

/* The daemon does the cleaning here, so that the owner is free to drop the only mapping. */
static void unmapped_while_cleaned(void)
{
    CONFIGURE("frames=32", "swap.latency=2ms", "cleaner=on");
    char *start = filled_pages(64, MAP_PRIVATE, 1);
    int busy = 0;

    for (int tries = 0; !page_is(start + busy * PAGE, VM_PAGE_BUSY); busy = (busy + 1) % 64) {
        CHECK(++tries < 100000);
        if (busy == 63)
            sleep_us(500);
    }
    CHECK_EQUAL(munmap(start + busy * PAGE, PAGE), 0);
    audit();
    CHECK(pages_hold(filled_pages(40, MAP_PRIVATE, 500), 40, 500));
    CHECK(pages_hold(start, busy, 1));
}

static void abandoned_while_cleaned(void)
{
    for (int sharing = MAP_SHARED; sharing <= MAP_PRIVATE; sharing++) {
        char *page = dirty_page(sharing);
        uint32_t slots = stats().slots_used;
        int cleaner = start_cleaning(page);

        CHECK_EQUAL(munmap(page, PAGE), 0);
        CHECK_EQUAL(kill(cleaner, SIGKILL), 0);
        char *successor = filled_pages(1, sharing, 2);
        CHECK_EQUAL(ending_of(cleaner), -SIGKILL);
        check_stored(successor, 2);
        CHECK_EQUAL(stats().slots_used, slots + 1);
    }
}

static void forked_while_cleaned(void)
{
    char *page = dirty_page(MAP_PRIVATE);

    start_cleaning(page);
    SPAWN(CHECK(page_is(page, VM_PAGE_BUSY)), check_stored(page, 1));
    SPAWN(CHECK(page_is(page, VM_PAGE_BUSY)), fill_pages(page, 1, 2), check_stored(page, 2));
    check_children_succeed(3);
    check_stored(page, 1);
}

static void touched_while_evicted(void)
{
    for (int sharing = MAP_SHARED; sharing <= MAP_PRIVATE; sharing++) {
        char *page = dirty_page(sharing);
        int evictor = IN_TRANSIT(peek(page), evict(page, 1));

        CHECK(pages_hold(page, 1, 1));
        fill_pages(page, 1, 2);
        CHECK_EQUAL(ending_of(evictor), 0);
        check_stored(page, 2);
    }
}

static void killed_while_reading(void)
{
    char *page = swapped_page(MAP_PRIVATE);
    int reader = IN_TRANSIT(peek(page), sleep_for_ever());
    int other = IN_TRANSIT(CHECK(pages_hold(page, 1, 1)));

    CHECK_EQUAL(process_of(reader).state, VM_PAGING);
    CHECK_EQUAL(kill(reader, SIGKILL), 0);
    CHECK_EQUAL(ending_of(reader), -SIGKILL);
    CHECK_EQUAL(ending_of(other), 0);
    check_stored(page, 1);
}

/* The frame must not be handed out while the device is still to fill it. */
static void the_only_owner_is_killed_while_reading(void)
{
    char *page = swapped_page(MAP_PRIVATE);
    int reader = IN_TRANSIT(peek(page), sleep_for_ever());

    CHECK_EQUAL(munmap(page, PAGE), 0);
    CHECK_EQUAL(kill(reader, SIGKILL), 0);
    sleep_us(1000);
    char *fresh = filled_pages(8, MAP_PRIVATE, 7);
    CHECK_EQUAL(ending_of(reader), -SIGKILL);
    sleep_us(30000);
    CHECK(pages_hold(fresh, 8, 7));
    audit();
}

/* With more processes than frames, some wait for a frame rather than for the device. */
static void killed_while_every_frame_is_busy(void)
{
    int children[24];

    CONFIGURE("frames=16", "swap.latency=1ms");
    for (int i = 0; i < 24; i++)
        children[i] =
            SPAWN(for (char *start = map_pages(20, MAP_PRIVATE);;) fill_pages(start, 20, i));
    for (int i = 0; i < 24; i++) {
        await_state(children[i], VM_PAGING);
        CHECK_EQUAL(kill(children[i], SIGKILL), 0);
    }
    for (int i = 0; i < 24; i++)
        CHECK_EQUAL(ending_of(children[i]), -SIGKILL);
    audit();
}

static void options_change_during_a_transfer(void)
{
    CONFIGURE("frames=1024");
    filled_pages(100, MAP_PRIVATE, 50); /* so that the page gets a frame that is about to go */
    char *page = dirty_page(MAP_SHARED);
    int cleaner = start_cleaning(page);

    set_options((const char *const[]){"policy=fifo", "swap.latency=0", "frames=16", NULL});
    CHECK_EQUAL(ending_of(cleaner), 0);
    check_stored(page, 1);
}

CASES(CASE(faults_on_one_page_make_one_read), CASE(faults_on_one_file_page_make_one_read),
      CASE(writers_of_one_page_in_transit_get_their_own), CASE(written_while_cleaned),
      CASE(a_file_page_written_while_cleaned), CASE(unmapped_while_cleaned),
      CASE(abandoned_while_cleaned), CASE(forked_while_cleaned), CASE(touched_while_evicted),
      CASE(killed_while_reading), CASE(the_only_owner_is_killed_while_reading),
      CASE(killed_while_every_frame_is_busy), CASE(options_change_during_a_transfer));
