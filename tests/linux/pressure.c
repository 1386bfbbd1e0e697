/* Ordinary computation on more data than there are frames, alone and in parallel. */
#include "tests/cases/cases.h"

#define WORKERS   4
#define RUN_PAGES (DATA_PAGES / WORKERS)
#define RUN_KEYS  (RUN_PAGES * PAGE / sizeof(uint32_t))

static void sweep(uint32_t seed)
{
    char *start = map_pages(256, MAP_PRIVATE);

    for (int lap = 0; lap < 2; lap++) {
        fill_pages(start, 256, seed + lap);
        CHECK(pages_hold(start, 256, seed + lap));
    }
}

static void parallel_sweeps(void)
{
    for (int i = 0; i < WORKERS; i++)
        SPAWN(sweep(i * 1000));
    check_children_succeed(WORKERS);
}

static void shuffled_pages(void)
{
    char *start = map_pages(128, MAP_PRIVATE);
    uint32_t seeds[128];
    uint32_t spare[PAGE / 4];

    fill_pages(start, 128, 0);
    for (int i = 0; i < 128; i++)
        seeds[i] = i;
    for (int round = 0; round < 400; round++) {
        uint32_t from = random_below(128);
        uint32_t to = random_below(128);

        memcpy(spare, start + from * PAGE, PAGE);
        memcpy(start + to * PAGE, spare, PAGE);
        seeds[to] = seeds[from];
    }
    for (int i = 0; i < 128; i++)
        CHECK(pages_hold(start + i * PAGE, 1, seeds[i]));
}

static int compare_keys(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;

    return (a > b) - (a < b);
}

static void sort_on_the_stack(uint32_t *run)
{
    uint32_t copy[RUN_KEYS];

    memcpy(copy, run, sizeof copy);
    qsort(copy, RUN_KEYS, sizeof *copy, compare_keys);
    memcpy(run, copy, sizeof copy);
}

/* The keys are a permutation of 0, 1, 2..., so a merge must meet each at the head of a run. */
static void sort_in_parallel(uint32_t *keys)
{
    size_t taken[WORKERS] = {0};

    for (uint32_t i = 0; i < WORKERS * RUN_KEYS; i++)
        keys[i] = i * 40503 % (WORKERS * RUN_KEYS);
    for (int i = 0; i < WORKERS; i++)
        SPAWN(sort_on_the_stack(keys + i * RUN_KEYS));
    check_children_succeed(WORKERS);
    for (uint32_t key = 0; key < WORKERS * RUN_KEYS; key++) {
        int run = 0;

        while (taken[run] == RUN_KEYS || keys[run * RUN_KEYS + taken[run]] != key)
            CHECK(++run < WORKERS);
        taken[run]++;
    }
}

static void parallel_sort_in_shared_memory(void)
{
    sort_in_parallel((uint32_t *)map_pages(DATA_PAGES, MAP_SHARED));
}

static void parallel_sort_in_a_file(void)
{
    sort_in_parallel((uint32_t *)map_data(open_data(O_RDWR), 0, DATA_PAGES, MAP_SHARED));
}

/* A kernel that pins the whole buffer first would wait for ever. */
static void one_read_larger_than_memory(void)
{
    int fd = open_data(O_RDWR);
    char *buffer = map_pages(DATA_PAGES + 1, MAP_PRIVATE) + 100;

    CHECK_EQUAL(read(fd, buffer, DATA_PAGES * PAGE), DATA_PAGES * PAGE);
    CHECK(pages_hold(buffer, DATA_PAGES, DATA_SEED));
    fill_pages(buffer, DATA_PAGES, 1);
    CHECK_EQUAL(pwrite(fd, buffer, DATA_PAGES * PAGE, 0), DATA_PAGES * PAGE);
    for (int i = 0; i < DATA_PAGES; i++)
        CHECK(data_holds(fd, i, 1 + i));
}

static void a_pipe_between_swapped_buffers(void)
{
    struct gate channel = gate_new();
    char *buffer = map_pages(100, MAP_PRIVATE);

    SPAWN(fill_pages(buffer, 100, 1),
          CHECK_EQUAL(write(channel.ends[1], buffer, 100 * PAGE), 100 * PAGE));
    for (long done = 0; done < 100 * PAGE;) {
        long got = read(channel.ends[0], buffer + done, 100 * PAGE - done);

        CHECK(got > 0);
        done += got;
    }
    CHECK(pages_hold(buffer, 100, 1));
    check_children_succeed(1);
}

/* The instruction, its source and its destination each lie across two pages. */
static void move_across_six_pages(uint32_t value)
{
    static const unsigned char movsw_ret[] = {0x66, 0xa5, 0xc3};
    char *start = map_pages(6, MAP_PRIVATE);
    char *code = start + PAGE - 1;

    CHECK_EQUAL(mprotect(start, 2 * PAGE, READ_WRITE | PROT_EXEC), 0);
    memcpy(code, movsw_ret, sizeof movsw_ret);
    for (int round = 0; round < 10; round++, value += 257) {
        char *source = start + 3 * PAGE - 1;
        char *destination = start + 5 * PAGE - 1;

        memcpy(source, &value, 2);
        madvise(start, 6 * PAGE, MADV_PAGEOUT);
        __asm__ volatile("call *%2" : "+S"(source), "+D"(destination) : "r"(code) : "memory");
        CHECK_EQUAL(memcmp(destination - 2, &value, 2), 0);
    }
}

static void six_page_instructions_finish(void)
{
    for (int i = 0; i < 8; i++)
        SPAWN(move_across_six_pages(i + 1));
    check_children_succeed(8);
}

CASES(CASE(parallel_sweeps), CASE(shuffled_pages), CASE(parallel_sort_in_shared_memory),
      CASE(parallel_sort_in_a_file), CASE(one_read_larger_than_memory),
      CASE(a_pipe_between_swapped_buffers), CASE(six_page_instructions_finish));
