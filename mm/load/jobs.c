/* The questions that a controller can ask about the jobs. controller.h describes each. */
#include "mm/load/controller.h"
#include "mm/shares/shares.h"

struct job *job_after(const struct job *job)
{
    for (const struct list *link = job ? job->task->all.next : all_tasks.next; link != &all_tasks;
         link = link->next) {
        const struct task *task = container_of(link, struct task, all);

        if (task->space)
            return task->job;
    }
    return NULL;
}

/* Under alloc=, a job whose working set fits its share takes no frame from another. */
static bool fits_its_share(const struct job *job)
{
    return shares_are_fixed() && job->need <= shares_least(job->task->space);
}

bool job_is_suspendable(const struct job *job)
{
    return job->active && !job->task->protected && !job->task->killed &&
           this_round.now >= job->left_alone_until && !fits_its_share(job);
}

uint32_t jobs_active(void)
{
    uint32_t count = 0;

    for_each_job (job)
        count += job->active && !job->task->protected;
    return count;
}

uint32_t jobs_demand(void)
{
    uint32_t demand = 0;

    for_each_job (job) {
        if (shares_are_fixed() && !job_is_suspendable(job))
            demand += job->task->space->allotment->limit; /* others can't have these frames */
        else if (job->active)
            demand += job->need;
    }
    return demand;
}

bool job_leaves_before(const struct job *job, const struct job *other)
{
    if (job->task->nice != other->task->nice)
        return job->task->nice > other->task->nice;
    return job->since < other->since;
}

struct job *job_to_suspend(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job_is_suspendable(job) && (!found || job_leaves_before(job, found)))
            found = job;
    return found;
}

struct job *job_to_resume(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job->task->suspended && (!found || job->since < found->since))
            found = job;
    return found;
}
