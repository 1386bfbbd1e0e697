#include "exercises/check.h"

#define FILLER 80

extern char program_start[], program_end[]; /* user/program.ld */

static void lock_own_pages(void)
{
    CHECK_EQUAL(mlock(program_start, (size_t)(program_end - program_start)), 0);
    CHECK_EQUAL(mlock((char *)__builtin_frame_address(0) - 1024, 1024), 0);
}

/*
 * Runs `use` here and in a child at the same moment. Memory is full of dirty pages by then, so each
 * fault must first write a victim. The programs' own pages are locked, so that no other fault
 * waits.
 */
static void race(void (*use)(char *page, int who), char *page)
{
    struct gate ready = gate_new(), go = gate_new(), done = gate_new();
    int child = fork();
    int who = !child;

    CHECK(child >= 0);
    lock_own_pages();
    if (child) {
        gate_wait(ready);
        filled_pages(FILLER, MAP_PRIVATE, 1);
        gate_open(go);
    } else {
        gate_open(ready);
        gate_wait(go);
    }
    use(page, who);
    if (!child) {
        gate_open(done);
        sleep_for_ever();
    }
    gate_wait(done);
    EXPECT(page_of(0, page).frame == page_of(child, page).frame,
           "The page at %p is in frame %d for the parent, and in frame %d for the child.", page,
           (int)page_of(0, page).frame, (int)page_of(child, page).frame);
    stop(child);
}

static void write_own_byte(char *page, int who)
{
    poke(page + who, 1);
}

static void both_writes_are_seen(void)
{
    char *page = map_pages(1, MAP_SHARED);

    race(write_own_byte, page);
    EXPECT(peek(page) && peek(page + 1), "One of the two writes is lost.");
}

static void read_it(char *page, int who)
{
    EXPECT(pages_hold(page, 1, 7), "The %s read the wrong data.", who ? "child" : "parent");
}

static void one_read_serves_both(void)
{
    char *page = filled_pages(1, MAP_PRIVATE, 7);

    evict(page, 1);
    race(read_it, page);
}

static void others_run_during_a_write(void)
{
    int child = SPAWN(lock_own_pages(); for (;;) compute());

    filled_pages(FILLER, MAP_PRIVATE, 1);
    EXPECT(process_of(child).cpu_ns > process_of(0).cpu_ns * 2,
           "A process that only computes did not get the CPU while another waited for swap.");
}

CASES(CASE(both_writes_are_seen), CASE(one_read_serves_both), CASE(others_run_during_a_write));
