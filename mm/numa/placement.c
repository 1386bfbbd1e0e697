/*
 * On which node a page is put. Its policy names a node, and we look for a frame in this order:
 *
 *     1. a spare frame of that node
 *     2. a spare frame of another node: the fall-back, because remote memory is quicker than swap
 *     3. a victim, from that node's own replacement policy
 *
 * A bound page leaves out step 2, so its process pages within its nodes while others have room.
 */
#include "drivers/link.h"
#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "mm/large/large.h"
#include "mm/numa/numa.h"

union placement numa_placement(const struct task *task, const struct region *region)
{
    return region && region->placement ? (union placement){.word = region->placement}
                                       : task->numa->placement;
}

/* Interleaving goes by the page's number, so an evicted page comes back to the same node. */
static uint32_t turn_of(const struct region *region, vaddr_t address)
{
    if (!region)
        return current->numa->turn++; /* a file's page, for `read` or `write` */

    uint32_t page = region->object ? region_index(region, address) : address / PAGE_SIZE;
    return region_is_large(region) ? page / (LARGE_PAGE_SIZE / PAGE_SIZE) : page;
}

static const struct region *region_at(vaddr_t address)
{
    return address ? region_find(&current->space->regions, address) : NULL;
}

uint32_t numa_node_for(vaddr_t address)
{
    const struct region *region = region_at(address);
    union placement placement = numa_placement(current, region);

    if (placement_mode(placement) == MPOL_INTERLEAVE)
        return node_in_turn(placement.nodes, turn_of(region, address));
    return nearest_node(placement.nodes ? placement.nodes : all_nodes(), current->numa->node);
}

static struct frame *find_frame_among(node_set set, uint32_t wanted, bool may_write)
{
    struct frame *spare = nodes_take_spare(set, wanted);

    return spare ? spare : nodes_choose_victim(set, wanted, may_write);
}

static struct frame *find_frame_for(union placement placement, uint32_t wanted, bool may_write)
{
    struct frame *frame = NULL;

    if (placement_mode(placement) == MPOL_PREFERRED_MANY)
        frame = nodes_take_spare(placement.nodes, wanted);
    if (placement_mode(placement) == MPOL_BIND) {
        frame = find_frame_among(placement.nodes, wanted, may_write);

        /* Wait for a frame in transit. If there is none, breaking the binding avoids a kill. */
        if (frame_table.busy || frame_table.taken)
            return frame;
    }
    return frame ? frame : find_frame_among(all_nodes(), wanted, may_write);
}

/* See `find_frame` in mm/allotment.h. */
static struct frame *place(struct allotment *allotment, bool may_write)
{
    vaddr_t address = current->numa->faulting;
    union placement placement = numa_placement(current, region_at(address));
    uint32_t wanted = numa_node_for(address);

    nodes_collect();

    struct frame *frame = find_frame_for(placement, wanted, may_write);
    if (!frame)
        return NULL;
    last_hint_from[frame_number(frame)] = NO_NODE;
    if (frame_node(frame) == wanted)
        event(EVENT_PLACE, frame_number(frame), wanted, placement_mode(placement));
    else
        event(EVENT_FALL_BACK, frame_number(frame), frame_node(frame), wanted);
    return frame;
}

void numa_start(void)
{
    if (!numa_is_on())
        return;
    if (!nodes_init())
        log_and_stop(STATUS_FAILED, "too little RAM for the policies of %u nodes", settings.nodes);
    global_allotment.find_frame = place;
}

enum fault_outcome numa_page_fault(struct trap_frame *trap)
{
    vaddr_t address = cpu_read_cr2();

    if (numa_hinting_fault(trap, address))
        return FAULT_HANDLED;
    current->numa->faulting = address;

    enum fault_outcome outcome = page_fault(trap);
    current->numa->faulting = 0;
    nodes_collect();
    return outcome;
}
