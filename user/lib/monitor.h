/* What the programs that watch the memory system have in common. */
#pragma once

#include "lib/abi/vmctl.h"

#include <stdbool.h>

/* These end the program if the kernel is not Faultline. */
void monitor_stats(struct vm_stats *stats);
bool monitor_next_process(struct vm_process *process); /* after `process->pid`; start from 0 */

/* What happened between two readings of the counters. */
struct activity {
    uint64_t elapsed_ns, stall_ns;
    uint64_t faults, page_ins, page_outs;
    unsigned cpu_percent, device_percent;
};

struct activity activity_between(const struct vm_stats *before, const struct vm_stats *after);
uint64_t activity_per_second(const struct activity *activity, uint64_t count);

const char *state_name(enum vm_state state);

/* 'c' for clean and 'd' for dirty, in capitals if referenced; '*' in transit. */
char resident_letter(uint32_t flags);

/* Returned by value, so that a printf can hold several. */
struct figure {
    char text[24];
};

/* At most `width` characters, 4 or more: 12345 is "12k" if it has to be. */
struct figure figure_count(uint64_t count, unsigned width);

/* At most five characters: 250us, 12ms, 1.25s, 340s. */
struct figure figure_time(uint64_t nanoseconds);

/* If there are frames to spare, locks the caller's code, data and stack page in memory. */
void lock_program(void);
