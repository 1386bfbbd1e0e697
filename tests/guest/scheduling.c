/* Priorities and sleep, in virtual time. */
#include "tests/guest/vm.h"

static int start_spinner(int niceness)
{
    return SPAWN(nice(niceness); for (;;) __asm__ volatile(""));
}

static long stop_spinner(int pid)
{
    long microseconds = (long)(process_of(pid).cpu_ns / 1000);

    CHECK_EQUAL(kill(pid, SIGKILL), 0);
    CHECK_EQUAL(ending_of(pid), -SIGKILL);
    return microseconds;
}

static void equals_share_the_cpu(void)
{
    int spinners[] = {start_spinner(0), start_spinner(0)};

    sleep_us(500000);
    for (int i = 0; i < 2; i++)
        CHECK(stop_spinner(spinners[i]) > 200000);
}

static void a_nice_process_gets_less(void)
{
    int nicer = start_spinner(10);
    int normal = start_spinner(0);

    sleep_us(500000);
    CHECK_EQUAL(process_of(nicer).nice, 10);
    long little = stop_spinner(nicer);
    CHECK(stop_spinner(normal) > 3 * little);
}

static void sleep_is_punctual_and_idle(void)
{
    load_text();
    for (long duration = 300; duration <= 300000; duration *= 10) {
        uint64_t idle = stats().idle_ns;
        int64_t start = now_us();

        sleep_us(duration);
        int64_t slept = now_us() - start;
        CHECK(slept >= duration && slept < duration + 1000);
        CHECK((stats().idle_ns - idle) / 1000 > (uint64_t)duration / 2);
    }
}

static void sleepers_wake_in_order(void)
{
    static const int turns[] = {3, 1, 4, 2};

    for (int i = 0; i < 4; i++)
        SPAWN(sleep_us(turns[i] * 50000L), exit(turns[i]));
    for (int turn = 1; turn <= 4; turn++)
        CHECK_EQUAL(ending_of(-1), turn);
}

CASES(CASE(equals_share_the_cpu), CASE(a_nice_process_gets_less), CASE(sleep_is_punctual_and_idle),
      CASE(sleepers_wake_in_order));
