/*
 * Who may stay in memory. Denning's rule is to run a process only if its working set fits beside
 * the others'. Taken literally it wastes the CPU, because the estimate is often too large: for one
 * window after a move to a new locality, or after a sweep that initialises an array, a set holds
 * pages that will never be used again. So the sets say who can run together, and the faults say
 * whether to believe them.
 *
 *     suspend   when the sets exceed memory, no frame is left, and it hurts: pages that are in
 *               working sets keep being faulted back in
 *     resume    when a set fits; or on trial, when the CPU has been idle and the pages in most
 *               recent use would fit. Each trial that fails makes the next one wait longer
 *     rotate    let the least served process in, and as its pages arrive put the most served out
 *
 * Only one process is swapped at a time, so the others keep the CPU busy meanwhile.
 */
#include "lib/macros.h"
#include "mm/load/suspend.h"
#include "mm/load_mix.h"

/* Refaults may take this part of the device's time. So many beyond that are thrashing. */
#define TOLERATED_PART     5
#define THRASHING_REFAULTS 24

/* More newcomers than this are a batch of jobs, all starting together. */
#define BATCH 4

/* The idle time that earns a trial, at first and at most. Idling this part of the time is free. */
#define LEAST_PATIENCE (30 * MILLISECOND)
#define MOST_PATIENCE  (8 * SECOND)
#define IDLE_PART      50

/* Turns are spaced so that swapping takes at most these parts of the device and of the CPU. */
#define SWAP_DEVICE_PART 4
#define SWAP_CPU_PART    20

static uint64_t pressure; /* the time that refaults have taken, beyond what is tolerated */
static uint64_t idleness, patience = LEAST_PATIENCE;
static uint32_t on_trial;  /* the pid last let in out of turn, until its set is known */
static uint32_t incoming;  /* the pid whose turn has come, until another has made way for it */
static uint64_t loaded_by; /* when those in memory should have fetched their pages */
static uint64_t last_turn, pace;

/* The device's time to replace so many pages: one out and one in for each. */
static uint64_t swap_time(uint32_t pages)
{
    return 2 * census.transfer * pages;
}

static uint32_t left_over(uint32_t demand)
{
    return census.supply - MIN(demand, census.supply);
}

/* Could faults use up the spare and the stale frames before the next round? */
static bool is_out_of_room(void)
{
    uint32_t reach = (uint32_t)MIN(census.span / census.transfer, census.supply / 8);

    return shares_fixed() || frames_spare() + stale_allotment.count <= reach;
}

static void put_out(struct task *task, enum suspend_reason reason, uint32_t demand)
{
    suspend(task, reason, demand, census.supply);
    pressure = 0;
    mix_add_up();
}

static void let_in(struct task *task, enum resume_reason reason)
{
    task->load.size = mix_expected_need(task).pages;
    resume(task, reason, mix.promised + task->load.size, census.supply);
    loaded_by = census.now + census.span + swap_time(MIN(task->load.size, census.supply));
    idleness = 0;
    mix_add_up();
}

/* Suspending */

static bool is_thrashing(void)
{
    pressure += is_out_of_room() ? swap_time(census.refaults) : 0;
    pressure -= MIN(pressure, census.span / TOLERATED_PART);
    pressure = MIN(pressure, swap_time(THRASHING_REFAULTS));
    return pressure == swap_time(THRASHING_REFAULTS);
}

/*
 * Newcomers have no pages to refault yet, so a clear excess is believed without. A small one is
 * not believed at all: their sets hold the pages that they used only to start.
 */
static bool is_overloaded(void)
{
    bool thrashing = is_thrashing();

    if (mix.jobs < 2 || !is_out_of_room() || mix_fits(mix.demand, mix.largest) ||
        (settings.load == LOAD_PFF && !mix.starved))
        return false;
    if (mix.newcomers && mix.demand > census.supply * 5 / 4)
        return true;
    return thrashing && (mix.newcomers <= BATCH || mix.demand > census.supply * 9 / 8);
}

/* A batch fills memory long before its sets are whole. Each is likely to match the largest. */
static uint32_t outlook(bool batch)
{
    return mix.demand + (batch ? mix.newcomers * mix.largest_new - mix.new_demand : 0);
}

/* Sheds half of the excess in recent use, and lets the next rounds tell. Newcomers only grow. */
static void shed_load(void)
{
    enum suspend_reason why = settings.load == LOAD_WS ? SUSPEND_WORKING_SETS : SUSPEND_FAULT_RATE;
    bool batch = mix.newcomers > BATCH;
    uint32_t goal = MAX((mix.core + census.supply) / 2, census.supply);
    struct task *task = mix_find_job(on_trial);

    if (task)
        patience = MIN(patience * 4, MOST_PATIENCE);
    else
        task = mix_most_dispensable();
    while (task) {
        put_out(task, why, outlook(batch));

        bool more = mix.newcomers > 1 ? outlook(batch) > census.supply : mix.core > goal;
        task = more && mix.jobs > 1 ? mix_most_dispensable() : NULL;
    }
    loaded_by = census.now + census.span + swap_time(left_over(mix.demand));
    on_trial = incoming = 0;
}

/* Resuming */

static bool would_fit(const struct task *task)
{
    uint32_t size = mix_expected_need(task).pages;

    if (mix_is_unknown(task) && census.now < loaded_by)
        return false; /* the others, by whom it is judged, are still growing */
    return mix_fits(mix.promised + size, MAX(mix.largest, size));
}

static bool deserves_trial(const struct task *task)
{
    uint64_t device_idle = census.span - MIN(census.device, census.span);

    /* While the device is busy, another process would only join its queue. */
    idleness += census.idle * (100 * device_idle / census.span) / 100;
    idleness -= MIN(idleness, census.span / IDLE_PART);
    return idleness >= patience && mix_expected_need(task).core <= left_over(mix.core);
}

static void add_load(void)
{
    struct task *task = mix_find_job(on_trial);

    if (task && !load_is_settling(task)) {
        patience = LEAST_PATIENCE;
        on_trial = 0;
    }
    while ((task = mix_next_to_return(would_fit))) {
        let_in(task, RESUME_FITS);
        on_trial = task->pid;
    }
    task = mix_next_to_return(NULL);
    if (task && census.now >= loaded_by && deserves_trial(task)) {
        let_in(task, RESUME_IDLE);
        on_trial = task->pid;
    }
}

/* Taking turns */

/* How long after the task's turn begins the next one should. */
static uint64_t pace_after(const struct task *task)
{
    uint32_t size = mix_expected_need(task).pages, jobs = MAX(mix.jobs, 1);

    /* Until the vacant frames are filled, nobody has to stop. */
    uint64_t cpu_lost = swap_time(size - MIN(size, left_over(mix.promised))) / jobs;
    uint64_t thrifty = MAX(swap_time(size) * SWAP_DEVICE_PART, cpu_lost * SWAP_CPU_PART);
    uint64_t wanted = MAX(settings.load_turn / jobs, thrifty);

    if (size > census.supply * 5 / 4)
        wanted = settings.load_turn; /* it pages all the time, so a longer turn saves nothing */
    return MIN(wanted, settings.load_wait / MAX(mix.suspended, 2));
}

static void start_turn(struct task *task, enum resume_reason reason)
{
    pace = pace_after(task);
    last_turn = census.now;
    task->load.grace = census.now + pace;
    let_in(task, reason);
    incoming = task->pid;
    on_trial = 0;
}

static void rotate(void)
{
    struct task *task = mix_next_to_return(NULL);
    const struct task *leaver = mix_most_served();

    if (!task || census.now < MAX(loaded_by, last_turn + (pace ? pace : pace_after(task))))
        return;
    if (mix_has_waited_too_long(task) || (leaver && task->load.service < leaver->load.service))
        start_turn(task, RESUME_TURN);
}

/* The outgoing process runs on until its frames are about to be needed. */
static void make_way(void)
{
    const struct task *task = mix_find_job(incoming);
    struct task *leaver = mix_most_served();

    if (!task || !load_is_settling(task)) {
        incoming = 0;
    } else if (leaver && leaver != task && is_out_of_room() &&
               !mix_fits(mix.promised, mix.largest)) {
        put_out(leaver, SUSPEND_TURN, mix.promised);
        incoming = 0;
    }
}

static void control_by_need(void)
{
    mix_charge_service();
    if (!mix.suspended) {
        last_turn = census.now;
        pace = 0;
    }
    make_way();

    struct task *next = mix_next_to_return(NULL);
    if (is_overloaded()) {
        shed_load();
    } else if (next && !mix.jobs) {
        start_turn(next, RESUME_IDLE); /* the sleepers may be waiting for it */
    } else if (next) {
        add_load();
        rotate();
        make_way();
    }
}

/*
 * load=naive is the textbook's vicious circle. It takes an idle CPU as a call for more jobs, even
 * when the CPU is idle because the jobs that it has are all waiting for pages.
 */
static void control_naively(void)
{
    struct task *next = mix_next_to_return(NULL);

    if (next && (census.idle || census.now >= last_turn + settings.load_turn))
        let_in(next, census.idle ? RESUME_IDLE : RESUME_TURN);
    if (!next || !next->load.suspended)
        last_turn = census.now;
    for_each_with_space (task)
        if (mix.jobs > 1 && mix_is_job(task) && task->load.cpu_seen == task->load.ran &&
            mix_is_newcomer(task))
            put_out(task, SUSPEND_ADMISSION, mix.demand);
}

void load_control(void)
{
    mix_add_up();
    if (settings.load == LOAD_OFF)
        for (struct task *task; (task = mix_next_to_return(NULL));)
            let_in(task, RESUME_OFF);
    else if (settings.load == LOAD_NAIVE)
        control_naively();
    else
        control_by_need();
}
