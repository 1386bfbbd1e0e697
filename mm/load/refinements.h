/* What load=ws and load=pff add to the textbook's rules. refinements.c explains each. */
#pragma once

#include "mm/load/controller.h"

/* Call these two once in each round. */
void adapt_window(void);
void take_turns(void);

/* Do the active jobs' working sets fit in memory, together with that of `extra` if it isn't NULL?
 */
bool sets_fit(const struct job *extra);

/* For when they don't fit: the job to suspend, or NULL if the excess does no harm so far. */
struct job *job_that_must_leave(void);

/* `reason`, or SUSPEND_TURN if that job leaves to make room for another's turn. */
enum suspend_reason reason_to_leave(enum suspend_reason reason);

/* A suspended job whose working set fits now, or NULL. */
struct job *job_that_fits(void);

/* For a controller's idle(). */
void resume_if_all_sleep(void);
