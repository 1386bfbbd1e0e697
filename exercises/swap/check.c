#include "exercises/check.h"

static void a_clean_page_is_dropped(void)
{
    char *page = map_pages(1, MAP_PRIVATE);

    peek(page);
    EXPECT(!EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)), "A clean page was written to swap.");
    EXPECT(!page_of(0, page).pte, "The PTE of a dropped page is 0x%08x, and should be 0.",
           page_of(0, page).pte);
    EXPECT(all_zero(page, PAGE), "A dropped page of zeros came back with other data.");
}

static void expect_data(const char *start, size_t pages, uint32_t seed)
{
    for (uint32_t i = 0; i < pages; i++)
        EXPECT(pages_hold(start + i * PAGE, 1, seed + i), "Page %u came back with the wrong data.",
               i);
}

static void a_dirty_page_comes_back(void)
{
    char *start = filled_pages(3, MAP_PRIVATE, 1);
    long writes = EVENTS_DURING(EVENT_SWAP_OUT, evict(start, 3));

    EXPECT(writes == 3, "Evicting 3 dirty pages was reported as %ld writes.", writes);
    EXPECT(page_is(start, VM_PAGE_SWAPPED),
           "The evicted page's PTE is 0x%08x, which names no slot.", page_of(0, start).pte);
    filled_pages(3, MAP_PRIVATE, 50); /* in the frames that they had */

    long reads = EVENTS_DURING(EVENT_SWAP_IN, expect_data(start, 3, 1));
    EXPECT(reads == 3, "Bringing 3 pages back was reported as %ld reads.", reads);
}

static void a_slot_is_kept_until_a_write(void)
{
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    evict(page, 1);
    EXPECT(!EVENTS_DURING(EVENT_SWAP_OUT, peek(page), evict(page, 1)),
           "A page that had only been read was written to swap again.");
    expect_data(page, 1, 1);
    fill_pages(page, 1, 2); /* with no fault, so only the MMU knows */
    EXPECT(EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)) == 1,
           "A page that was read back and then changed was not written to swap again.");
    expect_data(page, 1, 2);

    char *fresh = map_pages(1, MAP_PRIVATE);
    peek(fresh);
    fill_pages(fresh, 1, 3); /* the same, for a page that has no slot yet */
    evict(fresh, 1);
    expect_data(fresh, 1, 3);
}

static void more_pages_than_frames(void)
{
    char *start = map_pages(160, MAP_PRIVATE);

    for (int round = 0; round < 3; round++) {
        uint32_t seed = random_word();

        fill_pages(start, 160, seed);
        expect_data(start, 160, seed);
    }
}

static void expect_one_read(int sharing)
{
    char *page = filled_pages(1, sharing, 1);
    struct gate evicted = gate_new();
    int child = SPAWN(gate_wait(evicted), expect_data(page, 1, 1));

    evict(page, 1);
    EXPECT(!page_is(page, VM_PAGE_RESIDENT) && !(page_of(child, page).flags & VM_PAGE_RESIDENT),
           "An evicted page is still mapped in one of its two processes.");
    set_option("swap.latency=20ms");

    long reads = EVENTS_DURING(EVENT_SWAP_IN, gate_open(evicted), expect_data(page, 1, 1),
                               CHECK_EQUAL(ending_of(child), 0));
    EXPECT(reads == 1, "Two processes that faulted on one page caused %ld reads.", reads);
}

static void sharers_find_one_frame(void)
{
    load_text();
    expect_one_read(MAP_PRIVATE);
    expect_one_read(MAP_SHARED);
}

static void a_write_during_page_out_is_kept(void)
{
    char *page = filled_pages(1, MAP_SHARED, 1);

    load_text();
    set_option("swap.latency=20ms");

    int child = SPAWN(peek(page), evict(page, 1));
    await_state(child, VM_PAGING);
    fill_pages(page, 1, 2);
    CHECK_EQUAL(ending_of(child), 0);
    evict(page, 1);
    expect_data(page, 1, 2);
}

static void locked_pages_stay(void)
{
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    CHECK_EQUAL(mlock(page, PAGE), 0);
    filled_pages(100, MAP_PRIVATE, 2);
    EXPECT(page_is(page, VM_PAGE_RESIDENT), "A locked page was evicted.");
}

static void a_failed_write_loses_nothing(void)
{
    set_option("fail.write=3");
    expect_data(filled_pages(80, MAP_PRIVATE, 1), 80, 1);
}

/* There are 64 frames and 64 slots. */
static void swap_can_fill(void)
{
    char *start = filled_pages(100, MAP_PRIVATE, 1);

    expect_data(start, 100, 1);
    expect_data(start, 100, 1);
    CHECK_EQUAL(munmap(start, 100 * PAGE), 0);
    EXPECT(ENDING_OF(filled_pages(200, MAP_PRIVATE, 1)) == -SIGKILL,
           "A process that needs more than the frames and swap together was not killed.");
}

CASES(CASE(a_clean_page_is_dropped), CASE(a_dirty_page_comes_back),
      CASE(a_slot_is_kept_until_a_write), CASE(more_pages_than_frames),
      CASE(sharers_find_one_frame), CASE(a_write_during_page_out_is_kept), CASE(locked_pages_stay),
      CASE(a_failed_write_loses_nothing), CASE(swap_can_fill));
