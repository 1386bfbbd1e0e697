/*
 * Turns go by service: the CPU time that a process has had while others were suspended, scaled by
 * its priority. The least served comes in next and the most served goes out, so large and small
 * processes get about the same CPU time, and a turn that was cut short is made up later.
 */
#include "mm/load_mix.h"

#include "lib/macros.h"

/* However high or low its priority, a process's turns stay within this factor of the others'. */
#define PRIORITY_RANGE 4

/* A process that mostly sleeps is served too: all of memory counts as this part of the CPU. */
#define MEMORY_PART 3

/* A bystander needs less than these parts of memory and of the CPU. */
#define BYSTANDER_MEMORY_PART 8
#define BYSTANDER_CPU_PART    20

/* A launcher has run no longer than this since its last fork, and needs less than this part. */
#define LAUNCH_TIME          (2 * MILLISECOND)
#define LAUNCHER_MEMORY_PART 4

struct mix mix;

/* A monitor, say, or a parent that polls its children. Suspending it would gain little. */
static bool is_bystander(const struct task *task)
{
    return task->state == VM_SLEEPING && task->load.ran < census.span / BYSTANDER_CPU_PART &&
           load_size(task) < census.supply / BYSTANDER_MEMORY_PART;
}

/* A parent in the middle of starting a batch. Its other children would have to wait with it. */
static bool is_launcher(const struct task *task)
{
    return task->load.last_fork && task->load.cpu_seen < task->load.last_fork + LAUNCH_TIME &&
           load_size(task) < census.supply / LAUNCHER_MEMORY_PART;
}

/* A process whose set fits the least share that it could get is no part of any overload. */
static bool is_content(const struct task *task)
{
    return shares_fixed() && settings.load == LOAD_WS && load_size(task) <= task->load.least_share;
}

bool mix_is_job(const struct task *task)
{
    return task->load.active && !task->protected && !is_bystander(task) && !is_launcher(task) &&
           !is_content(task);
}

struct task *mix_find_job(uint32_t pid)
{
    for_each_with_space (task)
        if (task->pid == pid && mix_is_job(task))
            return task;
    return NULL;
}

bool mix_is_newcomer(const struct task *task)
{
    return !task->load.suspensions && load_is_settling(task);
}

static void count_active(const struct task *task)
{
    const struct load_state *load = &task->load;

    mix.demand += load->need;
    mix.core += load->core;
    mix.promised += load_size(task);
    mix.largest = MAX(mix.largest, load_size(task));
    if (!mix_is_job(task))
        return;
    mix.jobs++;
    mix.jobs_promised += load_size(task);
    mix.jobs_core += load->core;
    mix.starved |= load->starved;
    if (!mix_is_newcomer(task))
        return;
    mix.newcomers++;
    mix.new_demand += load->need;
    mix.largest_new = MAX(mix.largest_new, load->need);
}

/* A fixed share is taken whether or not it is used. */
static void count_share(uint32_t frames)
{
    mix.demand += frames;
    mix.core += frames;
    mix.promised += frames;
}

void mix_add_up(void)
{
    mix = (struct mix){0};
    for_each_with_space (task) {
        if (shares_fixed() && !mix_is_job(task))
            count_share(task->space->allotment->limit);
        else if (task->load.active)
            count_active(task);
        mix.suspended += task->load.suspended;
    }
}

/* A process that needs all of memory pages whatever we do, so it may as well have some company. */
bool mix_fits(uint32_t demand, uint32_t largest)
{
    uint32_t company = census.supply / (largest > census.supply ? 4 : 16);

    return demand <= MAX(census.supply, largest + company);
}

bool mix_is_unknown(const struct task *task)
{
    return task->load.cpu_seen < settings.ws_window;
}

struct need mix_expected_need(const struct task *task)
{
    if (!mix_is_unknown(task) || !mix.jobs)
        return (struct need){task->load.size, task->load.core};
    return (struct need){MAX(task->load.size, mix.jobs_promised / mix.jobs),
                         mix.jobs_core / mix.jobs};
}

static uint64_t service_in_round(const struct task *task)
{
    uint64_t held = census.span * MIN(task->load.need, census.supply) / census.supply;
    uint32_t weight = sched_weight(task);

    weight = MAX(MIN(weight, NORMAL_WEIGHT * PRIORITY_RANGE), NORMAL_WEIGHT / PRIORITY_RANGE);
    return MAX(task->load.ran, held / MEMORY_PART) * NORMAL_WEIGHT / weight;
}

/* Nobody saves up more than a turn of credit, by sleeping or by arriving late. */
void mix_charge_service(void)
{
    const struct task *next = mix_next_to_return(NULL);
    uint64_t least = next ? next->load.service - MIN(next->load.service, settings.load_turn) : 0;

    for_each_with_space (task) {
        if (!next)
            task->load.service = 0;
        else if (task->load.active)
            task->load.service = MAX(task->load.service, least) + service_in_round(task);
    }
}

bool mix_has_waited_too_long(const struct task *task)
{
    return census.now >= task->load.since + settings.load_wait;
}

static bool returns_before(const struct task *task, const struct task *other)
{
    if (mix_has_waited_too_long(task) || mix_has_waited_too_long(other) ||
        task->load.service == other->load.service)
        return task->load.since < other->load.since;
    return task->load.service < other->load.service;
}

struct task *mix_next_to_return(bool (*eligible)(const struct task *))
{
    struct task *next = NULL;

    for_each_with_space (task)
        if (task->load.suspended && (!next || returns_before(task, next)) &&
            (!eligible || eligible(task)))
            next = task;
    return next;
}

static bool has_had_more(const struct task *task, const struct task *other)
{
    if (task->load.service != other->load.service)
        return task->load.service > other->load.service;
    return task->load.cpu_seen > other->load.cpu_seen;
}

static bool is_more_dispensable(const struct task *task, const struct task *other)
{
    if (task->nice != other->nice)
        return task->nice > other->nice;
    if (mix_is_newcomer(task) != mix_is_newcomer(other))
        return mix_is_newcomer(other); /* a command that was just typed gets to run */
    if (mix_is_newcomer(task) && mix.newcomers > 2)
        return task->load.need <= other->load.need; /* it has the least to write out */
    return has_had_more(task, other);
}

static struct task *first_job_by(bool (*before)(const struct task *, const struct task *))
{
    struct task *first = NULL;

    for_each_with_space (task)
        if (mix_is_job(task) && census.now >= task->load.grace && !task->killed &&
            (!first || before(task, first)))
            first = task;
    return first;
}

struct task *mix_most_served(void)
{
    return first_job_by(has_had_more);
}

struct task *mix_most_dispensable(void)
{
    return first_job_by(is_more_dispensable);
}
