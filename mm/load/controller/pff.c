/*
 * Page-fault frequency. A process with too few frames faults often, and one with too many hardly at
 * all. So we steer by the fault rate, in faults per second of the process's own running time:
 *
 *     rate |\
 *          | \        above pff.high: a fault gets one more frame, if any is free or trimmed;
 *          |--\------                 if none is, all are trimmed, or one is suspended
 *          |   \      in between:     a fault replaces one of the process's own pages
 *          |----\_---
 *          |      \__ below pff.low:  the pages that are not in its working set are trimmed
 *          +---------- frames
 *
 * The method is weakest when a process moves to a new locality. The rate is high throughout, so the
 * process keeps the old pages as well, until the move is over or the frames run out.
 *
 * The refinements are those of load=ws. mm/load/refinements.c explains them.
 */
#include "lib/macros.h"
#include "mm/load/refinements.h"
#include "mm/load/workingset.h"
#include "mm/shares/shares.h"

/* The job's running time when it last needed a frame beyond its share. */
#define LAST_FAULT(job) ((job)->time)

static bool starved; /* in this round a job should have grown, and there was no frame for it */

/* Growth can't wait for the next round, so the time since the last fault stands for the rate. */
static bool may_grow(struct job *job)
{
    uint64_t now = sched_usage(job->task).cpu_ns, interval = now - LAST_FAULT(job);

    LAST_FAULT(job) = now;
    if (interval >= SECOND / settings.pff_high)
        return frames_spare();
    if (shares_unowned())
        return true;

    /* It takes another process's frame only if it lacks room for the pages that it is using now. */
    starved = true;
    return job->reloading || job->task->space->allotment->count < job->recent;
}

/* The average takes long to forget a burst of faults, so one long gap between faults counts too. */
static bool faults_rarely(const struct job *job)
{
    return job->fault_rate < settings.pff_low ||
           (job->seen.cpu_ns - LAST_FAULT(job)) * settings.pff_low > SECOND;
}

static void decide(void)
{
    struct job *job;

    /* Trim the processes whose rate is below the lower bound, or all if frames have run out. */
    for_each_job (each)
        if (each->active && !faults_rarely(each) && !starved)
            working_set_keep_all(each);
    working_sets_trim();

    refinements_observe();
    take_turns();

    /* If a rate is above the upper bound and there is no frame to give, suspend a process. */
    while (starved && !sets_fit() && (job = job_that_must_leave()))
        job_suspend(job, SUSPEND_FAULT_RATE);
    starved = false;

    /* Resume a process when there are frames for it. */
    resume_jobs_that_fit();
    resume_if_idle();

    for_each_job (each) {
        struct space *space = each->task->space;

        shares_set(space, each->task->suspended ? 0 : MAX(space->allotment->count, MIN_SHARE));
    }
}

const struct controller controller_pff = {.name = "pff",
                                          .decide = decide,
                                          .idle = resume_jobs_that_fit,
                                          .may_grow = may_grow,
                                          .counts_short_sleeps = true};
