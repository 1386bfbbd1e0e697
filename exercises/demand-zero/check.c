#include "exercises/check.h"

#define PAGES 40

static volatile uint32_t data[] = {11, 22, 33};

/* This is the program's first variable without a value, so it starts where the data ends. */
static char bss[2 * PAGE];

static void a_program_starts(void)
{
    EXPECT(data[0] == 11 && data[2] == 33, "The program's data has been overwritten.");
    poke(map_pages(1, MAP_PRIVATE), 1);
}

static void expect_zeros(const char *start, size_t size, const char *what)
{
    for (size_t i = 0; i < size; i++)
        EXPECT(!peek(start + i), "Byte %u of a page of %s is 0x%02x, and should be 0.",
               (unsigned)((uintptr_t)(start + i) % PAGE), what, (uint8_t)peek(start + i));
}

static void leave_data_in_free_frames(void)
{
    CHECK_EQUAL(munmap(filled_pages(PAGES, MAP_PRIVATE, random_word()), PAGES * PAGE), 0);
}

static void a_used_frame_shows_nothing(void)
{
    leave_data_in_free_frames();
    expect_zeros(map_pages(4, MAP_PRIVATE), 4 * PAGE, "new private memory");
    expect_zeros(map_pages(4, MAP_SHARED), 4 * PAGE, "new shared memory");

    char *written = map_pages(1, MAP_PRIVATE);
    poke(written, 1);
    expect_zeros(written + 1, PAGE - 1, "new memory whose first use was a write");
}

static void the_bss_starts_as_zeros(void)
{
    expect_zeros(bss, sizeof bss, "the bss");
    a_program_starts();
}

static void each_page_is_counted(void)
{
    char *start = map_pages(PAGES, MAP_PRIVATE);
    long fills = EVENTS_DURING(EVENT_ZERO, sweep(start, PAGES));

    EXPECT(fills == PAGES, "%d new pages were counted as %ld zero fills.", PAGES, fills);
}

CASES(CASE(a_program_starts), CASE(a_used_frame_shows_nothing), CASE(the_bss_starts_as_zeros),
      CASE(each_page_is_counted));
