/* What a process may use: its limits, and its capabilities. */
#include "kernel/process/limits.h"

#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/usercopy.h"

int sys_getrlimit(uint32_t resource, vaddr_t result)
{
    if (resource >= RLIMIT_COUNT)
        return -EINVAL;

    const struct rlimit limit = limit_get(this_process(), (int)resource);
    return copy_to_user(result, &limit, sizeof limit);
}

int sys_setrlimit(uint32_t resource, vaddr_t wanted)
{
    struct rlimit limit;

    if (copy_from_user(&limit, wanted, sizeof limit))
        return -EFAULT;
    return resource < RLIMIT_COUNT ? limit_set(this_process(), (int)resource, limit) : -EINVAL;
}

static uint32_t narrow(uint64_t limit)
{
    return (uint32_t)MIN(limit, RLIM_INFINITY);
}

static uint64_t widen(uint32_t limit)
{
    return limit == RLIM_INFINITY ? UINT64_MAX : limit;
}

int sys_prlimit(uint32_t pid, uint32_t resource, vaddr_t wanted, vaddr_t old)
{
    uint64_t after[2];

    if (wanted && copy_from_user(after, wanted, sizeof after))
        return -EFAULT;

    struct process *process = process_find(pid);
    if (!process || resource >= RLIMIT_COUNT)
        return process ? -EINVAL : -ESRCH;

    const struct rlimit limit = limit_get(process, (int)resource);
    const uint64_t before[] = {widen(limit.rlim_cur), widen(limit.rlim_max)};
    int error = wanted ? limit_set(process, (int)resource,
                                   (struct rlimit){narrow(after[0]), narrow(after[1])})
                       : 0;
    return error || !old ? error : copy_to_user(old, before, sizeof before);
}

/*
 * Every process has every capability but CAP_IPC_LOCK, which would lift its limit on locked memory.
 * That can't be changed, so capset succeeds only if it asks for no change.
 */

#define CAPABILITIES_1 0x19980330 /* the versions of the call: this one has one set of words */
#define CAPABILITIES_2 0x20071026
#define CAPABILITIES_3 0x20080522
#define LOW_WORD       (~(1U << 14))
#define HIGH_WORD      0x1ff

int sys_capabilities(bool set, vaddr_t user_header, vaddr_t data)
{
    static const uint32_t held[2][3] = {{LOW_WORD, LOW_WORD, 0}, {HIGH_WORD, HIGH_WORD, 0}};
    uint32_t wanted[2][3];
    struct {
        uint32_t version;
        int pid;
    } header;

    if (copy_from_user(&header, user_header, sizeof header))
        return -EFAULT;

    size_t size = header.version == CAPABILITIES_1 ? sizeof held[0] : sizeof held;
    if (size == sizeof held && header.version != CAPABILITIES_2 &&
        header.version != CAPABILITIES_3) {
        header.version = CAPABILITIES_3;
        if (copy_to_user(user_header, &header.version, sizeof header.version))
            return -EFAULT;
        return set || data ? -EINVAL : 0;
    }
    if (header.pid < 0 || !process_find((uint32_t)header.pid))
        return header.pid < 0 ? -EINVAL : -ESRCH;
    if (!set)
        return data ? copy_to_user(data, held, size) : 0;
    if (copy_from_user(wanted, data, size))
        return -EFAULT;
    return memcmp(wanted, held, size) ? -EPERM : 0;
}
