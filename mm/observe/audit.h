/*
 * Cross-checks page tables, frames, slots, objects, allotments and their counts against each
 * other. Each prints the problems that it finds and returns how many. Neither sleeps.
 */
#pragma once

#include <stdint.h>

uint32_t audit(void);

/* For when every process is gone: nothing may be in use but the heap's `allocations` from before.
 */
uint32_t audit_leaks(uint32_t allocations);
