/* The helpers that cases.h declares. */
#include "tests/cases/cases.h"

#define PAGE_WORDS (PAGE / sizeof(uint32_t))

int ending_of(int pid)
{
    int status;

    CHECK(wait4(pid, &status, 0, NULL) > 0);
    return status & 0x7f ? -(status & 0x7f) : status >> 8;
}

void check_children_succeed(int count)
{
    while (count--)
        CHECK_EQUAL(ending_of(-1), 0);
}

void sleep_for_ever(void)
{
    for (;;)
        sleep_us(1000000000);
}

void sleep_us(long microseconds)
{
    struct timespec time = {microseconds / 1000000, microseconds % 1000000 * 1000};

    CHECK_EQUAL(syscall(SYS_nanosleep, &time, NULL), 0);
}

int64_t now_us(void)
{
    struct timespec time;

    CHECK_EQUAL(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &time), 0);
    return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

struct gate gate_new(void)
{
    struct gate gate;

    CHECK_EQUAL(pipe(gate.ends), 0);
    return gate;
}

void gate_open(struct gate gate)
{
    char token = 0;

    CHECK_EQUAL(write(gate.ends[1], &token, 1), 1);
}

void gate_wait(struct gate gate)
{
    char token;

    CHECK_EQUAL(read(gate.ends[0], &token, 1), 1);
}

char *map_pages(size_t pages, int sharing)
{
    char *start = mmap(NULL, pages * PAGE, READ_WRITE, sharing | MAP_ANONYMOUS, -1, 0);

    CHECK_ERROR(start, 0);
    return start;
}

char *map_before_hole(size_t pages)
{
    char *start = map_pages(pages + 1, MAP_PRIVATE);

    CHECK_EQUAL(munmap(start + pages * PAGE, PAGE), 0);
    return start;
}

static uint32_t pattern(uint32_t seed, size_t word)
{
    return (seed * PAGE_WORDS + word + 1) * 2654435761U;
}

void fill_pages(void *start, size_t pages, uint32_t seed)
{
    uint32_t *words = start;

    for (size_t i = 0; i < pages * PAGE_WORDS; i++)
        words[i] = pattern(seed, i);
}

bool pages_hold(const void *start, size_t pages, uint32_t seed)
{
    const uint32_t *words = start;

    for (size_t i = 0; i < pages * PAGE_WORDS; i++)
        if (words[i] != pattern(seed, i))
            return false;
    return true;
}

bool all_zero(const void *start, size_t size)
{
    const char *bytes = start;

    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

int open_data(int flags)
{
    uint32_t page[PAGE_WORDS];
    int fd = open(DATA_FILE, O_WRONLY);

    CHECK(fd >= 0);
    for (int i = 0; i < DATA_PAGES; i++) {
        fill_pages(page, 1, DATA_SEED + i);
        CHECK_EQUAL(write(fd, page, PAGE), PAGE);
    }
    CHECK_EQUAL(close(fd), 0);
    fd = open(DATA_FILE, flags);
    CHECK(fd >= 0);
    return fd;
}

char *map_data(int fd, size_t first_page, size_t pages, int sharing)
{
    char *start = mmap(NULL, pages * PAGE, READ_WRITE, sharing, fd, (long)first_page * PAGE);

    CHECK_ERROR(start, 0);
    return start;
}

bool data_holds(int fd, size_t page, uint32_t seed)
{
    uint32_t words[PAGE_WORDS];

    CHECK_EQUAL(syscall(SYS_pread64, fd, words, PAGE, page * PAGE, 0), PAGE);
    return pages_hold(words, 1, seed);
}

char peek(const void *address)
{
    return *(const volatile char *)address;
}

void poke(void *address, char value)
{
    *(volatile char *)address = value;
}

/* Marsaglia's xorshift, whose state must not be 0. */
static uint32_t random_state = 1;

void random_seed(uint32_t seed)
{
    random_state = pattern(0, seed) | 1;
}

uint32_t random_word(void)
{
    random_state ^= random_state << 13;
    random_state ^= random_state >> 17;
    random_state ^= random_state << 5;
    return random_state;
}

uint32_t random_below(uint32_t limit)
{
    return (uint32_t)((uint64_t)random_word() * limit >> 32);
}
