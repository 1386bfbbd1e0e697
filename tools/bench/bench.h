/*
 * The benchmark's guest program: one static binary that runs unchanged on Faultline and on Linux.
 *
 *     bench WORKLOAD [NUMBER...]
 *
 * A workload prints one line of JSON for each sample, and exits 1 if it reads back anything but
 * what it wrote. docs/performance.md says how `faultline bench` turns samples into figures.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PAGE_SIZE  4096
#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))

struct page {
    uint32_t word[PAGE_WORDS];
};

/* Ends the program, saying what went wrong. */
_Noreturn void fail(const char *what);

static inline void require(bool condition, const char *what)
{
    if (!condition)
        fail(what);
}

/* sample.c */

/* The time-stamp counter: instructions under -icount shift=0, and the host's clock without it. */
static inline uint64_t ticks(void)
{
    return __builtin_ia32_rdtsc();
}

/* Counters are read outside the timed stretch. Transfers and idle time are the whole system's. */
void sample_begin(void);
void sample_end(uint32_t operations);

/* The bytes that Faultline's heap has handed out. */
uint32_t kernel_bytes(void);

/* pages.c */

struct page *pages_map(size_t count);
void pages_unmap(struct page *pages, size_t count);

/* Spreads words over each page that depend on its place, and sets its count of touches to 0. */
void pages_fill(struct page *pages, size_t count);

/* Adds 1 to each page's count of touches. A page that is not writable takes one write fault. */
void pages_touch(struct page *pages, size_t count);

/* Checks pages that were filled and then touched so many times. */
void pages_check(const struct page *pages, size_t count, uint32_t touches);

/* Checks pages that were never filled, and touched once. */
void pages_check_fresh(const struct page *pages, size_t count);

/* The workloads. main.c's table names the numbers that each takes. */

void run_getpid(const uint32_t *numbers);
void run_zero(const uint32_t *numbers);
void run_cow(const uint32_t *numbers);
void run_swap(const uint32_t *numbers);
void run_fork(const uint32_t *numbers);
void run_map(const uint32_t *numbers);
void run_regions(const uint32_t *numbers);
void run_clean(const uint32_t *numbers);
void run_sort(const uint32_t *numbers);
void run_matrix(const uint32_t *numbers);
void run_compress(const uint32_t *numbers);
void run_bookkeeping(const uint32_t *numbers);
void run_floor_zero(const uint32_t *numbers);
void run_floor_copy(const uint32_t *numbers);
void run_clock(const uint32_t *numbers);
