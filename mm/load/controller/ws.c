/*
 * The working-set rule of denning.c, with the refinements that real programs need. Each of them is
 * explained in mm/load/refinements.c.
 */
#include "mm/load/refinements.h"

static void decide(void)
{
    struct job *job;

    adapt_window();
    take_turns();

    /* While the working sets exceed memory, suspend a process. */
    while (!sets_fit(NULL) && (job = job_that_must_leave()))
        job_suspend(job, reason_to_leave(SUSPEND_WORKING_SETS));

    /* Resume a process when its working set fits. */
    while ((job = job_that_fits()))
        job_resume(job, RESUME_FITS);
}

const struct controller controller_ws = {
    .name = "ws", .decide = decide, .idle = resume_if_all_sleep, .counts_short_sleeps = true};
