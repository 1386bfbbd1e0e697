/* The audit of NUMA: a node's policy holds only its frames, and processes run where they may. */
#include "mm/numa/numa.h"
#include "mm/observe/check.h"

static void check_node(uint32_t node)
{
    uint32_t held = 0;

    for (uint32_t number = nodes[node].first; number < nodes[node].end; number++) {
        CHECK(frame_node(&frame_table.frames[number]) == node, "frame", number);
        held += frame_table.frames[number].allotment == &nodes[node].allotment;
    }
    CHECK(held == nodes[node].allotment.count, "node", node);
}

static bool is_valid(union placement placement)
{
    uint32_t mode = placement_mode(placement);

    return mode < MPOL_MAX && !(placement.nodes & ~all_nodes()) &&
           !placement.nodes == (mode == MPOL_DEFAULT || mode == MPOL_LOCAL);
}

void audit_numa(void)
{
    for (uint32_t node = 0; numa_is_on() && node < settings.nodes; node++)
        check_node(node);
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        CHECK(has_node(task->numa->cpus & all_nodes(), task->numa->node), "pid", task->pid);
        CHECK(is_valid(task->numa->placement), "pid", task->pid);
        for_each_region (region, task->space)
            CHECK(is_valid(numa_placement(task, region)), "region", region->start);
    }
}
