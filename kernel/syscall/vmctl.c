/* vmctl (lib/abi/vmctl.h): the user's side of each operation. mm/observe/ has the substance. */
#include "kernel/process/explain.h"
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"
#include "kernel/syscall/upcalls.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/load/decisions.h"
#include "mm/observe/audit.h"
#include "mm/observe/inspect.h"
#include "mm/observe/stats.h"
#include "mm/own_policy/own_policy.h"
#include "mm/pagetable.h"
#include "mm/transfer.h"
#include "mm/usercopy.h"
#include "mm/watch/watch.h"

/* The caller's buffer. */
struct buffer {
    vaddr_t address;
    size_t size;
};

static int reply(struct buffer buffer, const void *answer, size_t size)
{
    return copy_to_user(buffer.address, answer, MIN(size, buffer.size));
}

/* A process can exit while a copy to the user sleeps, so call this again after each copy. */
static struct space *space_of(uint32_t pid)
{
    const struct process *process = process_find(pid);

    return process ? process->task.space : NULL;
}

static int get_stats(struct buffer buffer)
{
    struct vm_stats stats;

    stats_gather(&stats);
    return reply(buffer, &stats, sizeof stats);
}

static int get_process(uint32_t lowest_pid, struct buffer buffer)
{
    const struct process *found = process_find(lowest_pid);
    struct vm_process answer;

    for_each_process (process)
        if (lowest_pid && process->task.pid >= lowest_pid &&
            (!found || process->task.pid < found->task.pid))
            found = process;
    if (!found)
        return -ESRCH;
    inspect_task(&found->task, &answer);
    answer.parent = found->parent ? found->parent->task.pid : 0;
    return reply(buffer, &answer, sizeof answer);
}

static int get_region(uint32_t pid, vaddr_t address, struct buffer buffer)
{
    const struct space *space = space_of(pid);
    const struct region *region = space ? region_above(&space->regions, address) : NULL;
    struct vm_region answer;

    if (!region)
        return process_find(pid) ? -ENOENT : -ESRCH;
    inspect_region(region, &answer);
    own_policy_describe(region, &answer);
    return reply(buffer, &answer, sizeof answer);
}

static int get_pages(uint32_t pid, vaddr_t address, struct buffer buffer)
{
    struct vm_page page;
    uint32_t count = 0;

    for (; count < buffer.size / sizeof page && address < USER_END; count++, address += PAGE_SIZE) {
        const struct space *space = space_of(pid);

        if (!space)
            return -ESRCH;
        inspect_page(space, address, &page);
        if (copy_to_user(buffer.address + count * sizeof page, &page, sizeof page))
            return -EFAULT;
    }
    return (int)count;
}

static int get_frames(uint32_t number, struct buffer buffer)
{
    struct vm_frame frame;
    uint32_t count = 0;

    for (; count < buffer.size / sizeof frame && number < frame_table.count; count++, number++) {
        inspect_frame(&frame_table.frames[number], &frame);
        if (copy_to_user(buffer.address + count * sizeof frame, &frame, sizeof frame))
            return -EFAULT;
    }
    return (int)count;
}

static int get_option(uint32_t number, struct buffer buffer)
{
    struct vm_option option;

    return configure_describe(number, &option) ? reply(buffer, &option, sizeof option) : -ENOENT;
}

static int set_option(vaddr_t user_word, struct buffer buffer)
{
    char word[128], error[OPTION_ERROR_SIZE] = "the option is longer than 127 bytes";
    int length = copy_string_from_user(word, user_word, sizeof word);

    if (length == -EFAULT)
        return length;
    if (length >= 0 && configure_change(word, error))
        return 0;
    if (buffer.size) {
        error[MIN(buffer.size, sizeof error) - 1] = '\0';
        reply(buffer, error, strlen(error) + 1);
    }
    return -EINVAL;
}

static int get_policy(uint32_t number, struct buffer buffer)
{
    struct vm_policy answer = {0};

    for (uint32_t i = 0; i <= number; i++)
        if (!policies[i])
            return -ENOENT;
    format(answer.name, sizeof answer.name, "%s", policies[number]->name);
    format(answer.summary, sizeof answer.summary, "%s", policies[number]->summary);
    answer.flags = policies[number]->flags;
    return reply(buffer, &answer, sizeof answer);
}

static int get_decision(uint32_t age, struct buffer buffer)
{
    struct vm_decision answer;

    return decision_describe(age, &answer) ? reply(buffer, &answer, sizeof answer) : -ENOENT;
}

/* The frame that holds the caller's page, once it is out of transit; or NULL. */
static struct frame *own_frame(vaddr_t address)
{
    const pte_t *pte = directory_find(current->space, address);

    while (pte && pte_frame(pte) && frame_is_held(pte_frame(pte)))
        frame_wait(pte_frame(pte));
    return pte ? pte_frame(pte) : NULL;
}

static int age_or_clean(vaddr_t address, bool clean)
{
    struct frame *frame = own_frame(address);

    if (!frame)
        return -ENOENT;
    if (clean)
        return page_clean(frame) ? 0 : -EIO;
    mappings_clear_accessed(frame);
    return 0;
}

static int start_watch(struct buffer buffer)
{
    struct vm_watch wanted = {0};

    if (copy_from_user(&wanted, buffer.address, MIN(buffer.size, sizeof wanted)))
        return -EFAULT;
    wanted.policy[sizeof wanted.policy - 1] = '\0';

    int policy = options_find_policy(wanted.policy);
    if (policy < 0)
        return -ENOENT;
    this_process()->hides_pages = true;
    return watch_start(&wanted, policies[policy]);
}

static int step_watch(uint64_t next_use, struct buffer buffer)
{
    struct vm_step step;
    struct vm_step_frame row;
    int error = watch_step(next_use, &step);

    if (!error)
        error = reply(buffer, &step, sizeof step);
    for (uint32_t i = 0; !error && sizeof step + (i + 1) * sizeof row <= buffer.size; i++) {
        if (!watch_row(i, &row))
            break;
        error = copy_to_user(buffer.address + sizeof step + i * sizeof row, &row, sizeof row);
    }
    return error;
}

static int set_own_policy(struct buffer buffer)
{
    struct vm_own_policy wanted = {0};

    if (copy_from_user(&wanted, buffer.address, MIN(buffer.size, sizeof wanted)))
        return -EFAULT;
    wanted.policy[sizeof wanted.policy - 1] = '\0';

    int policy = options_find_policy(wanted.policy);
    if (wanted.frames && policy < 0)
        return -ENOENT;
    if (this_process()->lender) /* after vfork, the regions are still the parent's */
        return -EBUSY;
    this_process()->hides_pages = true;
    return own_policy_set(&wanted, wanted.frames ? policies[policy] : NULL);
}

int sys_vmctl(uint32_t operation, uint32_t a, uint32_t b, vaddr_t address, size_t size)
{
    const struct buffer buffer = {address, size};

    switch (operation) {
    case VMCTL_STATS:
        return get_stats(buffer);
    case VMCTL_PROCESS:
        return get_process(a, buffer);
    case VMCTL_REGION:
        return get_region(a, b, buffer);
    case VMCTL_PAGES:
        return get_pages(a, b, buffer);
    case VMCTL_FRAMES:
        return get_frames(a, buffer);
    case VMCTL_OPTION:
        return get_option(a, buffer);
    case VMCTL_SET:
        return set_option(a, buffer);
    case VMCTL_AUDIT:
        return (int)audit();
    case VMCTL_EXPLAIN:
        return explain_start(a);
    case VMCTL_PROTECT:
        current->protected = true;
        return 0;
    case VMCTL_AGE:
    case VMCTL_CLEAN:
        return age_or_clean(a, operation == VMCTL_CLEAN);
    case VMCTL_POLICY:
        return get_policy(a, buffer);
    case VMCTL_WATCH:
        return start_watch(buffer);
    case VMCTL_STEP:
        return step_watch((uint64_t)b << 32 | a, buffer);
    case VMCTL_DECISION:
        return get_decision(a, buffer);
    case VMCTL_OWN_POLICY:
        return set_own_policy(buffer);
    default:
        return -EINVAL;
    }
}
