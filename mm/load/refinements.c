/*
 * Denning's rule assumes that the last Δ of a process predicts its future. Real programs break that
 * assumption in a few common ways, and then the rule does harm. Each refinement corrects one way:
 *
 *     1. Evidence   Sets that exceed memory often do no harm, so we wait until the system thrashes.
 *     2. New jobs   A new job has no working set yet, so we guess its size from the other new jobs.
 *     3. Small jobs Suspending a small job frees almost nothing, so we don't.
 *     4. Long loops A loop that takes longer than Δ looks smaller than it is, so Δ can grow.
 *     5. Idle time  If the CPU and the device have nothing to do, we have suspended too many.
 *     6. Turns      A turn costs transfers, so large jobs take turns less often.
 *
 * tests/kernel/test_load_refinements.py has a workload for each, which fails without it.
 */
#include "mm/load/refinements.h"

#include "lib/macros.h"
#include "mm/load/workingset.h"
#include "mm/shares/shares.h"

/* The device's time to replace so many pages: each needs one write and one read. */
static uint64_t replacement_time(uint32_t pages)
{
    return 2 * this_round.transfer * pages;
}

/* A total to which each round adds `gain`, and from which it takes the `allowed` amount. */
static void accumulate(uint64_t *excess, uint64_t gain, uint64_t allowed)
{
    *excess += gain;
    *excess -= MIN(*excess, allowed);
}

/*
 * 1. Evidence. A working set still holds the pages of a locality that its process has left, or of a
 * stream that it read once. Evicting those costs nothing. The system thrashes only if pages are
 * evicted while in a working set and then read back. Such a fault is called a refault. We allow
 * refaults a third of the device's time, and a short burst beyond that.
 */
#define REFAULT_BURST 24

static uint64_t refault_excess, last_thrashing;

static void watch_refaults(void)
{
    accumulate(&refault_excess, replacement_time(this_round.refaults), this_round.span / 3);
    refault_excess = MIN(refault_excess, replacement_time(REFAULT_BURST));
}

static bool is_thrashing(void)
{
    return refault_excess == replacement_time(REFAULT_BURST);
}

/* Memory counts as full if the jobs could take all the free frames before the next round. */
static bool is_memory_full(void)
{
    uint32_t reach = (uint32_t)MIN(this_round.span / this_round.transfer, this_round.frames / 8);

    return shares_are_fixed() || (shares_may_grow ? shares_unowned() : frames_spare()) <= reach;
}

/* 3. Small jobs, such as a server that mostly sleeps, stay in memory and keep answering quickly. */
#define SMALL_PART 16

/* A program that does almost nothing, such as `sleep`, uses fewer pages than this. */
#define FEW_PAGES 16

static uint32_t small_size(void)
{
    return MAX(this_round.frames / SMALL_PART, FEW_PAGES);
}

static bool is_small(const struct job *job)
{
    return job->need < small_size();
}

/* A job that is too large for memory by itself gains nothing if it is suspended for small ones. */
static bool do_jobs_compete(void)
{
    uint32_t total = 0, largest = 0;

    for_each_job (job) {
        bool blocked = job->task->state == VM_SLEEPING && !job->task->wake_at;

        if (job->active && !job->task->protected && !blocked) {
            total += job->need;
            largest = MAX(largest, job->need);
        }
    }
    return total - largest >= small_size();
}

/*
 * 2. New jobs. When many jobs start together, each is still small when memory fills up. Waiting for
 * evidence would let them all grow, and push each other's new pages out to swap. So we expect a new
 * job to grow as large as the largest new job, and hold it back at once if that will not fit. Many
 * programs touch all their memory at first and less of it later, so we go on following that job.
 */
static uint32_t largest_new_job, largest_new_pid;

static bool is_new(const struct job *job)
{
    return job->seen.cpu_ns + job->seen.sleep_ns < settings.ws_window;
}

static void watch_new_jobs(void)
{
    if (!job_to_resume())
        largest_new_job = largest_new_pid = 0;
    for_each_job (job) {
        bool is_larger = is_new(job) && job->need > largest_new_job;

        if (job->active && !job->task->protected &&
            (is_larger || job->task->pid == largest_new_pid)) {
            largest_new_job = job->need;
            largest_new_pid = job->task->pid;
        }
    }
}

static uint32_t expected_need(const struct job *job)
{
    bool may_grow = is_new(job) && (job->suspensions || !is_small(job));

    return may_grow ? MAX(job->need, largest_new_job) : job->need;
}

static uint32_t expected_demand(void)
{
    uint32_t demand = jobs_demand();

    for_each_job (job)
        if (job->active)
            demand += expected_need(job) - job->need;
    return demand;
}

/* A job that has touched its memory once and now sleeps is not going to grow. */
static bool may_be_held_back(const struct job *job)
{
    return job_is_suspendable(job) && is_new(job) && !job->suspensions && !is_small(job) &&
           job->task->state != VM_SLEEPING;
}

/* Of the lowest priority, the one that has the fewest pages to write out. */
static struct job *new_job_to_hold_back(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (may_be_held_back(job) &&
            (!found || job->task->nice > found->task->nice ||
             (job->task->nice == found->task->nice && job->need <= found->need)))
            found = job;
    return found;
}

/*
 * 4. Long loops. If a loop takes longer than Δ, each page has left the working set before it is
 * used again. The sets seem to fit and there are no refaults, yet the CPU waits for page-ins. When
 * that goes on, we double the window. This only helps jobs that could keep the CPU busy.
 */
static void watch_long_loops(void)
{
    static uint64_t stalled;
    uint64_t paging = replacement_time(this_round.page_ins - this_round.refaults);
    uint32_t computing = 0;

    for_each_job (job)
        computing += job->active && job->seen.cpu_ns > job->seen.sleep_ns;
    accumulate(&stalled, computing > 1 ? MIN(this_round.idle, paging) : 0, this_round.span / 16);
    if (stalled > replacement_time(this_round.frames / 4)) {
        need_window = MIN(need_window * 2, LONGEST_WINDOW);
        stalled = 0;
    }
}

/*
 * 5. Idle time. Jobs that wait for a suspended job, at a barrier for example, use almost none of
 * their pages. If all the active jobs are like that, we resume one even if it doesn't seem to fit.
 * If the machine is only partly idle, the guesses of refinements 2 and 4 may have been too large.
 * Then we shorten the window, and try a new job. If the system has thrashed since that job left, we
 * try it only when half of memory is unused.
 */
static uint64_t idle_excess;

static bool all_are_waiting(void)
{
    for_each_job (job)
        if (job->active && !job->task->protected &&
            (job->task->state != VM_SLEEPING || job->recent > FEW_PAGES || job->reloading))
            return false;
    return true;
}

static bool is_partly_idle(void)
{
    return idle_excess > this_round.span / 4;
}

static bool is_worth_trying(const struct job *job)
{
    bool half_unused = jobs_demand() < this_round.frames / 2;

    return is_partly_idle() && is_new(job) && (job->since > last_thrashing || half_unused);
}

static void watch_idle_time(void)
{
    uint64_t both_idle = this_round.idle - MIN(this_round.idle, this_round.device);

    accumulate(&idle_excess, both_idle, this_round.span / 4);
    idle_excess = MIN(idle_excess, this_round.span);
    if (is_partly_idle())
        need_window = MAX(need_window / 2, WINDOW_STEPS);
}

/*
 * 6. Turns. The job that comes in must read its pages, after those in its way have been written.
 * We space the turns so that this wait is a small part of the time that the active jobs get.
 */
#define TURN_PER_WAIT 12

static uint64_t time_between_turns(const struct job *next)
{
    uint32_t reads = MIN(expected_need(next), this_round.frames);
    uint32_t vacant = this_round.frames - MIN(jobs_demand(), this_round.frames);
    uint64_t wait = this_round.swap_transfer * (reads + reads - MIN(reads, vacant));
    uint32_t active = 0, suspended = 0;

    for_each_job (job) {
        active += job->active && !is_small(job);
        suspended += job->task->suspended;
    }
    return MIN(MAX(settings.load_turn, wait * TURN_PER_WAIT) / MAX(active, 1),
               settings.load_wait / MAX(suspended, 1));
}

/* What the controllers call. */

/* Like job_to_suspend(), but it passes over small jobs. */
static struct job *large_job_to_suspend(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job_is_suspendable(job) && !is_small(job) && (!found || job_leaves_before(job, found)))
            found = job;
    return found;
}

void refinements_observe(void)
{
    watch_refaults();
    watch_new_jobs();
    watch_long_loops();
    watch_idle_time();
}

void take_turns(void)
{
    static uint64_t first_since;
    static uint32_t first_in_line;
    struct job *next = job_to_resume();

    if (!next || next->task->pid != first_in_line) {
        first_in_line = next ? next->task->pid : 0;
        first_since = this_round.now;
    } else if (this_round.now - first_since >= time_between_turns(next)) {
        /* Estimates vary a little. That should not push a second job out, to return at once. */
        uint32_t limit = MAX(expected_demand(), this_round.frames) + this_round.frames / SMALL_PART;

        next->left_alone_until = this_round.now + time_between_turns(next);
        job_resume(next, RESUME_TURN);
        for (struct job *job; expected_demand() > limit && (job = large_job_to_suspend());)
            job_suspend(job, SUSPEND_TURN);
    }
}

bool sets_fit(void)
{
    return expected_demand() <= this_round.frames;
}

struct job *job_that_must_leave(void)
{
    if (!do_jobs_compete() || !is_memory_full())
        return NULL;

    struct job *job = new_job_to_hold_back();
    if (job || !is_thrashing())
        return job;
    refault_excess = 0;
    last_thrashing = this_round.now;
    job = large_job_to_suspend();
    return job ? job : job_to_suspend(); /* very many small jobs can thrash too */
}

static struct job *job_that_fits(void)
{
    uint32_t demand = expected_demand();
    struct job *found = NULL;

    for_each_job (job)
        if (job->task->suspended && demand + expected_need(job) <= this_round.frames &&
            (!found || job->since < found->since))
            found = job;
    return found;
}

void resume_jobs_that_fit(void)
{
    for (struct job *job; (job = job_that_fits());) {
        idle_excess = 0;
        job_resume(job, RESUME_FITS);
    }
}

void resume_if_idle(void)
{
    struct job *job = job_to_resume();

    if (job && (all_are_waiting() || is_worth_trying(job))) {
        idle_excess = 0;
        job_resume(job, RESUME_IDLE);
    }
}
