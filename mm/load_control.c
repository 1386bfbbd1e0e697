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
#include "mm/load.h"
#include "mm/suspend.h"
#include "mm/workingset.h"

/* Refaults may take this fraction of the device's time. So many beyond that are thrashing. */
#define TOLERATED_PART     5
#define THRASHING_REFAULTS 24

/* More newcomers than this are a batch of jobs, all starting together. */
#define BATCH 4

/* The idle time that earns a trial, at first and at most. */
#define LEAST_PATIENCE (30 * MILLISECOND)
#define MOST_PATIENCE  (8 * SECOND)

/* Turns are spaced so that swapping takes at most these fractions of the device and of the CPU. */
#define SWAP_DEVICE_PART 4
#define SWAP_CPU_PART    16

/* However high or low its priority, a process's turns stay within this factor of the others'. */
#define PRIORITY_RANGE 4

/* Service is CPU time, but holding all of memory counts as at least this fraction of the CPU. */
#define MEMORY_DISCOUNT 3

#define for_each_job(task)                                                                         \
    list_for_each (struct task, task, &all_tasks, all)                                             \
        if (task->space)

/* The processes, added up. */
struct mix {
    uint32_t demand, core; /* of the active ones */
    uint32_t promised;     /* their demand, once those just resumed have their pages back */
    uint32_t largest;
    uint32_t jobs, jobs_demand, jobs_core; /* the active ones that could be suspended */
    uint32_t suspended;
    uint32_t newcomers, new_demand, largest_new; /* jobs that have only just started */
    bool starved;
};

static const struct census *census;
static struct mix mix;

static uint32_t pressure; /* refaults beyond what is tolerated */
static uint64_t idleness, patience = LEAST_PATIENCE;
static uint32_t on_trial; /* the pid last let in out of turn, until its set is known */

static uint64_t loaded_by; /* when those in memory should have fetched their pages */
static uint64_t last_turn, pace;
static uint32_t incoming; /* the pid whose turn has come, until another has made way for it */

/* A process whose set fits the least share that it could get is no part of any overload. */
static bool is_job(const struct task *task)
{
    return task->load.active && !task->protected &&
           !(shares_fixed() && settings.load == LOAD_WS && !load_is_settling(task) &&
             task->load.need <= task->load.least_share);
}

static bool is_newcomer(const struct task *task)
{
    return !task->load.suspensions && load_is_settling(task);
}

/* So small that suspending it would gain little, and not just starting to grow: a monitor, say. */
static bool is_slight(const struct task *task)
{
    return task->load.need < census->supply / 16 &&
           (!is_newcomer(task) || task->state == VM_SLEEPING);
}

static void count_active(const struct task *task)
{
    const struct load_state *load = &task->load;

    mix.demand += load->need;
    mix.core += load->core;
    mix.promised += load_size(task);
    mix.largest = MAX(mix.largest, load_size(task));
    if (!is_job(task))
        return;
    mix.jobs++;
    mix.jobs_demand += load_size(task);
    mix.jobs_core += load->core;
    mix.starved |= load->starved;
    if (!is_newcomer(task) || is_slight(task))
        return;
    mix.newcomers++;
    mix.new_demand += load->need;
    mix.largest_new = MAX(mix.largest_new, load->need);
}

static void add_up(void)
{
    mix = (struct mix){0};
    for_each_job (task) {
        if (task->load.active)
            count_active(task);
        mix.suspended += task->load.suspended;
    }
}

/* A process that needs all of memory pages whatever we do, so it may as well have some company. */
static bool fits(uint32_t demand, uint32_t largest)
{
    uint32_t supply = census->supply;

    return demand <= supply || demand <= largest + supply / (largest > supply ? 4 : 16);
}

/* The pages that the device can bring in before the next round. */
static uint32_t reach(void)
{
    return (uint32_t)MIN(census->span / census->transfer, census->supply / 8);
}

static uint32_t room(void)
{
    return shares_fixed() ? 0 : frames_spare() + stale_allotment.count;
}

/* A process that was suspended before its set was known is probably like the others. */
static bool is_unknown(const struct task *task)
{
    return task->load.cpu_seen < settings.ws_window && mix.jobs;
}

static uint32_t expected_size(const struct task *task)
{
    return MAX(task->load.size, is_unknown(task) ? mix.jobs_demand / mix.jobs : 0);
}

static uint32_t expected_core(const struct task *task)
{
    return is_unknown(task) ? mix.jobs_core / mix.jobs : task->load.core;
}

static struct task *find_job(uint32_t pid)
{
    for_each_job (task)
        if (task->pid == pid && is_job(task))
            return task;
    return NULL;
}

/* Choosing. */

static bool has_waited_too_long(const struct task *task)
{
    return census->now - task->load.since >= settings.load_wait;
}

static bool returns_before(const struct task *task, const struct task *other)
{
    if (has_waited_too_long(task) || has_waited_too_long(other) ||
        task->load.service == other->load.service)
        return task->load.since < other->load.since;
    return task->load.service < other->load.service;
}

static bool would_fit(const struct task *task)
{
    uint32_t size = expected_size(task);

    if (is_unknown(task) && census->now < loaded_by)
        return false; /* the others, by whom it is judged, are still growing */
    return fits(mix.promised + size, MAX(mix.largest, size));
}

static struct task *next_to_return(bool must_fit)
{
    struct task *next = NULL;

    for_each_job (task)
        if (task->load.suspended && (!next || returns_before(task, next)) &&
            (!must_fit || would_fit(task)))
            next = task;
    return next;
}

static bool has_had_more(const struct task *task, const struct task *other)
{
    if (task->load.service != other->load.service)
        return task->load.service > other->load.service;
    return task->load.cpu_seen > other->load.cpu_seen;
}

/* The lowest priority goes first. Of a batch, the one with the least to write out does. */
static bool is_more_dispensable(const struct task *task, const struct task *other)
{
    if (task->nice != other->nice)
        return task->nice > other->nice;
    if (is_slight(task) != is_slight(other))
        return is_slight(other);
    if (is_newcomer(task) != is_newcomer(other))
        return is_newcomer(other);
    if (is_newcomer(task))
        return (task->load.need <= other->load.need) == (mix.newcomers > 2);
    return has_had_more(task, other);
}

static struct task *next_to_leave(bool (*before)(const struct task *, const struct task *))
{
    struct task *next = NULL;

    for_each_job (task)
        if (is_job(task) && census->now >= task->load.grace && !task->killed &&
            (!next || before(task, next)))
            next = task;
    return next;
}

/* Nobody saves up more than a turn of credit, by sleeping or by arriving late. */
static void charge_service(void)
{
    const struct task *next = next_to_return(false);
    uint64_t least = next ? next->load.service : 0;

    for_each_job (task) {
        struct load_state *load = &task->load;

        if (!next) {
            load->service = 0;
        } else if (load->active) {
            uint64_t held = census->span * MIN(load->need, census->supply) / census->supply;
            uint32_t weight = MAX(MIN(sched_weight(task), NORMAL_WEIGHT * PRIORITY_RANGE),
                                  NORMAL_WEIGHT / PRIORITY_RANGE);

            load->service = MAX(load->service, least - MIN(least, settings.load_turn)) +
                            MAX(load->ran, held / MEMORY_DISCOUNT) * NORMAL_WEIGHT / weight;
        }
    }
}

static void put_out(struct task *task, enum suspend_reason reason, uint32_t demand)
{
    suspend(task, reason, demand, census->supply);
    pressure = 0;
    add_up();
}

static void allow_for_loading(uint32_t pages)
{
    loaded_by = census->now + census->span + 2 * census->transfer * MIN(pages, census->supply);
}

static void let_in(struct task *task, enum resume_reason reason)
{
    uint32_t size = expected_size(task);

    resume(task, reason, mix.promised + size, census->supply);
    task->load.size = size;
    allow_for_loading(size);
    idleness = 0;
    add_up();
}

/* Suspending. */

static bool is_thrashing(void)
{
    uint32_t tolerated = (uint32_t)(census->span / census->transfer / 2 / TOLERATED_PART) + 1;

    pressure += room() < reach() ? census->refaults : 0;
    pressure = MIN(pressure - MIN(pressure, tolerated), THRASHING_REFAULTS);
    return pressure == THRASHING_REFAULTS;
}

/* A process that is just starting has no pages to refault yet, so a clear excess is believed. */
static bool is_overloaded(void)
{
    bool thrashing = is_thrashing(), swamped = mix.newcomers && mix.demand > census->supply * 5 / 4;

    if (mix.jobs < 2 || room() >= reach() || fits(mix.demand, mix.largest))
        return false;
    return (thrashing || swamped) && (settings.load == LOAD_WS || mix.starved);
}

/* A batch fills memory long before its sets are whole. Each is likely to match the largest. */
static uint32_t outlook(bool batch)
{
    return mix.demand + (batch ? mix.newcomers * mix.largest_new - mix.new_demand : 0);
}

/* Sheds half of the excess in recent use, and lets the next rounds tell. Newcomers only grow. */
static void shed_load(void)
{
    bool batch = mix.newcomers > BATCH;
    uint32_t goal = MAX((mix.core + census->supply) / 2, census->supply);
    struct task *task = find_job(on_trial);

    if (task)
        patience = MIN(patience * 4, MOST_PATIENCE);
    else
        task = next_to_leave(is_more_dispensable);
    while (task) {
        put_out(task, settings.load == LOAD_WS ? SUSPEND_WORKING_SETS : SUSPEND_FAULT_RATE,
                outlook(batch));

        bool more = mix.newcomers > 1 ? outlook(batch) > census->supply : mix.core > goal;
        task = more && mix.jobs > 1 ? next_to_leave(is_more_dispensable) : NULL;
    }
    allow_for_loading(census->supply - MIN(mix.demand, census->supply));
    on_trial = incoming = 0;
}

/* Resuming. */

static bool deserves_trial(const struct task *task)
{
    uint64_t unblamed = census->span - MIN(census->device, census->span);

    /* While the device is busy, another process would only join its queue. */
    idleness += census->idle * (unblamed / MICROSECOND) / (census->span / MICROSECOND + 1);
    idleness -= MIN(idleness, census->span / 50);
    return idleness >= patience && mix.core + expected_core(task) <= census->supply;
}

static void add_load(void)
{
    struct task *task = find_job(on_trial);

    if (task && !load_is_settling(task)) {
        patience = LEAST_PATIENCE;
        on_trial = 0;
    }
    while ((task = next_to_return(true))) {
        let_in(task, RESUME_FITS);
        on_trial = task->pid;
    }
    task = next_to_return(false);
    if (task && census->now >= loaded_by && deserves_trial(task)) {
        let_in(task, RESUME_IDLE);
        on_trial = task->pid;
    }
}

/* Taking turns. */

/* How long after bringing in `size` pages the next turn should start. */
static uint64_t pace_after(uint32_t size)
{
    uint64_t swap = 2 * census->transfer; /* a page out and a page in */
    uint32_t vacant = census->supply - MIN(mix.promised, census->supply);

    size = MIN(size, census->supply);

    /* Until the vacant frames are filled, nobody has to stop. */
    uint64_t cpu_lost = swap * (size - MIN(size, vacant)) / mix.jobs;
    uint64_t thrifty = MAX(swap * size * SWAP_DEVICE_PART, cpu_lost * SWAP_CPU_PART);
    uint64_t wanted = MAX(settings.load_turn / mix.jobs, thrifty);
    return MIN(wanted, settings.load_wait / mix.suspended);
}

static void start_turn(struct task *task, enum resume_reason reason)
{
    pace = mix.jobs ? pace_after(expected_size(task)) : 0;
    last_turn = census->now;
    task->load.grace = census->now + (pace ? pace : settings.load_turn);
    let_in(task, reason);
    incoming = task->pid;
    on_trial = 0;
}

static void rotate(void)
{
    struct task *task = next_to_return(false);
    const struct task *leaver = next_to_leave(has_had_more);

    if (task && leaver && census->now >= loaded_by &&
        census->now - last_turn >= (pace ? pace : pace_after(expected_size(task))) &&
        (task->load.service < leaver->load.service || has_waited_too_long(task)))
        start_turn(task, RESUME_TURN);
}

/* The outgoing process runs on until its frames are about to be needed. */
static void make_way(void)
{
    const struct task *task = find_job(incoming);
    struct task *leaver = next_to_leave(has_had_more);

    if (!task || !load_is_settling(task)) {
        incoming = 0;
    } else if (leaver && mix.jobs > 1 && room() < reach() && !fits(mix.promised, mix.largest)) {
        put_out(leaver, SUSPEND_TURN, mix.promised);
        incoming = 0;
    }
}

static void control_by_need(void)
{
    charge_service();
    if (!mix.suspended) {
        last_turn = census->now;
        pace = 0;
    }
    if (incoming)
        make_way();

    struct task *next = next_to_return(false);
    if (is_overloaded()) {
        shed_load();
    } else if (next && !mix.jobs) {
        start_turn(next, RESUME_IDLE); /* the sleepers may be waiting for it */
    } else if (next) {
        add_load();
        rotate();
        if (incoming)
            make_way();
    }
}

/*
 * load=naive is the textbook's vicious circle. It takes an idle CPU as a call for more jobs, even
 * when the CPU is idle because the jobs that it has are all waiting for pages.
 */
static void control_naively(void)
{
    struct task *next = next_to_return(false);

    if (next && (census->idle || census->now - last_turn >= settings.load_turn))
        let_in(next, census->idle ? RESUME_IDLE : RESUME_TURN);
    if (!next || !next->load.suspended)
        last_turn = census->now;
    for_each_job (task)
        if (is_job(task) && mix.jobs > 1 && is_newcomer(task))
            put_out(task, SUSPEND_ADMISSION, mix.demand);
}

void load_control(const struct census *taken)
{
    census = taken;
    add_up();
    if (settings.load == LOAD_OFF)
        for (struct task *task; (task = next_to_return(false));)
            let_in(task, RESUME_OFF);
    else if (settings.load == LOAD_NAIVE)
        control_naively();
    else
        control_by_need();
    for_each_job (task)
        task->load.starved = false;
}
