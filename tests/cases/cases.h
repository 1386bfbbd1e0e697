/*
 * What the test programs share. A program defines `cases`, and cases.c supplies main():
 *
 *     NAME --list                    prints the names of the cases
 *     NAME [--seed N] [CASE...]      runs those cases, or all, each in a process of its own
 *
 * It prints "ok CASE" or "FAIL CASE" for each, and exits 0 if all passed. The same source is built
 * against glibc for tests/linux, and against our own library for tests/guest.
 */
#pragma once

#if __STDC_HOSTED__
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define error_of(result) ((long)(result) == -1 ? errno : 0)
#else
#include "lib/string.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define error_of(result) (-mmap_error((void *)(result)))
#endif

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PAGE       4096
#define MIB        (1024 * 1024)
#define READ_WRITE (PROT_READ | PROT_WRITE)

/* Whoever runs a program puts this file in the working folder. Its contents don't matter. */
#define DATA_FILE  "data"
#define DATA_PAGES 64
#define DATA_SEED  1000

struct test_case {
    const char *name;
    void (*run)(void);
};

/* clang-format off */
#define CASE(function) {#function, function}
#define CASES(...)     const struct test_case cases[] = {__VA_ARGS__, {NULL, NULL}}
/* clang-format on */

extern const struct test_case cases[];
extern const char *program_path;

/* Checks. One that fails says so on standard error and ends the process with this status. */

#define CHECK_FAILED 99

#define CHECK(condition)      CHECK_EQUAL(!!(condition), true)
#define CHECK_EQUAL(got, due) check_equal((long)(got), (long)(due), #got, __FILE__, __LINE__)
#define CHECK_ERROR(call, number)                                                                  \
    check_equal(error_of(call), number, "errno of " #call, __FILE__, __LINE__)

_Noreturn void check_failed(long got, long due, const char *what, const char *file, int line);

static inline void check_equal(long got, long due, const char *what, const char *file, int line)
{
    if (got != due)
        check_failed(got, due, what, file, line);
}

/* Processes */

/* Runs the statements in a child, which then exits 0. The value is the child's pid. */
#define SPAWN(...)                                                                                 \
    __extension__({                                                                                \
        int spawned = fork();                                                                      \
        CHECK(spawned >= 0);                                                                       \
        if (spawned == 0) {                                                                        \
            __VA_ARGS__;                                                                           \
            exit(0);                                                                               \
        }                                                                                          \
        spawned;                                                                                   \
    })

/* Waits for a child (-1: any). Returns its exit status, or minus the signal that ended it. */
int ending_of(int pid);

#define CHECK_SUCCEEDS(...)       CHECK_EQUAL(ending_of(SPAWN(__VA_ARGS__)), 0)
#define CHECK_KILLED(signal, ...) CHECK_EQUAL(ending_of(SPAWN(__VA_ARGS__)), -(signal))

void check_children_succeed(int count);
_Noreturn void sleep_for_ever(void);
void sleep_us(long microseconds);
int64_t now_us(void);

/* Each gate_wait() blocks until one gate_open(), in any process that inherited the gate. */
struct gate {
    int ends[2];
};

struct gate gate_new(void);
void gate_open(struct gate gate);
void gate_wait(struct gate gate);

/* Memory */

/* Readable and writable anonymous memory. `sharing` is MAP_PRIVATE or MAP_SHARED. */
char *map_pages(size_t pages, int sharing);

/* Private pages that are followed by an unmapped one. */
char *map_before_hole(size_t pages);

/* Page i gets words that depend on seed + i and on their place. */
void fill_pages(void *start, size_t pages, uint32_t seed);
bool pages_hold(const void *start, size_t pages, uint32_t seed);
bool all_zero(const void *start, size_t size);

/* Fills the data file as fill_pages() would from DATA_SEED, then opens it with `flags`. */
int open_data(int flags);
char *map_data(int fd, size_t first_page, size_t pages, int sharing);
bool data_holds(int fd, size_t page, uint32_t seed);

/* Accesses that the compiler can't drop. */
char peek(const void *address);
void poke(void *address, char value);

/* Random numbers, which start from --seed in each case. */

void random_seed(uint32_t seed);
uint32_t random_word(void); /* never 0 */
uint32_t random_below(uint32_t limit);
