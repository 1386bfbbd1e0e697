/* The process calls: their arguments and results, in front of process.c and exec.c. */
#include "kernel/process/process.h"
#include "kernel/fs/fs.h"
#include "kernel/process/exec.h"
#include "kernel/process/sigframe.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/shares/shares.h"
#include "mm/space.h"
#include "mm/usercopy.h"

#define WUNTRACED_WCONTINUED 0xa /* nothing ever stops, so these make no difference */

int sys_clone(uint32_t flags, vaddr_t stack, vaddr_t child_tid)
{
    bool borrows = flags & CLONE_VFORK && flags & CLONE_VM;

    /* A child may use its parent's memory only while the parent sleeps: there are no threads. */
    if (flags & CLONE_VFORK)
        flags &= ~(CLONE_VFORK | CLONE_VM);
    if (flags & ~(CLONE_SIGNAL | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID))
        return -ENOSYS;
    return (borrows ? process_vfork : process_fork)(stack,
                                                    flags & CLONE_CHILD_SETTID ? child_tid : 0);
}

/* Collects exec's strings, which must outlive the address space that they come from. */
struct collector {
    struct arguments arguments;
    size_t capacity;
};

static int grow(struct collector *collector)
{
    struct arguments *arguments = &collector->arguments;
    size_t capacity = MAX(2 * collector->capacity, PAGE_SIZE);

    if (capacity > ARGUMENTS_MAX)
        return -E2BIG;

    char *strings = heap_alloc(capacity);
    if (!strings)
        return -ENOMEM;
    if (arguments->strings)
        memcpy(strings, arguments->strings, arguments->size);
    heap_free(arguments->strings, collector->capacity);
    arguments->strings = strings;
    collector->capacity = capacity;
    return 0;
}

static int collect_string(struct collector *collector, vaddr_t string)
{
    struct arguments *arguments = &collector->arguments;
    int length;

    while ((length = copy_string_from_user(arguments->strings + arguments->size, string,
                                           collector->capacity - arguments->size)) ==
           -ENAMETOOLONG) {
        int error = grow(collector);

        if (error)
            return error;
    }
    if (length < 0 || length >= ARGUMENT_MAX)
        return length < 0 ? length : -E2BIG;
    arguments->size += (size_t)length + 1;
    return 0;
}

static int collect(struct collector *collector, vaddr_t vector, uint32_t *count)
{
    for (vaddr_t string; vector; vector += sizeof string, ++*count) {
        int error = copy_from_user(&string, vector, sizeof string);

        if (!error && string)
            error = collect_string(collector, string);
        if (error || !string)
            return error;
    }
    return 0;
}

int sys_execve(vaddr_t path, vaddr_t argv, vaddr_t envp)
{
    struct collector collector = {0};
    char *name = heap_alloc(PATH_MAX); /* exec needs the kernel stack for the file's first page */
    int error = name ? copy_string_from_user(name, path, PATH_MAX) : -ENOMEM;

    if (error >= 0)
        error = collect(&collector, argv, &collector.arguments.argc);
    if (!error)
        error = collect(&collector, envp, &collector.arguments.envc);
    if (!error)
        error = exec(name, &collector.arguments);
    heap_free(collector.arguments.strings, collector.capacity);
    heap_free(name, PATH_MAX);
    return error;
}

/* Time in the kernel isn't told apart from the program's own. */
static int put_usage(vaddr_t result, const struct usage *usage, uint32_t resident_peak)
{
    const struct rusage out = {
        .ru_utime = {(int32_t)(usage->cpu_ns / SECOND),
                     (int32_t)(usage->cpu_ns % SECOND / MICROSECOND)},
        .ru_maxrss = (int32_t)(resident_peak * (PAGE_SIZE / 1024)),
        .ru_minflt = (int32_t)(usage->faults - usage->major_faults),
        .ru_majflt = (int32_t)usage->major_faults,
        .ru_inblock = (int32_t)(usage->page_ins * (PAGE_SIZE / 512)),
        .ru_oublock = (int32_t)(usage->page_outs * (PAGE_SIZE / 512)),
    };

    return copy_to_user(result, &out, sizeof out);
}

int sys_wait4(int pid, vaddr_t status, uint32_t options, vaddr_t usage)
{
    struct exit_report report;

    if (options & ~(WNOHANG | WUNTRACED_WCONTINUED))
        return -EINVAL;
    pid = process_wait(pid, !(options & WNOHANG), &report);
    if (pid > 0 && ((status && copy_to_user(status, &report.wait_status, sizeof(int))) ||
                    (usage && put_usage(usage, &report.usage, report.resident_peak))))
        return -EFAULT;
    return pid;
}

int sys_waitid(int type, int id, vaddr_t result, uint32_t options, vaddr_t usage)
{
    struct exit_report report;
    struct siginfo info = {0};

    if (options & ~(WNOHANG | WEXITED | WNOWAIT | WUNTRACED_WCONTINUED) || !(options & WEXITED) ||
        !(type == P_ALL || (type == P_PID && id > 0) || (type == P_PGID && id >= 0)))
        return -EINVAL;

    int selected = type == P_ALL ? -1 : type == P_PID ? id : -id;
    int pid =
        (options & WNOWAIT ? process_peek : process_wait)(selected, !(options & WNOHANG), &report);
    if (pid < 0)
        return pid;
    if (pid) {
        struct signal_source ending = process_ending((uint32_t)pid, report.wait_status);

        info = (struct siginfo){
            .signal = SIGCHLD, .code = ending.code, .pid = ending.pid, .status = ending.status};
        if (usage && put_usage(usage, &report.usage, report.resident_peak))
            return -EFAULT;
    }
    return result ? copy_to_user(result, &info, offsetof(struct siginfo, rest)) : 0;
}

int sys_getrusage(int who, vaddr_t result)
{
    const struct process *self = this_process();
    struct usage usage = sched_usage(current);

    if (who == RUSAGE_CHILDREN)
        return put_usage(result, &self->children, self->children_peak);
    if (who != RUSAGE_SELF && who != RUSAGE_THREAD)
        return -EINVAL;
    return put_usage(result, &usage, MAX(self->resident_peak, current->space->resident_peak));
}

int sys_setpgid(uint32_t pid, int group)
{
    struct process *process = process_find(pid);

    if (group < 0)
        return -EINVAL;
    if (!process || (process != this_process() && process->parent != this_process()))
        return -ESRCH;
    process->group = group ? (uint32_t)group : process->task.pid;
    return 0;
}

int sys_getpgid(uint32_t pid)
{
    const struct process *process = process_find(pid);

    return process ? (int)process->group : -ESRCH;
}

int sys_setsid(void)
{
    struct process *self = this_process();

    for_each_process (process)
        if (process->group == current->pid)
            return -EPERM;
    self->session = self->group = current->pid;
    return (int)self->session;
}

int sys_getsid(uint32_t pid)
{
    const struct process *process = process_find(pid);

    return process ? (int)process->session : -ESRCH;
}

int sys_getresuid(vaddr_t real, vaddr_t effective, vaddr_t saved)
{
    const uint32_t root = 0;

    if (copy_to_user(real, &root, sizeof root) || copy_to_user(effective, &root, sizeof root))
        return -EFAULT;
    return copy_to_user(saved, &root, sizeof root);
}

int sys_prctl(uint32_t operation, vaddr_t user_name)
{
    char name[sizeof current->name] = "";

    if (operation == PR_GET_NAME)
        return copy_to_user(user_name, current->name, sizeof name);
    if (operation != PR_SET_NAME)
        return -EINVAL;
    if (copy_string_from_user(name, user_name, sizeof name - 1) == -EFAULT)
        return -EFAULT;
    process_rename(name);
    return 0;
}

int sys_getpriority(int which, uint32_t pid)
{
    const struct process *process = process_find(pid);

    if (which != PRIO_PROCESS)
        return -EINVAL;
    return process ? 20 - process->task.nice
                   : -ESRCH; /* shifted, so as not to look like an errno */
}

int sys_setpriority(int which, uint32_t pid, int nice)
{
    struct process *process = process_find(pid);

    if (which != PRIO_PROCESS)
        return -EINVAL;
    if (!process || process->task.daemon)
        return process ? -EPERM : -ESRCH;
    process->task.nice = MAX(NICE_HIGHEST, MIN(nice, NICE_LOWEST));
    shares_update();
    return 0;
}

int sys_nice(int increment)
{
    return sys_setpriority(PRIO_PROCESS, 0, current->nice + MAX(-40, MIN(increment, 40)));
}

int sys_set_thread_area(vaddr_t description)
{
    uint64_t *tls = current->context.tls, descriptor;
    struct user_desc wanted;

    if (copy_from_user(&wanted, description, sizeof wanted))
        return -EFAULT;
    if (!segments_describe_tls(&wanted, &descriptor))
        return -EINVAL;

    uint32_t entry = wanted.entry_number - TLS_FIRST;
    if (wanted.entry_number == UINT32_MAX) { /* we choose */
        for (entry = 0; entry < TLS_ENTRIES && tls[entry];)
            entry++;
        wanted.entry_number = TLS_FIRST + entry;
        if (entry == TLS_ENTRIES)
            return -ESRCH;
        if (copy_to_user(description, &wanted.entry_number, sizeof wanted.entry_number))
            return -EFAULT;
    }
    if (entry >= TLS_ENTRIES)
        return -EINVAL;
    tls[entry] = descriptor;
    context_save(&current->context);
    context_load(&current->context);
    return 0;
}
