/*
 * The working-set rule of denning.c, with the refinements that real programs need. Each of them is
 * explained in mm/load/refinements.c.
 */
#include "mm/load/refinements.h"

static void decide(void)
{
    struct job *job;

    refinements_observe();
    take_turns();

    /* While the working sets exceed memory, suspend a process. */
    while (!sets_fit() && (job = job_that_must_leave()))
        job_suspend(job, SUSPEND_WORKING_SETS);

    /* Resume a process when its working set fits, or when the machine has nothing to do. */
    resume_jobs_that_fit();
    resume_if_idle();
}

const struct controller controller_ws = {
    .name = "ws", .decide = decide, .idle = resume_jobs_that_fit, .counts_short_sleeps = true};
