/*
 * With `numa.migrate=on`, pages follow their process to the node on which it runs.
 *
 * The MMU doesn't say which node's processor used a page, so we find out as Linux does. Now and
 * then we hide a process's pages, by clearing P in their PTEs. The next reference to each one
 * traps. This is a hinting fault: the page is in memory, and the fault only tells us who is using
 * it.
 *
 * A copy costs as much as many remote references. So a page moves only when two hinting faults in a
 * row come from the same node. A page that two nodes use in turn then stays where it is.
 */
#include "kernel/base/event.h"
#include "mm/numa/numa.h"
#include "mm/pagetable.h"

/* One scan looks at so many PTEs at most. The next goes on from there. */
#define SCAN_PAGES 4096

/* The values of the event `hint`. */
enum action {
    STAY,
    WAIT,
    FULL,
    MOVE
};

/* A page that the program has placed itself stays put. So does one that several may only read. */
static bool may_follow(const struct region *region, const pte_t *pte)
{
    const struct frame *frame = pte_frame(pte);

    if (!frame || region->allotment || !region_allows(region, false))
        return false;

    union placement placement = numa_placement(current, region);
    bool free_to_move = !placement.word || (placement.mode & MPOL_F_NUMA_BALANCING &&
                                            has_node(placement.nodes, current->numa->node));
    if (!free_to_move)
        return false;
    return region->flags & VM_REGION_SHARED ? region_allows(region, true)
                                            : !frame->object && !mappings_besides(frame, pte);
}

/* A hinting fault on a local page is useful only if another process may be about to take it. */
static bool worth_hiding(const pte_t *pte)
{
    const struct region *region = region_find(&current->space->regions, pte_address(pte));

    return pte_has(pte, PTE_PRESENT) && may_follow(region, pte) &&
           (frame_node(pte_frame(pte)) != current->numa->node ||
            mappings_besides(pte_frame(pte), pte));
}

static void scan(struct numa_task *state)
{
    for (uint32_t seen = 0; seen < SCAN_PAGES; seen++) {
        pte_t *pte = pagetable_next(current->space, &state->scan_from, USER_END);

        if (!pte) {
            state->scan_from = 0;
            return;
        }
        if (worth_hiding(pte))
            pte_change(pte, PTE_PRESENT, 0);
    }
}

void numa_tick(void)
{
    if (!settings.numa_migrate || current->state != VM_RUNNING || !current->space)
        return;

    uint64_t now = sched_usage(current).cpu_ns;
    if (now >= current->numa->next_scan) {
        current->numa->next_scan = now + settings.numa_scan;
        scan(current->numa);
    }
}

/* Returns the frame to move to, if the action is MOVE. Following a process never evicts a page. */
static struct frame *decide(const struct frame *frame, uint32_t here)
{
    uint8_t *last = &last_hint_from[frame_number(frame)];
    enum action action = frame_node(frame) == here ? STAY : *last != here ? WAIT : MOVE;
    struct frame *target = action == MOVE ? nodes_take_spare(only_node(here), here) : NULL;

    *last = (uint8_t)here;
    event(EVENT_HINT, frame_number(frame), frame_node(frame), here,
          action == MOVE && !target ? FULL : action);
    return target;
}

bool numa_hinting_fault(struct trap_frame *trap, vaddr_t address)
{
    pte_t *pte = settings.numa_migrate ? directory_find(current->space, address) : NULL;
    bool write = trap->error & FAULT_WRITE;

    if (!pte || !pte_frame(pte) || pte_has(pte, PTE_PRESENT) || frame_is_held(pte_frame(pte)) ||
        (write && !pte_has(pte, PTE_WRITABLE)) ||
        !may_follow(region_find(&current->space->regions, address), pte))
        return false;

    trap->cr2 = address;
    current->usage.faults++;
    event(EVENT_FAULT, address, trap->eip, write, !(trap->error & FAULT_USER));

    struct frame *target = decide(pte_frame(pte), current->numa->node);
    if (target)
        numa_move_frame(pte_frame(pte), target);
    pte_change(pte, 0, PTE_PRESENT);
    event(EVENT_MAP, frame_number(pte_frame(pte)), address / PAGE_SIZE, pte_has(pte, PTE_WRITABLE));
    return true;
}
