/*
 * On which node a process runs. A new process goes to the least busy node. With `numa.affinity=on`
 * it stays there, beside the pages that it has touched.
 *
 * With `numa.affinity=off` we imitate a scheduler that has one queue for all processors, where a
 * process runs on whichever comes free first. We draw that one by lot each time the process gets
 * the CPU. Taking the nodes in turn would not do: with four processes on four nodes, each would
 * always get the same one.
 */
#include "kernel/base/event.h"
#include "mm/numa/numa.h"

static void run_on(struct task *task, uint32_t node)
{
    task->numa->node = node;
    event(EVENT_RUN_ON, task->pid, node);
}

/* A process that wants the CPU counts for more than any number of sleeping ones. */
static uint32_t load_of(uint32_t node)
{
    uint32_t load = 0;

    list_for_each (struct task, task, &all_tasks, all)
        if (task->space && task->numa->node == node)
            load += task->state == VM_SLEEPING ? 1 : MAX_TASKS;
    return load;
}

static uint32_t least_busy_node(node_set set)
{
    uint32_t best = nearest_node(set, 0);

    for (uint32_t node = best + 1; node < settings.nodes; node++)
        if (has_node(set, node) && load_of(node) < load_of(best))
            best = node;
    return best;
}

void numa_adopt(struct task *child, struct numa_task *state)
{
    child->numa = state;
    state->cpus = current->numa ? current->numa->cpus : all_nodes();
    if (current->numa)
        state->placement = current->numa->placement;
    if (numa_is_on() && !child->daemon)
        run_on(child, least_busy_node(state->cpus));
}

/* Marsaglia's xorshift. The seed is fixed, so that runs repeat. */
static uint32_t draw_lot(void)
{
    static uint32_t state = 2463534242U;

    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

void numa_dispatch(void)
{
    if (settings.numa_affinity || current->daemon)
        return;

    uint32_t node = node_in_turn(current->numa->cpus, draw_lot());
    if (node != current->numa->node)
        run_on(current, node);
}

void numa_set_cpus(struct task *task, node_set cpus)
{
    task->numa->cpus = cpus;
    if (!has_node(cpus, task->numa->node))
        run_on(task, least_busy_node(cpus));
}
