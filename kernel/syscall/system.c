/* Calls about the system as a whole. */
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"
#include "kernel/syscall/upcalls.h"
#include "mm/observe/stats.h"
#include "mm/usercopy.h"

int sys_sysinfo(vaddr_t result)
{
    struct vm_stats stats;

    stats_gather(&stats);

    const struct sysinfo info = {.uptime = (uint32_t)(stats.elapsed_ns / SECOND),
                                 .totalram = stats.frames,
                                 .freeram = stats.frames_free,
                                 .bufferram = stats.frames_pooled,
                                 .totalswap = stats.slots,
                                 .freeswap = stats.slots - stats.slots_used,
                                 .procs = stats.processes,
                                 .mem_unit = PAGE_SIZE};
    return copy_to_user(result, &info, sizeof info);
}

int sys_uname(vaddr_t result)
{
    /* The release is that of the Linux whose calls we follow: glibc refuses to start on an old one.
     */
    static const char names[6][65] = {"Faultline", "faultline", "6.1.0", "Faultline", "i686"};

    return copy_to_user(result, names, sizeof names);
}

int sys_reboot(uint32_t magic1, uint32_t magic2, uint32_t command)
{
    if (magic1 != REBOOT_MAGIC1 || magic2 != REBOOT_MAGIC2 || command != REBOOT_POWER_OFF)
        return -EINVAL;
    init_power_off();
    while (!current->killed)
        sched_wait(NULL, VM_SLEEPING);
    return -EINTR;
}
