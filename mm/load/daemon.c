/*
 * The daemon's rounds. Each samples the active processes' working sets and fault rates, under any
 * load=, so that ps and vmstat always have them.
 *
 * A round visits every page of those processes, so its cost grows with memory. The daemon times
 * itself, and rests long enough to stay near 1% of the CPU.
 */
#include "mm/load/load.h"

#include "kernel/base/event.h"
#include "lib/macros.h"
#include "mm/lock.h"
#include "mm/pff.h"
#include "mm/swap.h"

#define SHORTEST_REST (20 * MILLISECOND)
#define REST_PER_WORK 90
#define HURRY         4 /* while the CPU waits for the device, its time costs nothing */

/* A process keeps its frames through a sleep that is known to end within this time. */
#define LONGEST_NAP (500 * MILLISECOND)

/* Even with swap.latency=0, a transfer takes some of the CPU. */
#define QUICKEST_TRANSFER (20 * MICROSECOND)

struct census census;

static struct list resting = LIST_INIT(resting);
static uint64_t rest = SHORTEST_REST;

static void wake_daemon(struct timer *timer)
{
    sched_wake_all(&resting);
}

struct timer load_timer = {.expire = wake_daemon};

void load_start_timer(void)
{
    timer_start(&load_timer, time_now() + rest);
}

static bool is_dormant(const struct task *task)
{
    return task->state == VM_SLEEPING &&
           (!task->wake_at || task->wake_at - task->state_since > LONGEST_NAP);
}

static void sample(struct task *task)
{
    struct load_state *load = &task->load;
    struct space *space = task->space;
    uint64_t ran = task->usage.cpu_ns - load->cpu_seen;

    pff_measure(task, ran);
    load->ran = ran;
    load->cpu_seen += ran;
    load->active = !load->suspended && (ran || !is_dormant(task));
    if (load->active) {
        uint32_t before = space->working_set;
        struct need need = working_set_sample(space, ran);

        if (settings.load == LOAD_PFF && !pff_may_trim(task))
            need.pages += working_set_keep_rest(space);
        load->need = need.pages;
        load->core = need.core;
        census.refaults += space->refaults;
        if (space->working_set != before)
            event(EVENT_WORKING_SET, task->pid, space->working_set, space->resident);
    }
    space->refaults = 0;
}

static uint64_t transfer_time(void)
{
    uint64_t transfers = event_counts[EVENT_SWAP_IN] + event_counts[EVENT_SWAP_OUT];

    if (settings.swap_device == SWAP_RAMDISK)
        return settings.swap_latency;
    return block_busy_time(swap_area.device) / MAX(transfers, 1);
}

/* Starts a census with what has happened since the last one. */
static void begin_census(void)
{
    static struct census totals;
    const struct census before = totals;
    uint32_t frames = shares_supply();

    totals = (struct census){
        .now = time_now(), .idle = sched_idle_ns, .device = block_busy_time(swap_area.device)};
    census = (struct census){.now = totals.now,
                             .span = MAX(totals.now - before.now, 1),
                             .idle = totals.idle - before.idle,
                             .device = totals.device - before.device,
                             .transfer = MAX(transfer_time(), QUICKEST_TRANSFER),
                             .supply = frames - MIN(locked_pages, frames / 2)};
}

/* Returns whether another round is due even if no process runs meanwhile. */
static bool run_round(void)
{
    bool watchful = false;

    begin_census();
    list_for_each (struct task, task, &all_tasks, all)
        if (task->space)
            sample(task);
    working_sets_sweep(load_trims());
    load_control();
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        if (settings.load == LOAD_PFF)
            pff_settle(task);
        watchful |= task->load.suspended || (task->load.active && is_dormant(task));
    }
    return watchful;
}

void load_daemon(void)
{
    for (uint64_t last_work = 0;;) {
        sched_wait(&resting, VM_SLEEPING);

        bool watchful = run_round();
        bool stalled = MIN(census.idle, census.device) > census.span / 3;
        uint64_t work = time_now() - census.now;

        /* The lesser of two, because in real time a busy host can stretch any one of them. */
        rest = MAX(MIN(work, last_work) * (REST_PER_WORK / (stalled ? HURRY : 1)), SHORTEST_REST);
        last_work = work;
        if (watchful)
            load_start_timer();
    }
}
