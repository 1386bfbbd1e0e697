/* One process, or one kind of page, must not make an unrelated one pay. */
#include "tests/guest/workers.h"

#define FUTEX_WAKE_ALL 0x7fffffff

/* Guards against `read` leaving its pages in the pool, where the next fault reuses them. */
static void pages_that_read_uses_stay_in_memory(void)
{
    CONFIGURE_WATCHER("load=ws");
    struct gate full = gate_new();
    int fd = open_data(O_RDONLY);
    int idle = SPAWN(filled_pages(140, MAP_PRIVATE, 1), gate_open(full), sleep_for_ever());

    gate_wait(full);
    CHECK(data_holds(fd, 0, DATA_SEED));
    for (int pass = 0; pass < 2; pass++) {
        uint64_t before = process_of(0).page_ins;

        for (int i = 0; i < 400; i++)
            CHECK(data_holds(fd, 1 + i % 8, DATA_SEED + 1 + i % 8));
        CHECK(process_of(0).page_ins - before <= (pass ? 0 : 8 + 2));
    }
    stop(idle);
}

/* The process that asked for the page gets no CPU here, so only the interrupt can end the read. */
static void a_low_priority_process_does_not_hold_up_a_transfer(void)
{
    CONFIGURE_WATCHER("swap.latency=5ms");
    char *page = filled_pages(1, MAP_SHARED, 1);
    int hog = start_worker(1, 0);

    load_text();
    evict(page, 1);
    long reads = count_of(EVENT_SWAP_IN);
    int slow = SPAWN(nice(19); work_for(page + PAGE, 0, 2); peek(page));
    while (count_of(EVENT_SWAP_IN) == reads)
        sleep_us(1000);
    uint64_t ran = process_of(slow).cpu_ns;
    CHECK(pages_hold(page, 1, 1));
    CHECK_EQUAL(process_of(slow).cpu_ns, ran);
    stop(hog);
    CHECK_EQUAL(ending_of(slow), 0);
}

static long futex(uint32_t *word, int operation, uint32_t value)
{
    return syscall(SYS_futex, word, operation, value, NULL);
}

static void a_futex_wakes_only_the_waiters_of_its_word(void)
{
    CONFIGURE("frames=128");
    uint32_t *words = (uint32_t *)map_pages(1, MAP_SHARED);
    int waiters[4];

    for (int i = 0; i < 4; i++) {
        waiters[i] = SPAWN(CHECK_EQUAL(futex(words + (i > 0), FUTEX_WAIT, 0), 0));
        await_state(waiters[i], VM_SLEEPING);
    }
    CHECK_EQUAL(futex(words + 2, FUTEX_WAKE, FUTEX_WAKE_ALL), 0);
    CHECK_EQUAL(futex(words + 1, FUTEX_WAKE, 1), 1);
    CHECK_EQUAL(ending_of(waiters[1]), 0);
    CHECK_EQUAL(futex(words + 1, FUTEX_WAKE, FUTEX_WAKE_ALL), 2);
    check_children_succeed(2);
    CHECK_EQUAL(process_of(waiters[0]).state, VM_SLEEPING);
    CHECK_EQUAL(futex(words, FUTEX_WAKE, 1), 1);
    CHECK_EQUAL(ending_of(waiters[0]), 0);
}

static __attribute__((noinline)) void use_deep_stack(void)
{
    char array[80 * PAGE];

    for (int i = 80; i--;)
        poke(array + i * PAGE, 1);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, sweep(array, 80)), 0);
}

static void a_proportional_share_follows_the_stack(void)
{
    CONFIGURE_WATCHER("alloc=proportional");
    int other = SPAWN(sleep_for_ever());
    uint32_t before = process_of(0).allotted;

    CHECK(before < 80);
    use_deep_stack();
    CHECK(process_of(0).allotted > 80);
    stop(other);
}

static void a_locked_page_moves_out_of_a_frame_that_goes(void)
{
    CONFIGURE_WATCHER("frames=512");
    char *start = filled_pages(400, MAP_PRIVATE, 1), *last = start + 399 * PAGE;

    CHECK_ERROR(mlock(last, PAGE), 0);
    CHECK(page_of(0, last).frame >= 64);
    set_option("frames=64");
    CHECK(page_is(last, VM_PAGE_RESIDENT) && page_of(0, last).frame < 64);
    CHECK(pages_hold(start, 400, 1));
    audit();
}

CASES(CASE(pages_that_read_uses_stay_in_memory),
      CASE(a_low_priority_process_does_not_hold_up_a_transfer),
      CASE(a_futex_wakes_only_the_waiters_of_its_word),
      CASE(a_proportional_share_follows_the_stack),
      CASE(a_locked_page_moves_out_of_a_frame_that_goes));
