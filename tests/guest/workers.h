/* Processes that keep a known set of pages in use, for the cases on shares and load control. */
#pragma once

#include "tests/guest/vm.h"

static inline void compute(void)
{
    for (int i = 0; i < 8; i++)
        __asm__ volatile(".rept 200; nop; .endr");
}

static inline void work_once(char *start, size_t pages)
{
    for (size_t i = 0; i < pages; i++) {
        poke(start + i * PAGE, 1);
        compute();
    }
}

/* Writes each page in turn, round and round, for so much of the caller's running time. */
static inline void work_for(char *start, size_t pages, uint64_t milliseconds)
{
    uint64_t end = process_of(0).cpu_ns + milliseconds * 1000000;

    while (process_of(0).cpu_ns < end)
        work_once(start, pages);
}

static inline int start_worker(size_t pages, int niceness)
{
    return SPAWN(nice(niceness); char *start = map_pages(pages, MAP_PRIVATE);
                 for (;;) work_once(start, pages));
}

static inline void stop(int pid)
{
    CHECK_EQUAL(kill(pid, SIGKILL), 0);
    CHECK_EQUAL(ending_of(pid), -SIGKILL);
}

/* The case itself must stay free to watch. */
#define CONFIGURE_WATCHER(...)                                                                     \
    do {                                                                                           \
        CONFIGURE("alloc=global", "frames=128", "load.turn=2s", __VA_ARGS__);                      \
        vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);                                                       \
    } while (0)
