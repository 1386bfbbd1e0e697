#include "mm/load/refinements.h"

#include "lib/macros.h"
#include "mm/load/workingset.h"
#include "mm/shares/shares.h"

#define TOLERATED_PART     5
#define THRASHING_REFAULTS 24
#define SMALL_PART         16
#define SWAP_DEVICE_PART   4
#define SWAP_CPU_PART      12

static uint64_t pressure, last_thrashing, last_turn, pace;
static bool making_room;

static uint64_t swap_time(uint32_t pages)
{
    return 2 * this_round.transfer * pages;
}

static uint32_t counted(const struct job *job)
{
    return job->need > this_round.frames ? this_round.frames / 2 + 1 : job->need;
}

static uint32_t counted_demand(void)
{
    uint32_t demand = jobs_demand();

    for_each_job (job)
        if (job->active)
            demand -= MIN(demand, job->need - counted(job));
    return demand;
}

bool sets_fit(const struct job *extra)
{
    return counted_demand() + (extra ? counted(extra) : 0) <= this_round.frames;
}

static bool is_memory_full(void)
{
    uint32_t reach = (uint32_t)MIN(this_round.span / this_round.transfer, this_round.frames / 8);

    return shares_are_fixed() || (shares_may_grow ? shares_unowned() : frames_spare()) <= reach;
}

static bool is_small(const struct job *job)
{
    return job->need < this_round.frames / SMALL_PART;
}

static bool is_new(const struct job *job)
{
    return !job->suspensions && job->seen.cpu_ns + job->seen.sleep_ns < settings.ws_window;
}

static struct job *smallest_new_job(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job_is_suspendable(job) && is_new(job) && !is_small(job) &&
            (!found || job->task->nice > found->task->nice ||
             (job->task->nice == found->task->nice && job->need <= found->need)))
            found = job;
    return found;
}

static struct job *longest_in_memory(void)
{
    struct job *found = NULL;

    for_each_job (job)
        if (job_is_suspendable(job) && !is_small(job) &&
            (!found || job->task->nice > found->task->nice ||
             (job->task->nice == found->task->nice && job->since < found->since)))
            found = job;
    return found ? found : job_to_suspend();
}

struct job *job_that_must_leave(void)
{
    if (jobs_active() < 2 || !is_memory_full())
        return NULL;

    struct job *job = making_room ? NULL : smallest_new_job();
    if (job)
        return job;
    if (pressure == swap_time(THRASHING_REFAULTS)) {
        pressure = 0;
        last_thrashing = this_round.now;
        return longest_in_memory();
    }
    return making_room ? longest_in_memory() : NULL;
}

enum suspend_reason reason_to_leave(enum suspend_reason reason)
{
    return making_room ? SUSPEND_TURN : reason;
}

struct job *job_that_fits(void)
{
    struct job *found = NULL;

    if (!jobs_active())
        return job_to_resume();
    for_each_job (job)
        if (job->task->suspended && (!found || job->since < found->since) && sets_fit(job))
            found = job;
    return found;
}

void resume_if_all_sleep(void)
{
    struct job *next = job_to_resume();

    for_each_job (job)
        if (!job->task->suspended && job->task->state == VM_PAGING)
            return;
    if (next->since > last_thrashing && next->suspensions == 1)
        job_resume(next, RESUME_IDLE);
}

static bool is_reloading(void)
{
    for_each_job (job)
        if (job->reloading)
            return true;
    return false;
}

void adapt_window(void)
{
    static uint64_t stalled, wasted, hold_until;
    uint64_t span = this_round.span;

    pressure += swap_time(this_round.refaults);
    pressure -= MIN(pressure, span / TOLERATED_PART);
    pressure = MIN(pressure, swap_time(THRASHING_REFAULTS));

    bool saturated = this_round.device > span * 7 / 8 && this_round.idle > span / 8 &&
                     swap_time(this_round.page_ins) > span / 2;
    if (saturated && jobs_active() > 1 && sets_fit(NULL))
        stalled += span;
    else
        stalled -= MIN(stalled, span);
    if (stalled > swap_time(this_round.frames / 4)) {
        need_window = MIN(need_window * 2, LONGEST_WINDOW);
        hold_until = this_round.now + stalled * SWAP_CPU_PART * 2;
        stalled = 0;
    }

    uint64_t both_idle = this_round.idle - MIN(this_round.idle, this_round.device);
    wasted = job_to_resume() && this_round.now >= hold_until ? wasted + both_idle : 0;
    if (wasted > settings.ws_window / 4) {
        need_window = MAX(need_window / 2, WINDOW_STEPS / 2);
        wasted = 0;
    }
}

static uint64_t time_between_turns(const struct job *next)
{
    uint32_t size = MIN(next->need, this_round.frames), jobs = 0, waiting = 0, largest = 0;
    uint32_t vacant = this_round.frames - MIN(jobs_demand(), this_round.frames);

    for_each_job (job) {
        jobs += job->active && !is_small(job);
        waiting += job->task->suspended;
        largest = MAX(largest, job->active ? MIN(job->need, this_round.frames) : 0);
    }
    jobs = MAX(jobs, 1);
    if (next->seen.cpu_ns + next->seen.sleep_ns < settings.ws_window)
        size = MAX(size, largest);

    uint64_t cpu_lost = swap_time(size - MIN(size, vacant)) / jobs;
    uint64_t thrifty = MAX(swap_time(size) * SWAP_DEVICE_PART, cpu_lost * SWAP_CPU_PART);
    return MIN(MAX(settings.load_turn / jobs, thrifty), settings.load_wait / waiting);
}

void take_turns(void)
{
    struct job *next = job_to_resume();

    making_room &= is_reloading();
    if (!next) {
        last_turn = this_round.now;
    } else if (this_round.now >= last_turn + time_between_turns(next)) {
        pace = time_between_turns(next);
        last_turn = this_round.now;
        making_room = true;
        job_resume(next, RESUME_TURN);
        next->left_alone_until = this_round.now + pace;
    }
}
