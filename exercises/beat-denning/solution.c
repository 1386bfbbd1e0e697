/*
 * The working-set rule, with an account of each job's service: its running time divided by its
 * weight. The least served job comes in, and the best served goes out. One job is exchanged at a
 * time, so that the others keep the CPU busy while it reads its pages back.
 */
#include "lib/macros.h"
#include "mm/load/controller.h"

#define TURN (900 * MILLISECOND) /* in memory */
#define LEAD (400 * MILLISECOND) /* of service, over the least served job */

#define SERVICE(job) ((job)->time)

static uint64_t last_turn;

/* Of the suspended jobs that need no more than `frames`; or NULL. */
static struct job *least_served(uint32_t frames)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job->task->suspended && job->need <= frames &&
            (!found || SERVICE(job) < SERVICE(found)))
            found = job;
    return found;
}

/* Of the jobs that may be suspended and that need at least `frames`; or NULL. */
static struct job *best_served(uint32_t frames)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job_is_suspendable(job) && job->need >= frames &&
            (!found || SERVICE(job) > SERVICE(found)))
            found = job;
    return found;
}

/* Such a job stays out even if it fits, because it would take the CPU from those that are behind.
 */
static bool is_ahead(const struct job *job, uint64_t lead)
{
    for_each_job (other)
        if ((other->task->suspended || (other->active && !other->task->protected)) &&
            SERVICE(job) > SERVICE(other) + lead)
            return true;
    return false;
}

static void take_turns(void)
{
    struct job *next = least_served(UINT32_MAX), *leaving;

    if (!next || !(leaving = best_served(next->need / 2)) || SERVICE(next) >= SERVICE(leaving) ||
        this_round.now - leaving->since < TURN / 2 ||
        this_round.now - last_turn < TURN / jobs_active())
        return;
    last_turn = this_round.now;
    job_suspend(leaving, SUSPEND_TURN);
    job_resume(next, RESUME_TURN);
}

static void decide(void)
{
    struct job *job;

    for_each_job (each)
        SERVICE(each) += each->ran * 1024 / sched_weight(each->task);
    take_turns();
    while (jobs_active() > 1 && (job = best_served(0)) &&
           (jobs_demand() > this_round.frames || is_ahead(job, LEAD)))
        job_suspend(job, SUSPEND_WORKING_SETS);
    if (!jobs_active() && (job = least_served(UINT32_MAX)))
        job_resume(job, RESUME_FITS);
    while ((job = least_served(this_round.frames - MIN(jobs_demand(), this_round.frames))) &&
           !is_ahead(job, LEAD / 2))
        job_resume(job, RESUME_FITS);
}

const struct controller controller_mine = {.name = "mine", .decide = decide};
