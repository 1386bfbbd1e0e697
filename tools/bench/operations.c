/* Single operations, each repeated many times in a sample. */
#include "tools/bench/bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAPS_IN_A_SAMPLE 100

static pid_t fork_or_stop(void)
{
    pid_t child = fork();

    require(child >= 0, "fork failed");
    return child;
}

static void wait_for(pid_t child)
{
    int status;

    require(waitpid(child, &status, 0) == child && status == 0, "a child failed");
}

/* Children that share our pages, and sleep until they are dismissed. */
struct sleepers {
    uint32_t count;
    int pipe;
};

/* Returns once all of them have run, so that none of their work falls into a sample. */
static struct sleepers start_sleepers(uint32_t count)
{
    int ready[2], dismissal[2];
    char byte;

    require(pipe(ready) == 0 && pipe(dismissal) == 0, "pipe failed");
    for (uint32_t i = 0; i < count; i++) {
        if (fork_or_stop() == 0) {
            close(dismissal[1]);
            close(ready[1]);
            _exit(read(dismissal[0], &byte, 1) != 0);
        }
    }
    close(dismissal[0]);
    close(ready[1]);
    require(read(ready[0], &byte, 1) == 0, "read failed");
    close(ready[0]);
    return (struct sleepers){count, dismissal[1]};
}

static void dismiss(struct sleepers sleepers)
{
    int status;

    close(sleepers.pipe);
    while (sleepers.count--)
        require(wait(&status) > 0 && status == 0, "a child failed");
}

/* Both kernels are entered by `int 0x80`. Left to itself, glibc would use sysenter on Linux. */
void run_getpid(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], calls = numbers[1], pid = getpid();

    while (samples--) {
        uint32_t sum = 0, answer;

        sample_begin();
        for (uint32_t i = calls; i; i--) {
            __asm__ volatile("int $0x80" : "=a"(answer) : "a"(SYS_getpid));
            sum += answer;
        }
        sample_end(calls);
        require(sum == pid * calls, "getpid gave a wrong answer");
    }
}

void run_zero(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1];

    while (samples--) {
        struct page *pages = pages_map(count);

        sample_begin();
        pages_touch(pages, count);
        sample_end(count);
        pages_check_fresh(pages, count);
        pages_fill(pages, count); /* so that the next sample's frames do need zeroing */
        pages_unmap(pages, count);
    }
}

/* The child writes. Its parent still has every page, so each one must be copied. */
void run_cow(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1];
    struct page *pages = pages_map(count);

    pages_fill(pages, count);
    while (samples--) {
        pid_t child = fork_or_stop();

        if (child == 0) {
            sample_begin();
            pages_touch(pages, count);
            sample_end(count);
            pages_check(pages, count, 1);
            _exit(0);
        }
        wait_for(child);
        pages_check(pages, count, 0);
    }
}

static uint32_t percent_of_swap_used(void)
{
    struct sysinfo system;

    require(sysinfo(&system) == 0 && system.totalswap, "there is no swap");
    return (uint64_t)(system.totalswap - system.freeswap) * 100 / system.totalswap;
}

/* Writes to pages that are never used again. */
static void fill_swap(uint32_t percent)
{
    enum {
        STEP = 16
    };

    while (percent_of_swap_used() < percent)
        pages_fill(pages_map(STEP), STEP);
}

/* A sample is one cycle. An untimed one comes first, and leaves the kernel in its steady state. */
void run_swap(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1], processes = numbers[2], percent = numbers[3];
    struct sleepers others = start_sleepers(processes ? processes - 1 : 0);
    struct page *pages = pages_map(count);

    pages_fill(pages, count);
    fill_swap(percent);
    pages_touch(pages, count);
    for (uint32_t i = 0; i < samples; i++) {
        sample_begin();
        pages_touch(pages, count);
        sample_end(count);
    }
    require(percent_of_swap_used() + 1 >= percent, "swap did not stay full");
    pages_check(pages, count, samples + 1);
    dismiss(others);
}

/* Each fork is a sample of its own, since the pages must be made writable and dirty in between. */
void run_fork(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1];
    struct page *pages = pages_map(count);

    pages_fill(pages, count);
    for (uint32_t i = 0; i < samples; i++) {
        pages_touch(pages, count);
        sample_begin();

        pid_t child = fork_or_stop();
        if (child == 0)
            _exit(0);
        wait_for(child);
        sample_end(1);
    }
    pages_check(pages, count, samples);
}

/* An operation is mmap, a few touches `stride` pages apart, and munmap. */
void run_map(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1], touches = numbers[2], stride = numbers[3];

    require((uint64_t)touches * stride <= count, "the touches don't fit in the mapping");
    while (samples--) {
        sample_begin();
        for (int map = 0; map < MAPS_IN_A_SAMPLE; map++) {
            struct page *pages = pages_map(count);

            for (struct page *page = pages; page < pages + touches * stride; page += stride) {
                pages_touch(page, 1);
                require(page->word[0] == 1, "a new page is not zero");
            }
            pages_unmap(pages, count);
        }
        sample_end(MAPS_IN_A_SAMPLE);
    }
}

/* An operation splits one page off a large region, touches it, and later unmaps it. */
void run_regions(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], count = numbers[1];

    while (samples--) {
        struct page *pages = pages_map(2 * count);

        sample_begin();
        for (uint32_t i = 0; i < count; i++)
            require(mprotect(&pages[2 * i], sizeof *pages, PROT_READ) == 0, "mprotect failed");
        for (uint32_t i = 0; i < count; i++)
            pages_touch(&pages[2 * i + 1], 1);
        for (uint32_t i = 0; i < count; i++)
            pages_unmap(&pages[2 * i], 2);
        sample_end(count);
    }
}

/* Reads pages of zeros, which stay clean. If swap is full, they are the only possible victims. */
void run_clean(const uint32_t *numbers)
{
    uint32_t samples = numbers[0], dirty = numbers[1], count = numbers[2];

    pages_fill(pages_map(dirty), dirty);
    while (samples--) {
        struct page *pages = pages_map(count);

        sample_begin();
        for (uint32_t i = 0; i < count; i++)
            require(*(volatile uint32_t *)pages[i].word == 0, "a new page is not zero");
        sample_end(count);
    }
}

/* Prints the size of the kernel's heap before and after so many pages become resident. */
void run_bookkeeping(const uint32_t *numbers)
{
    uint32_t count = numbers[0], before = kernel_bytes();

    pages_touch(pages_map(count), count);
    printf("{\"before\": %" PRIu32 ", \"after\": %" PRIu32 "}\n", before, kernel_bytes());
}
