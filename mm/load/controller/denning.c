/*
 * Denning's working-set rule, as the textbook gives it. The demand D is the sum of the working
 * sets. If D is greater than the number of frames, the system will thrash, so suspend a process.
 */
#include "mm/load/controller.h"

static uint64_t last_turn;

static void decide(void)
{
    struct job *job = job_to_resume();

    /* Take turns: from time to time, the process that has waited longest comes back in. */
    if (!job) {
        last_turn = this_round.now;
    } else if (this_round.now - last_turn >= settings.load_turn / (jobs_active() + 1)) {
        last_turn = this_round.now;
        job_resume(job, RESUME_TURN);
        job->left_alone_until = this_round.now + settings.load_turn / jobs_active();
    }

    /* While the working sets exceed memory, suspend the lowest priority. One must keep running. */
    while (jobs_demand() > this_round.frames && jobs_active() > 1 && (job = job_to_suspend()))
        job_suspend(job, SUSPEND_WORKING_SETS);

    /* Resume a process when its working set fits, or when no other is left to run. */
    while ((job = job_to_resume()) &&
           (jobs_demand() + job->need <= this_round.frames || !jobs_active()))
        job_resume(job, RESUME_FITS);
}

const struct controller controller_denning = {.name = "denning", .decide = decide};
