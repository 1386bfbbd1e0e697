#include "mm/oom.h"

#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "kernel/base/sched.h"
#include "lib/abi/linux.h"
#include "lib/macros.h"
#include "mm/directory.h"
#include "mm/object.h"

/* In pages. Shared memory that has been swapped out is in no page table, but it counts. */
static uint32_t footprint(const struct space *space)
{
    uint32_t shared = 0;

    for_each_region (region, space)
        if (region->object && !object_is_file(region->object))
            shared += MIN(region->object->stored, region_pages(region));
    return MAX(space->resident, shared) + space->swapped +
           space->table_count * (HEAP_BLOCK / PAGE_SIZE);
}

static bool dies_before(const struct task *task, const struct task *other)
{
    if (task->protected != other->protected)
        return other->protected;
    return footprint(task->space) >= footprint(other->space);
}

void oom_kill(const char *shortage)
{
    struct task *victim = NULL;

    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;
        if (task->killed)
            return;
        if (!victim || dies_before(task, victim))
            victim = task;
    }
    ASSERT(victim); /* the caller, if nobody else */

    uint32_t pages = footprint(victim->space);
    log_line("out of memory: %s; killed pid %u (%s), the largest process, with %u pages", shortage,
             victim->pid, victim->name, pages);
    log_line("to give programs more memory, boot with more RAM (faultline run --mem 512), of which "
             "half becomes swap; if swap.size or a swap disk is given, make that larger");
    event(EVENT_OOM_KILL, victim->pid, pages);
    sched_kill(victim, SIGKILL);
}

bool oom_wait_for_kernel_memory(void)
{
    oom_kill("the kernel has no room for a page table");
    if (!current->killed)
        sched_sleep_until(time_now() + MILLISECOND);
    return !current->killed;
}
