/*
 * A process with too few frames faults often, and one with too many hardly at all. So load=pff
 * steers by the fault rate, in faults a second of the process's own running time:
 *
 *     rate |\
 *          | \        above pff.high: a fault gets one more frame, if any is free or stale;
 *          |--\------                 if none is, load control suspends a process
 *          |   \      in between:     a fault replaces one of the process's own pages
 *          |----\_---
 *          |      \__ below pff.low:  pages that it hasn't referenced within the window go stale
 *          +---------- frames
 *
 * Growth can't wait for the daemon, so it is decided at the fault, by the time since the last one.
 * The method's weak spot is a move to a new locality: the rate is high throughout, so the process
 * keeps the old pages as well until the move is over.
 */
#include "mm/pff.h"

#include "lib/macros.h"
#include "mm/load/workingset.h"
#include "mm/shares/shares.h"

/* The rate is an average in which this much running time weighs as much as all before it. */
#define HORIZON (50 * MILLISECOND)

void pff_measure(struct task *task, uint64_t ran)
{
    struct load_state *load = &task->load;
    uint64_t faults = task->usage.faults - load->faults_seen;
    uint64_t past = MIN(load->cpu_seen, HORIZON);

    load->faults_seen = task->usage.faults;
    if (ran)
        load->fault_rate = (uint32_t)((load->fault_rate * past + faults * SECOND) / (past + ran));
}

/* The average takes long to forget a burst of faults, so one long enough gap counts too. */
bool pff_may_trim(const struct task *task)
{
    const struct load_state *load = &task->load;

    return load->fault_rate < settings.pff_low ||
           (load->cpu_seen - load->last_fault) * settings.pff_low > SECOND;
}

void pff_settle(struct task *task)
{
    uint32_t held = task->space->allotment->count;

    task->load.starved = false;
    shares_set(task->space, task->load.suspended ? 0 : MAX(held, MIN_SHARE));
}

bool pff_grow(struct allotment *allotment)
{
    if (settings.load != LOAD_PFF || allotment->watched)
        return false;

    struct load_state *load = &current->load;
    uint64_t now = sched_usage(current).cpu_ns, interval = now - load->last_fault;

    load->last_fault = now;
    if (interval >= SECOND / settings.pff_high)
        return false;
    load->starved = !frames_spare() && !stale_allotment.count;
    if (!load->starved)
        allotment->limit = allotment->count + 1;
    return !load->starved;
}
