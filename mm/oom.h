/* The last resort, when a page must have memory and there is none. */
#pragma once

#include <stdbool.h>

/*
 * Kills the largest process, which may be the caller, unless one is dying already. Its memory comes
 * free only when it next runs, so the caller should sleep before it tries again. Doesn't sleep.
 */
void oom_kill(const char *shortage);

/* The same for a fault that needs a table, with the sleep. False if the caller has been killed. */
bool oom_wait_for_kernel_memory(void);
