#include "user/thrash/spin.h"

#include "lib/macros.h"
#include "lib/quantity.h"
#include "user/lib/syscall.h"

#define TRIAL_TIME (2 * MILLISECOND)
#define TRIALS     3

/*
 * Virtual time counts instructions, and an emulator gets through a run of nops much faster than
 * through a tight loop, so an experiment of 30 virtual seconds costs the host little.
 */
__attribute__((noinline)) void spin(uint64_t spins)
{
    while (spins--)
        __asm__ volatile(".rept 60; nop; .endr");
}

static uint64_t time_spins(uint64_t spins)
{
    uint64_t start = clock_ns(CLOCK_PROCESS_CPUTIME_ID);

    spin(spins);
    return clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start;
}

uint64_t spins_in(uint64_t nanoseconds)
{
    uint64_t spins = 16, best;

    /* Interrupts and faults only ever add time, so the shortest trial is the truest. */
    do {
        spins *= 2;
        best = UINT64_MAX;
        for (int trial = 0; trial < TRIALS && best >= TRIAL_TIME; trial++) {
            uint64_t time = time_spins(spins);

            best = MIN(best, time);
        }
    } while (best < TRIAL_TIME);
    return (nanoseconds * spins + best / 2) / best;
}
