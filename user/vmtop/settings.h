/* The kernel options that a key changes. */
#pragma once

#include "lib/abi/vmctl.h"

#include <stdbool.h>

/* Its value is "?" if the kernel has no such option. */
struct vm_option setting_get(const char *key);

/* Moves "policy", "load" or "alloc" to the next value that the kernel accepts, or the one before.
 */
void setting_cycle(const char *key, bool backwards);
