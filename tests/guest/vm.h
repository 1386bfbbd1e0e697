/* What the cases in this folder see of the memory system, and how they steer it. */
#pragma once

#include "lib/format.h"
#include "lib/macros.h"
#include "tests/cases/cases.h"

static inline void set_option(const char *word)
{
    CHECK_ERROR(vmctl(VMCTL_SET, (uintptr_t)word, 0, NULL, 0), 0);
}

static inline void set_options(const char *const *words)
{
    while (*words)
        set_option(*words++);
}

/* The cases of a program share a boot, so each begins by naming how it differs from these. */
#define CONFIGURE(...)                                                                             \
    set_options((const char *const[]){"fail.alloc=0", "fail.read=0", "fail.write=0", "pool=0",     \
                                      "cleaner=off", "reclaim=on", "load=off", "swap.latency=0",   \
                                      "policy=clock-dirty", __VA_ARGS__, NULL})

static inline struct vm_stats stats(void)
{
    struct vm_stats result;

    CHECK_ERROR(vmctl(VMCTL_STATS, 0, 0, &result, sizeof result), 0);
    return result;
}

static inline long count_of(enum event_kind kind)
{
    return (long)stats().events[kind];
}

/* How many events of a kind there are, in the whole system, while the statements run. */
#define EVENTS_DURING(kind, ...)                                                                   \
    __extension__({                                                                                \
        long counted = count_of(kind);                                                             \
        __VA_ARGS__;                                                                               \
        count_of(kind) - counted;                                                                  \
    })

static inline struct vm_process process_of(int pid)
{
    struct vm_process result;

    CHECK_ERROR(vmctl(VMCTL_PROCESS, pid, 0, &result, sizeof result), 0);
    CHECK(pid == 0 || result.pid == (uint32_t)pid);
    return result;
}

static inline struct vm_page page_of(int pid, const void *address)
{
    struct vm_page result;

    CHECK_EQUAL(vmctl(VMCTL_PAGES, pid, (uintptr_t)address, &result, sizeof result), 1);
    return result;
}

static inline bool page_is(const void *address, enum vm_page_flag flag)
{
    return page_of(0, address).flags & flag;
}

static inline void await_state(int pid, enum vm_state state)
{
    for (int tries = 0; process_of(pid).state != state; tries++) {
        CHECK(tries < 1000);
        sleep_us(200);
    }
}

static inline char *filled_pages(size_t pages, int sharing, uint32_t seed)
{
    char *start = map_pages(pages, sharing);

    fill_pages(start, pages, seed);
    return start;
}

static inline void evict(const void *start, size_t pages)
{
    CHECK_EQUAL(syscall(SYS_madvise, start, pages * PAGE, MADV_PAGEOUT), 0);
}

static inline int clean(const void *page)
{
    return vmctl(VMCTL_CLEAN, (uintptr_t)page, 0, NULL, 0);
}

static inline void sweep(const char *start, size_t pages)
{
    for (size_t i = 0; i < pages; i++)
        peek(start + i * PAGE);
}

/* Brings in the program's text, so that it causes no waits later. */
static inline void load_text(void)
{
    struct vm_region text;

    CHECK_ERROR(vmctl(VMCTL_REGION, 0, (uintptr_t)peek, &text, sizeof text), 0);
    sweep((const char *)text.start, (text.end - text.start) / PAGE);
}

static inline void audit(void)
{
    CHECK_EQUAL(vmctl(VMCTL_AUDIT, 0, 0, NULL, 0), 0);
}
