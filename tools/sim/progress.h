/* Progress on standard error: one changing line on a terminal, and otherwise a line now and then.
 */
#pragma once

#include <stdint.h>

/* Cheap to call often, and silent in a short run. `fraction` is negative if it isn't known. */
void progress_show(const char *stage, uint64_t references, double fraction);

/* Takes the line off the terminal. */
void progress_clear(void);
