/* Where a process runs, and where it may. CPU number N is the processor of node N. */
#include "kernel/process/process.h"
#include "kernel/syscall/numa.h"
#include "lib/macros.h"
#include "mm/numa/numa.h"
#include "mm/usercopy.h"

int sys_getcpu(vaddr_t cpu, vaddr_t node)
{
    uint32_t number = current->numa->node;
    int error = cpu ? copy_to_user(cpu, &number, sizeof number) : 0;

    return error || !node ? error : copy_to_user(node, &number, sizeof number);
}

/* Returns the bytes that it stored. The C library clears the rest of the mask. */
int sys_sched_getaffinity(uint32_t pid, uint32_t size, vaddr_t mask)
{
    const struct process *process = process_find(pid);

    if (!size || size % sizeof(uint32_t))
        return -EINVAL;
    if (!process)
        return -ESRCH;

    uint32_t cpus = process->task.numa->cpus;
    return copy_to_user(mask, &cpus, sizeof cpus) ? -EFAULT : (int)sizeof cpus;
}

int sys_sched_setaffinity(uint32_t pid, uint32_t size, vaddr_t mask)
{
    uint32_t cpus = 0;

    if (size && copy_from_user(&cpus, mask, MIN(size, sizeof cpus)))
        return -EFAULT;

    struct process *process = process_find(pid);
    if (!process)
        return -ESRCH;
    if (!(cpus & all_nodes()) || process->task.daemon)
        return -EINVAL;
    numa_set_cpus(&process->task, cpus & all_nodes());
    return 0;
}
