/* Working sets and load control, with the default window of 200 ms. */
#include "tests/guest/workers.h"

#define OWN_PAGES 16 /* at most: a case's text, data and stack */
#define LOAD_PID  4

#define CHECK_NEAR(got, pages) CHECK((got) >= (pages) && (got) <= (pages) + OWN_PAGES)

static void the_set_is_what_was_used_in_its_own_time(void)
{
    CONFIGURE_WATCHER("load=off");
    char *start = map_pages(60, MAP_PRIVATE);

    work_for(start, 60, 80);
    CHECK_NEAR(process_of(0).working_set, 60);
    sleep_us(2000000);
    work_for(start, 20, 80);
    CHECK_NEAR(process_of(0).working_set, 60);
    work_for(start, 20, 250);
    CHECK_NEAR(process_of(0).working_set, 20);
}

static void evicted_pages_still_count(void)
{
    CONFIGURE_WATCHER("frames=32");
    work_for(map_pages(100, MAP_PRIVATE), 100, 150);
    CHECK_NEAR(process_of(0).working_set, 100);
    CHECK(process_of(0).fault_rate > 1000);
}

static void the_sampler_and_the_policy_both_see_a_reference(void)
{
    CONFIGURE_WATCHER("load=ws");
    char *start = filled_pages(40, MAP_PRIVATE, 1);

    for (int i = 1; i < 40; i++)
        CHECK_ERROR(vmctl(VMCTL_AGE, (uintptr_t)start + i * PAGE, 0, NULL, 0), 0);
    sleep_us(200000);
    CHECK_NEAR(process_of(0).working_set, 40);
    CHECK(page_is(start, VM_PAGE_REFERENCED) && !page_is(start + PAGE, VM_PAGE_REFERENCED));
}

/* The hot pages came first, so FIFO takes them. A working set must not overrule the policy. */
static void ws_leaves_the_choice_of_victim_to_the_policy(void)
{
    CONFIGURE_WATCHER("load=ws", "policy=fifo");
    char *hot = filled_pages(40, MAP_PRIVATE, 1), *cold = filled_pages(60, MAP_PRIVATE, 2);

    work_for(hot, 40, 350);
    filled_pages(50, MAP_PRIVATE, 3);
    CHECK(!page_is(hot, VM_PAGE_RESIDENT));
    for (int i = 0; i < 60; i++)
        CHECK(page_is(cold + i * PAGE, VM_PAGE_RESIDENT));
}

/* PFF trims the cold pages from the share, so their frames are reused before FIFO is asked. */
static void pages_outside_the_window_go_first(void)
{
    CONFIGURE_WATCHER("load=pff", "policy=fifo");
    char *hot = filled_pages(40, MAP_PRIVATE, 1), *cold = filled_pages(60, MAP_PRIVATE, 2);

    work_for(hot, 40, 350);
    filled_pages(50, MAP_PRIVATE, 3);
    for (int i = 0; i < 40; i++)
        CHECK(page_is(hot + i * PAGE, VM_PAGE_RESIDENT));
    CHECK(EVENTS_DURING(EVENT_SWAP_IN, CHECK(pages_hold(cold, 60, 2))) > 0);
}

static void pff_grows_and_trims(void)
{
    CONFIGURE_WATCHER("load=pff");
    char *start = map_pages(80, MAP_PRIVATE);

    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, work_for(start, 80, 100)), 0);
    CHECK_NEAR(process_of(0).allotted, 80);
    work_for(start, 20, 600);
    CHECK_NEAR(process_of(0).allotted, 20);
}

/* Guards against an average fault rate that keeps an initialised array for several windows. */
static void pff_trims_soon_after_a_burst(void)
{
    CONFIGURE_WATCHER("load=pff", "ws.window=60ms");
    work_for(filled_pages(100, MAP_PRIVATE, 1), 20, 130);
    CHECK_NEAR(process_of(0).allotted, 20);
}

static void await_suspension(int pid)
{
    for (int tries = 0; process_of(pid).state != VM_SUSPENDED; tries++) {
        CHECK(tries < 300);
        sleep_us(10000);
    }
}

static bool latest_decision_is(const char *pattern, int pid)
{
    struct vm_decision decision;
    char text[sizeof decision.text];

    CHECK_ERROR(vmctl(VMCTL_DECISION, 0, 0, &decision, sizeof decision), 0);
    return strncmp(decision.text, text, format(text, sizeof text, pattern, pid)) == 0;
}

static void the_lowest_priority_waits_until_it_fits(void)
{
    CONFIGURE_WATCHER("load=ws", "swap.latency=1ms");
    int first = start_worker(50, 0), nicer = start_worker(50, 1), last = start_worker(50, 0);

    await_suspension(nicer);
    CHECK(latest_decision_is("suspend %d: working sets ", nicer));
    sleep_us(300000);
    CHECK(process_of(nicer).resident <= OWN_PAGES);
    CHECK_EQUAL(stats().suspended, 1);
    stop(last);
    sleep_us(100000);
    CHECK(latest_decision_is("resume %d: it fits", nicer));
    stop(first);
    stop(nicer);
}

static void leave(int number)
{
    exit(number);
}

static void signals_reach_the_suspended(void)
{
    CONFIGURE_WATCHER("load=pff", "swap.latency=1ms", "load.turn=100s");
    signal(SIGTERM, (uintptr_t)leave);
    int runner = start_worker(90, 0), pids[] = {start_worker(90, 1), start_worker(90, 1)};

    await_suspension(pids[0]);
    await_suspension(pids[1]);
    int64_t start = now_us();
    kill(pids[0], SIGINT);
    CHECK_EQUAL(ending_of(pids[0]), -SIGINT);
    kill(pids[1], SIGTERM);
    CHECK_EQUAL(ending_of(pids[1]), SIGTERM);
    CHECK(now_us() - start < 200000);
    stop(runner);
}

static void a_sleeper_gives_up_its_frames(void)
{
    CONFIGURE_WATCHER("load=ws", "swap.latency=1ms");
    int sleeper = SPAWN(work_for(map_pages(90, MAP_PRIVATE), 90, 50); sleep_for_ever());

    sleep_us(400000);
    int worker = start_worker(90, 0);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SUSPEND, sleep_us(600000)), 0);
    CHECK(process_of(worker).resident >= 90 && process_of(worker).faults <= 90 + OWN_PAGES);
    CHECK(process_of(sleeper).resident < 50);
    stop(sleeper);
    stop(worker);
}

static void a_lone_process_larger_than_memory_runs(void)
{
    static const char *const loads[] = {"load=ws", "load=pff", "load=naive"};

    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        CONFIGURE_WATCHER(loads[i], "swap.latency=1ms");
        CHECK_EQUAL(EVENTS_DURING(EVENT_SUSPEND,
                                  CHECK_SUCCEEDS(work_for(map_pages(200, MAP_PRIVATE), 200, 60))),
                    0);
    }
}

static void relay(struct gate in, struct gate out)
{
    char *start = map_pages(90, MAP_PRIVATE);

    for (int i = 0; i < 3; i++) {
        gate_open(out);
        work_for(start, 90, 20);
        gate_wait(in);
    }
}

static void partners_that_do_not_fit_together_finish(void)
{
    CONFIGURE_WATCHER("load=ws", "swap.latency=1ms", "load.turn=100s");
    struct gate there = gate_new(), back = gate_new();
    int64_t start = now_us();

    SPAWN(relay(there, back));
    SPAWN(relay(back, there));
    CHECK(EVENTS_DURING(EVENT_SUSPEND, check_children_succeed(2)) > 0);
    CHECK(now_us() - start < 5000000);
}

static void the_daemon_rests_while_all_sleep(void)
{
    CONFIGURE_WATCHER("load=ws");
    CHECK_EQUAL(strcmp(process_of(LOAD_PID).name, "load"), 0);
    CHECK(EVENTS_DURING(EVENT_STATE, sleep_us(60000000)) < 20);
}

CASES(CASE(the_set_is_what_was_used_in_its_own_time), CASE(evicted_pages_still_count),
      CASE(the_sampler_and_the_policy_both_see_a_reference),
      CASE(ws_leaves_the_choice_of_victim_to_the_policy), CASE(pages_outside_the_window_go_first),
      CASE(pff_grows_and_trims), CASE(pff_trims_soon_after_a_burst),
      CASE(the_lowest_priority_waits_until_it_fits), CASE(signals_reach_the_suspended),
      CASE(a_sleeper_gives_up_its_frames), CASE(a_lone_process_larger_than_memory_runs),
      CASE(partners_that_do_not_fit_together_finish), CASE(the_daemon_rests_while_all_sleep));
