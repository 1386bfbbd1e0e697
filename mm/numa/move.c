/* Finding and moving single pages, for mbind, move_pages and migrate.c. */
#include "lib/macros.h"
#include "mm/evict.h"
#include "mm/large/large.h"
#include "mm/numa/numa.h"
#include "mm/pagetable.h"
#include "mm/resize/resize.h"

void numa_move_frame(struct frame *from, struct frame *to)
{
    bool in_node = from->allotment == &nodes[frame_node(from)].allotment;

    if (in_node)
        allotment_add(&global_allotment, from); /* so that `to` is collected like any new page */
    last_hint_from[frame_number(to)] = NO_NODE;
    frame_move(from, to);
    nodes_collect();
}

static struct frame *frame_of_page(const struct space *space, vaddr_t address)
{
    const pte_t *pte = directory_find(space, address);

    return pte ? pte_frame(pte) : NULL;
}

int numa_node_of(struct space *space, vaddr_t address)
{
    const struct frame *frame = frame_of_page(space, address);
    uint32_t large_frame = large_status(space, address).frame;

    if (frame)
        return (int)frame_node(frame);
    if (large_frame != NO_LARGE_FRAME)
        return (int)large_frame_node(large_frame);
    return region_find(&space->regions, address) ? -ENOENT : -EFAULT;
}

vaddr_t numa_next_page(struct space *space, vaddr_t address, vaddr_t end)
{
    for_each_region_in (region, space, address, end) {
        vaddr_t next = MAX(address, region->start), last = MIN(end, region->end);

        if (region_is_large(region))
            for (; next < last; next = (next | (LARGE_PAGE_SIZE - 1)) + 1)
                if (large_status(space, next).frame != NO_LARGE_FRAME)
                    return next;
        for (const pte_t *pte; (pte = pagetable_next(space, &next, last));)
            if (pte_frame(pte))
                return pte_address(pte);
    }
    return end;
}

static struct space *space_of(uint32_t pid)
{
    list_for_each (struct task, task, &all_tasks, all)
        if (task->pid == pid)
            return task->space;
    return NULL;
}

static bool is_shared(const struct space *space, vaddr_t address)
{
    const struct frame *frame = frame_of_page(space, address);

    return frame ? mappings_besides(frame, mappings_first(frame))
                 : large_status(space, address).users > 1;
}

/* An empty frame of the node, which is TAKEN; or NULL. May sleep. */
static struct frame *claim_on(uint32_t node)
{
    struct frame *frame = nodes_take_spare(only_node(node), node);

    if (frame)
        return frame;
    frame = nodes_choose_victim(only_node(node), node, true);
    return frame && evict(frame) ? frame : NULL;
}

int numa_move(uint32_t pid, vaddr_t address, uint32_t node, bool shared_too)
{
    struct frame *target = NULL;
    int result;

    /* After each sleep we look again. We never sleep while we hold `target`. */
    for (;;) {
        struct space *space = space_of(pid);
        struct frame *frame = space ? frame_of_page(space, address) : NULL;

        result = space ? numa_node_of(space, address) : -ESRCH;
        if (result >= 0 && result != (int)node && !shared_too && is_shared(space, address))
            result = -EACCES;
        if (result < 0 || result == (int)node)
            break;
        if (!frame) {
            result = large_migrate(space, address, node) ? (int)node : -ENOMEM;
            break;
        }
        if (frame_is_held(frame)) {
            if (target)
                frame_free(target);
            target = NULL;
            frame_wait(frame);
        } else if (target) {
            numa_move_frame(frame, target);
            return (int)node;
        } else if (!(target = claim_on(node))) {
            return -ENOMEM;
        }
    }
    if (target)
        frame_free(target);
    return result;
}
