/*
 * lib/replay is what the simulator and the guest program `refs` have in common: reading a
 * reference string, listing the runs to make, and printing their tables and results. So the two
 * differ only in who answers each reference. Each of them defines these functions.
 */
#pragma once

#include "lib/format.h"

#include <stdbool.h>

/* Zeroed memory. Ends the program if there is none. */
void *host_allocate(size_t count, size_t size);
void host_free(void *memory);

/* Writes to standard output. */
void host_print(const char *pattern, ...) PRINTF_LIKE(1);

/* Says what is wrong with the request, and ends the program with status 2. */
_Noreturn void host_refuse(const char *pattern, ...) PRINTF_LIKE(1);
