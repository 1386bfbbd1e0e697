#include "exercises/check.h"

#define PAGES 20

static void a_private_file_page_is_copied(void)
{
    int file = (int)syscall(SYS_open, "data", O_CREAT | O_RDWR, 0644);

    CHECK_EQUAL(write(file, filled_pages(1, MAP_PRIVATE, 1), PAGE), PAGE);

    char *page = map_data(file, 0, 1, MAP_PRIVATE), first = peek(page);
    long copies = EVENTS_DURING(EVENT_COPY, poke(page, (char)~first));
    EXPECT(data_holds(file, 0, 1), "A write to a private mapping changed the file.");
    poke(page, first);
    EXPECT(pages_hold(page, 1, 1), "The copy of a page differs from the page.");
    EXPECT(copies == 1, "One copy was reported as %ld events.", copies);
}

static void fork_copies_nothing(void)
{
    char *start = filled_pages(PAGES, MAP_PRIVATE, 1);
    struct gate has_read = gate_new();
    int child = SPAWN(sweep(start, PAGES), gate_open(has_read), sleep_for_ever());

    gate_wait(has_read);
    for (int i = 0; i < PAGES; i++)
        EXPECT(page_of(child, start + i * PAGE).frame == page_of(0, start + i * PAGE).frame,
               "The child only read page %d, but it does not use its parent's frame.", i);
}

/* One of the two writes new data. Then the other must still find the old. */
static void expect_private(char *start, bool parent_writes)
{
    struct gate written = gate_new();
    int child = fork();

    CHECK(child >= 0);
    if (parent_writes == (child != 0)) {
        sweep(start, PAGES); /* so that each page is mapped before it is written */
        fill_pages(start, PAGES, 50);
        gate_open(written);
        EXPECT(pages_hold(start, PAGES, 50), "A process does not see its own writes.");
    } else {
        gate_wait(written);
        EXPECT(pages_hold(start, PAGES, 1), "The %s does not see the data from before the fork.",
               child ? "parent" : "child");
    }
    if (!child)
        exit(0);
    EXPECT(ending_of(child) == 0, "The child failed.");
}

static void writes_are_private(void)
{
    expect_private(filled_pages(PAGES, MAP_PRIVATE, 1), true);
    expect_private(filled_pages(PAGES, MAP_PRIVATE, 1), false);
}

static void expect_no_copies(char *start, const char *when)
{
    count_of(EVENT_COPY); /* so that the stack is written to first */

    long copies = EVENTS_DURING(EVENT_COPY, fill_pages(start, PAGES, 2));
    EXPECT(!copies, "%ld pages were copied %s.", copies, when);
}

static void the_last_user_keeps_the_frame(void)
{
    char *start = filled_pages(PAGES, MAP_PRIVATE, 1);

    CHECK_SUCCEEDS(sweep(start, PAGES));
    expect_no_copies(start, "although the child had ended");
    evict(start, PAGES);
    expect_no_copies(start, "as they came back from swap, although no other process has them");

    long faults = EVENTS_DURING(EVENT_FAULT, evict(start, PAGES), fill_pages(start, PAGES, 3));
    EXPECT(faults < 2 * PAGES, "Each write to a page in swap took more than one fault.");
}

static void shared_memory_stays_shared(void)
{
    char *start = filled_pages(PAGES, MAP_SHARED, 1);

    CHECK_SUCCEEDS(fill_pages(start, PAGES, 2));
    EXPECT(pages_hold(start, PAGES, 2), "The parent does not see the child's writes.");
}

static void swapped_pages_are_shared_too(void)
{
    for (int parent_writes = 0; parent_writes < 2; parent_writes++) {
        char *start = filled_pages(PAGES, MAP_PRIVATE, 1);

        evict(start, PAGES);
        expect_private(start, parent_writes);
    }
}

static void fork_can_fail(void)
{
    char *start = filled_pages(PAGES, MAP_PRIVATE, 1), option[32];
    int child = -1;

    for (int period = 1; child < 0; period++) {
        EXPECT(period < 100, "fork never succeeds.");
        fill_pages(start, PAGES, 1);
        format(option, sizeof option, "fail.alloc=%d", period);
        set_option(option);
        child = fork();
        set_option("fail.alloc=0");
        EXPECT(pages_hold(start, PAGES, 1), "A process has lost its data.");
    }
    if (!child)
        exit(0);
    EXPECT(ending_of(child) == 0, "fork succeeded, but the child did not get all the pages.");
}

CASES(CASE(a_private_file_page_is_copied), CASE(fork_copies_nothing), CASE(writes_are_private),
      CASE(the_last_user_keeps_the_frame), CASE(shared_memory_stays_shared),
      CASE(swapped_pages_are_shared_too), CASE(fork_can_fail));
