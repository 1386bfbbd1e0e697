/* Local replacement. The program that runs the cases is a process too, and gets a share. */
#include "tests/guest/workers.h"

static int start_sleeper(size_t pages, int niceness)
{
    int pid = SPAWN(nice(niceness); map_pages(pages, MAP_PRIVATE); sleep_for_ever());

    await_state(pid, VM_SLEEPING);
    return pid;
}

static void equal_shares_follow_the_processes(void)
{
    CONFIGURE_WATCHER("frames=93", "alloc=equal");
    int pids[] = {start_sleeper(1, 0), start_sleeper(50, 0), start_sleeper(500, 5)};

    for (int left = 3; left > 0; left--) {
        CHECK_EQUAL(stats().processes, left + 2);
        CHECK_EQUAL(process_of(pids[0]).allotted, 93 / (left + 2));
        CHECK_EQUAL(process_of(0).allotted, 93 / (left + 2));
        stop(pids[left - 1]);
    }
}

static void proportional_shares_follow_size_down_to_a_minimum(void)
{
    CONFIGURE_WATCHER("frames=112", "alloc=proportional");
    int one = start_sleeper(10000, 0), three = start_sleeper(30000, 0);

    CHECK_EQUAL(process_of(0).allotted, 6);
    CHECK_EQUAL(process_of(one).allotted, 25);
    CHECK_EQUAL(process_of(three).allotted, 74); /* each has a few pages besides */
    stop(one);
    stop(three);
}

static void priority_shares_follow_nice(void)
{
    CONFIGURE_WATCHER("frames=100", "alloc=priority");
    int nicer = start_sleeper(1, 3); /* whose weight is 525, to the others' 1024 */

    CHECK_EQUAL(process_of(0).allotted, 39);
    CHECK_EQUAL(process_of(nicer).allotted, 20);
    stop(nicer);
}

static long faults_beside_a_hog(void)
{
    char *own = filled_pages(12, MAP_PRIVATE, 1);
    int hog = start_worker(300, 0);
    uint64_t before = 0;

    for (int round = 0; round < 8; round++) {
        if (round == 4)
            before = process_of(0).faults;
        work_once(own, 12);
        sleep_us(100000);
    }

    long faults = (long)(process_of(0).faults - before);
    CHECK(process_of(hog).faults > 1000);
    CHECK(process_of(hog).resident <= MIN(process_of(hog).allotted, 128) + 16); /* shared text */
    stop(hog);
    return faults;
}

static void a_hog_harms_its_neighbour_only_under_global_replacement(void)
{
    CONFIGURE_WATCHER("swap.latency=200us");
    CHECK(faults_beside_a_hog() >= 12);
    set_option("alloc=equal");
    CHECK_EQUAL(faults_beside_a_hog(), 0);
    set_option("load=ws");
    CHECK_EQUAL(faults_beside_a_hog(), 0);
}

static void options_change_while_processes_page(void)
{
    static const char *const words[] = {
        "alloc=equal", "load=pff",   "policy=aging", "load=ws",  "alloc=proportional", "frames=40",
        "load=naive",  "frames=150", "alloc=global", "load=pff", "policy=clock-pro",   "load=off"};

    CONFIGURE_WATCHER("swap.latency=500us");
    char *data = filled_pages(30, MAP_PRIVATE, 7);
    int pids[] = {start_worker(70, 0), start_worker(70, 0), start_worker(70, 0)};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        set_option(words[i]);
        audit();
        sleep_us(80000);
        audit();
    }
    CHECK(pages_hold(data, 30, 7));
    CHECK_EQUAL(process_of(0).allotted, VM_NONE);
    CHECK_EQUAL(stats().suspended, 0);
    for (size_t i = 0; i < COUNT_OF(pids); i++)
        stop(pids[i]);
}

CASES(CASE(equal_shares_follow_the_processes),
      CASE(proportional_shares_follow_size_down_to_a_minimum), CASE(priority_shares_follow_nice),
      CASE(a_hog_harms_its_neighbour_only_under_global_replacement),
      CASE(options_change_while_processes_page));
