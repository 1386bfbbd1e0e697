#include "exercises/check.h"

#define PAGES  50 /* two such processes fit in the 128 frames, and three do not */
#define SETTLE 2500000

static int workers[4];

/* This process must stay free to watch. */
static void start_workers(int count, size_t pages, int nicest)
{
    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);
    for (int i = 0; i < count; i++)
        workers[i] = start_worker(pages, i == nicest);
    sleep_us(SETTLE);
}

static bool is_suspended(int pid)
{
    return process_of(pid).state == VM_SUSPENDED;
}

static void expect_suspended(uint32_t count, const char *when)
{
    long decisions = EVENTS_DURING(EVENT_SUSPEND, sleep_us(500000));

    EXPECT(!decisions, "%s, there were %ld more suspensions in half a second.", when, decisions);
    EXPECT(stats().suspended == count, "%s, the number suspended is %u. It should be %u.", when,
           stats().suspended, count);
}

static void stop_one_that_runs(void)
{
    int *worker = workers;

    while (is_suspended(*worker))
        worker++;
    stop(*worker);
    sleep_us(SETTLE);
}

static void an_overload_is_cured(void)
{
    start_workers(4, PAGES, -1);
    expect_suspended(2, "With four steady processes of which two fit");
}

static void a_load_that_fits_is_left_alone(void)
{
    start_workers(4, 25, -1);
    EXPECT(!count_of(EVENT_SUSPEND), "A process was suspended, although all four fit.");
}

static void the_lowest_priority_leaves(void)
{
    start_workers(3, PAGES, 1);
    EXPECT(is_suspended(workers[1]), "The process of lowest priority is not suspended.");
}

static void a_process_returns_when_it_fits(void)
{
    start_workers(4, PAGES, -1);
    stop_one_that_runs();
    expect_suspended(1, "After one of four processes has ended, with room for two");
}

static void one_process_always_runs(void)
{
    start_workers(1, 150, -1);
    EXPECT(!count_of(EVENT_SUSPEND), "The only process was suspended.");

    int second = workers[1] = start_worker(150, 0);
    sleep_us(SETTLE);
    expect_suspended(1, "With two processes that are each larger than memory");
    stop(is_suspended(second) ? workers[0] : second);
    sleep_us(100000);
    expect_suspended(0, "After the one that was running has ended");
}

static void processes_take_turns(void)
{
    uint32_t total = 0, least = UINT32_MAX;

    start_workers(4, PAGES, -1);
    sleep_us(12000000 - SETTLE);
    for (int i = 0; i < 4; i++) {
        uint32_t milliseconds = (uint32_t)(process_of(workers[i]).cpu_ns / 1000000);

        total += milliseconds;
        least = MIN(least, milliseconds);
    }
    printf("In 12 s the four processes ran for %u ms, and the slowest for %u ms.\n", total, least);
    EXPECT(least >= 1800, "Each should run for 1800 ms or more.");
    EXPECT(total >= 9600, "Together they should run for 9600 ms or more.");
}

CASES(CASE(an_overload_is_cured), CASE(a_load_that_fits_is_left_alone),
      CASE(the_lowest_priority_leaves), CASE(a_process_returns_when_it_fits),
      CASE(one_process_always_runs), CASE(processes_take_turns));
