/*
 * What the exercises' checks share. A check is a function of the guest program `check`, and has a
 * boot to itself, with the kernel options that its exercise.ini names.
 */
#pragma once

#include "tests/guest/workers.h"

/* As in lib/address.h, which a program cannot include. */
#define USER_END    0xc0000000U
#define STACK_LIMIT (USER_END - 8 * MIB)

/* Unless the condition holds, prints the message as printf would, and fails the check. */
#define EXPECT(condition, ...) ((condition) ? (void)0 : fail_check(__VA_ARGS__))

_Noreturn void fail_check(const char *pattern, ...) PRINTF_LIKE(1);

/* Runs the statements in a child. The value is its status, or minus the signal that ended it. */
#define ENDING_OF(...) ending_of(SPAWN(__VA_ARGS__))

/* Set by --print. A check that makes a reference string then prints it, and does not run it. */
extern bool only_print;

/* Takes 250 instructions for each of `count`, and very little of the host's time. */
static inline void spin(uint32_t count)
{
    __asm__ volatile("1: .rept 248; nop; .endr; decl %0; jnz 1b" : "+r"(count) : : "cc");
}

/* Writes to each page about once a millisecond, for so much of the caller's running time. */
static inline void keep_using(char *start, size_t pages, uint32_t milliseconds)
{
    uint64_t end = process_of(0).cpu_ns + milliseconds * 1000000ULL;

    while (process_of(0).cpu_ns < end) {
        for (size_t i = 0; i < pages; i++)
            poke(start + i * PAGE, 1);
        spin(4000);
    }
}

/* How a child ends that touches the page while each of the kernel's allocations fails. */
static inline int ending_without_kernel_memory(char *page)
{
    int ending = ENDING_OF(filled_pages(50, MAP_PRIVATE, 1), /* the largest process is killed */
                           load_text(), set_option("fail.alloc=1"), poke(page, 1));

    set_option("fail.alloc=0");
    return ending;
}

/* Gives the pages their own policy and frames. Call watched_reference() for each reference. */
static inline void watch(char *start, uint32_t pages, const char *policy, uint32_t frames)
{
    struct vm_watch wanted = {
        .start = (uintptr_t)start, .pages = pages, .frames = frames, .tick = frames, .seed = 1};

    format(wanted.policy, sizeof wanted.policy, "%s", policy);
    EXPECT(vmctl(VMCTL_WATCH, 0, 0, &wanted, sizeof wanted) == 0,
           "The kernel cannot run a policy that is named %s.", policy);
}

#define NEVER_AGAIN UINT32_MAX

/* Only `opt` looks at `next_use`. */
static inline struct vm_step watched_reference(char *page, bool write, uint32_t next_use)
{
    struct vm_step step;

    if (write)
        poke(page, 1);
    else
        peek(page);
    CHECK_ERROR(
        vmctl(VMCTL_STEP, next_use, next_use == NEVER_AGAIN ? NEVER_AGAIN : 0, &step, sizeof step),
        0);
    return step;
}
