#include "kernel/process/limits.h"

#include "kernel/fs/upcalls.h"
#include "kernel/process/process.h"
#include "mm/frame.h"
#include "mm/lock.h"

/* The first limit on locked memory is the system's, which changes with the number of frames. */
#define FOLLOWS_FRAMES (RLIM_INFINITY - 1)

void limits_init(struct rlimit limits[RLIMIT_COUNT])
{
    for (int resource = 0; resource < RLIMIT_COUNT; resource++)
        limits[resource] = (struct rlimit){RLIM_INFINITY, RLIM_INFINITY};
    limits[RLIMIT_STACK].rlim_cur = STACK_SIZE;
    limits[RLIMIT_NPROC] = (struct rlimit){MAX_PROCESSES, MAX_PROCESSES};
    limits[RLIMIT_NOFILE] = (struct rlimit){MAX_DESCRIPTORS, MAX_DESCRIPTORS};
    limits[RLIMIT_MEMLOCK] = (struct rlimit){FOLLOWS_FRAMES, FOLLOWS_FRAMES};
}

struct rlimit limit_get(const struct process *process, int resource)
{
    uint32_t lockable = lock_limit(frame_table.count) * PAGE_SIZE;

    if (resource == RLIMIT_MEMLOCK && process->limits[resource].rlim_cur == FOLLOWS_FRAMES)
        return (struct rlimit){lockable, lockable};
    return process->limits[resource];
}

/* Everyone is root, and so may raise a hard limit. */
int limit_set(struct process *process, int resource, struct rlimit limit)
{
    if (limit.rlim_cur > limit.rlim_max)
        return -EINVAL;
    if (resource == RLIMIT_NOFILE && limit.rlim_max > MAX_DESCRIPTORS)
        return -EPERM;
    process->limits[resource] = limit;
    if (process->task.space)
        limits_apply(process, process->task.space);
    return 0;
}

void limits_apply(const struct process *process, struct space *space)
{
    space_set_limits(space, process->limits[RLIMIT_STACK].rlim_cur,
                     process->limits[RLIMIT_AS].rlim_cur);
}

uint32_t upcall_limit(int resource)
{
    return this_process()->limits[resource].rlim_cur;
}
