/*
 * The daemon's rounds. Each measures the active jobs, under any load=, so that ps and vmstat always
 * have working sets and fault rates. Then the controller decides.
 *
 * A round visits every page of those jobs, so its cost grows with memory. The daemon times itself,
 * and rests long enough to stay near 1% of the CPU.
 */
#include "mm/load/daemon.h"

#include "kernel/base/event.h"
#include "lib/macros.h"
#include "mm/load/workingset.h"
#include "mm/lock.h"
#include "mm/shares/shares.h"
#include "mm/swap.h"

#define SHORTEST_REST (20 * MILLISECOND)
#define REST_PER_WORK 90
#define HURRY         4 /* rounds come this much sooner while the CPU is waiting for the device */

/* A job stays active through a sleep that is known to end within this time. */
#define LONGEST_SHORT_SLEEP (500 * MILLISECOND)

/* The fault rate is an average in which this much running time weighs as much as all before it. */
#define RATE_HORIZON (50 * MILLISECOND)

/* Even with swap.latency=0, a transfer takes some of the CPU. */
#define QUICKEST_TRANSFER (20 * MICROSECOND)

struct round this_round;

static const struct controller *controller;
static struct list resting = LIST_INIT(resting);
static uint64_t rest = SHORTEST_REST;
static bool some_are_suspended; /* at the end of the last round */

static bool is_in_long_sleep(const struct task *task)
{
    return task->state == VM_SLEEPING &&
           (!task->wake_at || task->wake_at - task->state_since > LONGEST_SHORT_SLEEP);
}

static void measure_fault_rate(struct job *job, uint64_t faults)
{
    uint64_t past = MIN(job->seen.cpu_ns, RATE_HORIZON);

    if (job->ran)
        job->fault_rate =
            (uint32_t)((job->fault_rate * past + faults * SECOND) / (past + job->ran));
}

/* Each fault is on a page that is new to the working set, or else is a refault. */
static void count_refaults(struct job *job, uint32_t faults, uint32_t page_ins, uint32_t new_pages)
{
    uint32_t expected = MIN(job->reloading, faults);

    /* A resumed job faults its working set back in. That ends when it runs without a fault. */
    job->reloading = faults ? job->reloading - expected : job->ran ? 0 : job->reloading;
    page_ins -= MIN(page_ins, expected);
    this_round.page_ins += page_ins;
    this_round.refaults += MIN(page_ins, faults - MIN(faults, new_pages));
}

static void measure(struct job *job)
{
    const struct task *task = job->task;
    struct usage usage = sched_usage(task);
    uint32_t faults = (uint32_t)(usage.faults - job->seen.faults);

    job->ran = usage.cpu_ns - job->seen.cpu_ns;
    job->active = !task->suspended && (job->ran || !is_in_long_sleep(task));
    measure_fault_rate(job, faults);
    if (job->active) {
        uint64_t slept =
            job->ran && controller->counts_short_sleeps ? usage.sleep_ns - job->seen.sleep_ns : 0;
        uint32_t before = job->working_set;
        uint32_t new_pages = working_set_sample(job, job->ran + MIN(slept, SHORTEST_REST));

        count_refaults(job, faults, (uint32_t)(usage.page_ins - job->seen.page_ins), new_pages);
        if (job->working_set != before)
            event(EVENT_WORKING_SET, task->pid, job->working_set, task->space->resident);
    }
    job->seen = usage;
}

static uint64_t transfer_time(void)
{
    uint64_t transfers = event_counts[EVENT_SWAP_IN] + event_counts[EVENT_SWAP_OUT];

    if (settings.swap_device == SWAP_RAMDISK)
        return settings.swap_latency + settings.swap_seek;
    return block_busy_time(swap_area.device) / MAX(transfers, 1);
}

static void begin_round(void)
{
    static struct round totals;
    const struct round before = totals;
    uint32_t frames = shares_supply();

    totals = (struct round){
        .now = time_now(), .idle = sched_idle_ns, .device = block_busy_time(swap_area.device)};
    this_round = (struct round){.now = totals.now,
                                .span = MAX(totals.now - before.now, 1),
                                .idle = totals.idle - before.idle,
                                .device = totals.device - before.device,
                                .transfer = MAX(transfer_time(), QUICKEST_TRANSFER),
                                .frames = frames - MIN(locked_pages, frames / 2)};
    this_round.swap_transfer = this_round.transfer - (settings.prepage ? settings.swap_seek : 0);
    working_sets_begin();
}

/* Returns whether another round is due even if no process runs meanwhile. */
static bool run_round(void)
{
    bool about_to_be_inactive = false;

    begin_round();
    for_each_job (job)
        measure(job);
    controller->decide();
    some_are_suspended = false;
    for_each_job (job) {
        some_are_suspended |= job->task->suspended;
        about_to_be_inactive |= job->active && is_in_long_sleep(job->task);
    }
    return some_are_suspended || about_to_be_inactive;
}

void load_daemon(void)
{
    for (uint64_t last_work = 0;;) {
        sched_wait(&resting, VM_SLEEPING);

        bool another = run_round();
        bool stalled = MIN(this_round.idle, this_round.device) > this_round.span / 3;
        uint64_t work = time_now() - this_round.now;

        /* We use the shorter of the last two rounds, because a busy host can delay any one. */
        rest = MAX(MIN(work, last_work) * (REST_PER_WORK / (stalled ? HURRY : 1)), SHORTEST_REST);
        last_work = work;
        if (another)
            load_start_timer();
    }
}

static void wake_daemon(struct timer *timer)
{
    sched_wake_all(&resting);
}

struct timer load_timer = {.expire = wake_daemon};

void load_start_timer(void)
{
    timer_start(&load_timer, time_now() + rest);
}

void load_note_idle(void)
{
    if (some_are_suspended && controller->idle && job_to_resume())
        controller->idle();
}

void job_init(struct job *job, struct task *task)
{
    *job = (struct job){.task = task, .since = time_now()};
    task->job = job;
}

static bool current_may_grow(void)
{
    return controller->may_grow(current->job);
}

void load_configure(void)
{
    if (controller == controllers[settings.load])
        return;
    controller = controllers[settings.load];
    shares_may_grow = controller->may_grow ? current_may_grow : NULL;
    need_window = WINDOW_STEPS;
    for_each_job (job) {
        job->flag = false;
        job->time = 0;
    }
}
