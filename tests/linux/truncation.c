/* Files that shrink and grow while they are mapped. */
#include "tests/linux/scratch.h"

#include <sched.h>
#include <setjmp.h>

static void cut_pages_leave_every_mapping(void)
{
    int fd = file_of_pages(8, 1);
    char *shared = map_data(fd, 0, 8, MAP_SHARED), *private = map_data(fd, 0, 8, MAP_PRIVATE);
    struct gate touched = gate_new(), cut = gate_new();

    fill_pages(private + 5 * PAGE, 2, 50);
    madvise(private + 6 * PAGE, PAGE, MADV_PAGEOUT);
    int child =
        SPAWN(peek(shared + 4 * PAGE), gate_open(touched), gate_wait(cut), peek(shared + 4 * PAGE));
    gate_wait(touched);
    CHECK(pages_hold(shared, 8, 1) && pages_hold(private, 5, 1));
    CHECK_EQUAL(ftruncate(fd, 4 * PAGE), 0);
    gate_open(cut);
    CHECK_EQUAL(ending_of(child), -SIGBUS);
    for (int page = 4; page < 8; page++) {
        CHECK_KILLED(SIGBUS, poke(shared + page * PAGE, 1));
        CHECK_KILLED(SIGBUS, peek(private + page * PAGE));
    }
    CHECK(pages_hold(shared, 4, 1) && pages_hold(private, 4, 1));
}

static void check_regrowth(int fd, size_t pages, off_t kept)
{
    char *shared = map_data(fd, 0, pages, MAP_SHARED);
    char *private = map_data(fd, 0, pages, MAP_PRIVATE);
    const off_t size = (off_t)pages * PAGE;

    fill_pages(shared, pages, 1);
    fill_pages(private + size - PAGE, 1, 99);
    char last = shared[kept - 1];
    crowd_out();
    CHECK_EQUAL(ftruncate(fd, kept), 0);
    CHECK(all_zero(shared + kept, -kept & (PAGE - 1)));
    CHECK_EQUAL(ftruncate(fd, size), 0);
    crowd_out();
    CHECK(file_is_zero(fd, kept, size) && all_zero(shared + kept, size - kept));
    CHECK(all_zero(private + kept, size - kept));
    CHECK(pages_hold(shared, kept / PAGE, 1) && shared[kept - 1] == last);
}

static void a_regrown_file_reads_zeros(void)
{
    check_regrowth(file_of_pages(8, 1), 8, 2 * PAGE + 100);
    check_regrowth(file_of_pages(8, 1), 8, 2 * PAGE);
}

static void a_mapping_sees_the_file_grow(void)
{
    int fd = file_of_pages(0, 0);
    char *start = map_data(fd, 0, 2000, MAP_SHARED);

    CHECK_KILLED(SIGBUS, peek(start));
    write_pages(fd, 0, 3, 1);
    CHECK(pages_hold(start, 3, 1));
    CHECK_EQUAL(ftruncate(fd, 2000 * PAGE), 0);
    fill_pages(start + 1999 * PAGE, 1, 9);
    CHECK(pages_hold(start, 3, 1) && data_holds(fd, 1999, 9));
}

/* On Faultline the data file comes from a boot module, and starts with its pages on the ramdisk. */
static void a_given_file_grows_and_shrinks(void)
{
    int fd = open_data(O_RDWR);

    write_pages(fd, DATA_PAGES, 8, DATA_SEED + DATA_PAGES);
    crowd_out();
    CHECK(file_holds_pages(fd, 0, DATA_PAGES + 8, DATA_SEED));
    check_regrowth(fd, DATA_PAGES + 8, 40 * PAGE + 7);
    check_regrowth(fd, DATA_PAGES, 20 * PAGE);
    CHECK_EQUAL(status_of(open(DATA_FILE, O_RDWR | O_TRUNC)).st_size, 0);
    CHECK(ftruncate(fd, DATA_PAGES * PAGE) == 0 && file_is_zero(fd, 0, DATA_PAGES * PAGE));
}

static void locked_pages_are_cut_too(void)
{
    int fd = file_of_pages(2, 1);
    char *start = map_data(fd, 0, 2, MAP_SHARED);

    CHECK_EQUAL(mlock(start, 2 * PAGE), 0);
    CHECK_EQUAL(ftruncate(fd, 0), 0);
    CHECK_ERROR(write(gate_new().ends[1], start, 1), EFAULT);
    CHECK(ftruncate(fd, PAGE) == 0 && all_zero(start, PAGE));
}

static void truncate_checks_its_arguments(void)
{
    enter_scratch();
    int fd = create("file", "12345");

    CHECK_ERROR(ftruncate(fd, -1), EINVAL);
    CHECK_ERROR(ftruncate(open("file", O_RDONLY), 0), EINVAL);
    CHECK_ERROR(ftruncate(gate_new().ends[1], 0), EINVAL);
    CHECK_ERROR(truncate(".", 0), EISDIR);
    CHECK_ERROR(truncate("missing", 0), ENOENT);
    CHECK(truncate("file", 2) == 0 && holds_text("file", "12"));
    CHECK_EQUAL(lseek(fd, 0, SEEK_CUR), 5);
}

/*
 * Readers page the file in and out while it is cut and refilled. Each page is filled with the
 * number of the round, so a page that is older than the latest cut gives itself away.
 */

#define RACE_PAGES  24
#define RACE_ROUNDS 12

static sigjmp_buf beyond_the_end;

static void on_bus_error(int signal)
{
    siglongjmp(beyond_the_end, signal);
}

static void read_for_ever(int fd, int sharing, const volatile char *round)
{
    volatile char *start = map_data(fd, 0, RACE_PAGES, sharing);

    signal(SIGBUS, on_bus_error);
    sigsetjmp(beyond_the_end, true);
    for (;;) {
        sched_yield();

        volatile char *page = start + random_below(RACE_PAGES) * PAGE;
        char earliest = *round, got = page[0];
        CHECK(got == 0 || got >= earliest);
        page[1] = 1;
        if (random_below(2))
            madvise((char *)page, PAGE, MADV_PAGEOUT);
    }
}

static void truncation_races_with_faults(void)
{
    int fd = file_of_pages(0, 0), readers[3];
    char *round = map_pages(1, MAP_SHARED), page[PAGE];

    for (int i = 0; i < 3; i++)
        readers[i] = SPAWN(random_seed(i), read_for_ever(fd, i ? MAP_SHARED : MAP_PRIVATE, round));
    for (char next = 1; next <= RACE_ROUNDS; next++) {
        CHECK_EQUAL(ftruncate(fd, 0), 0);
        poke(round, next);
        for (int i = 0; i < RACE_PAGES; i++)
            CHECK_EQUAL(pwrite(fd, memset(page, next, PAGE), PAGE, i * PAGE), PAGE);
        sleep_us(1000);
    }
    for (int i = 0; i < 3; i++)
        CHECK(kill(readers[i], SIGKILL) == 0 && ending_of(readers[i]) == -SIGKILL);
}

CASES(CASE(cut_pages_leave_every_mapping), CASE(a_regrown_file_reads_zeros),
      CASE(a_mapping_sees_the_file_grow), CASE(a_given_file_grows_and_shrinks),
      CASE(locked_pages_are_cut_too), CASE(truncate_checks_its_arguments),
      CASE(truncation_races_with_faults));
