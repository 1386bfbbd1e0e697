/*
 * The textbook's vicious circle. This controller takes an idle CPU as a sign that there are too few
 * processes, and admits another. But when memory is overloaded, the CPU is idle because all the
 * processes are waiting for pages, and one more makes that worse.
 */
#include "mm/frame.h"
#include "mm/load/controller.h"

#define HAS_QUEUED(job) ((job)->flag)

static void admit_another(void)
{
    job_resume(job_to_resume(), RESUME_IDLE);
}

static void decide(void)
{
    /* A new process joins the queue for admission, unless it is the only one. */
    for_each_job (job) {
        if (!HAS_QUEUED(job) && job_is_suspendable(job) && jobs_active() > 1)
            job_suspend(job, SUSPEND_ADMISSION);
        HAS_QUEUED(job) = true;
    }

    /* Besides an idle CPU, free memory also admits a process, and so does a long wait. */
    struct job *job = job_to_resume();
    if (job && frames_spare())
        job_resume(job, RESUME_FITS);
    else if (job && this_round.now - job->since >= settings.load_turn)
        job_resume(job, RESUME_TURN);
}

const struct controller controller_naive = {
    .name = "naive", .decide = decide, .idle = admit_another};
