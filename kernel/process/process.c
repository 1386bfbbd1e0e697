#include "kernel/process/process.h"

#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "kernel/base/log.h"
#include "kernel/fs/program.h"
#include "kernel/fs/upcalls.h"
#include "kernel/process/crash.h"
#include "kernel/process/limits.h"
#include "kernel/process/signal.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/large/large.h"
#include "mm/load/daemon.h"
#include "mm/observe/narrate.h"
#include "mm/own_policy/own_policy.h"
#include "mm/pagetable.h"
#include "mm/shares/shares.h"
#include "mm/usercopy.h"
#include "mm/watch/record.h"
#include "mm/watch/watch.h"

#define MAX_PID 32767

static struct process *init;
static uint32_t process_count;
static uint64_t reaped_major_faults;

struct process *process_find(uint32_t pid)
{
    if (pid == 0)
        return this_process();
    for_each_process (process)
        if (process->task.pid == pid)
            return process;
    return NULL;
}

static uint32_t unused_pid(void)
{
    static uint32_t forks;
    uint32_t pid;

    do
        pid = forks++ % MAX_PID + 1;
    while (forks > MAX_PID && process_find(pid));
    return pid;
}

static struct process *allocate(void (*start)(void))
{
    struct process *process = heap_alloc(HEAP_BLOCK);

    if (!process)
        return NULL;
    memset(process, 0, sizeof *process);
    process->task.pid = process->group = unused_pid();
    process->started_ns = time_now();
    process->task.narration = &process->narration;
    process->places_pages = numa_is_on() || settings.hugepages;
    process->prepages = settings.prepage != 0;
    job_init(&process->job, &process->task);
    prepage_init_task(&process->task, &process->prepaging);
    process->parent = init ? this_process() : NULL;
    context_prepare(&process->task.context, (char *)process + HEAP_BLOCK, start);
    return process;
}

struct space *process_adopt_space(struct space *space)
{
    if (!space || shares_join(space))
        return space;
    space_destroy(space);
    return NULL;
}

/* The wings give up their allotments once no page is mapped. */
static void discard_space(struct space *space, struct space *successor)
{
    pagetable_clear_all(space);
    large_leave(space);
    watch_stop(space);
    own_policy_leave(space, successor);
    shares_leave(space);
    space_destroy(space);
}

static void launch(struct process *process)
{
    process_count++;
    event(EVENT_FORK, process->task.pid, current->pid);
    numa_adopt(&process->task, &process->numa);
    sched_add(&process->task);
    shares_update();
}

static void finish_spawn(void)
{
    process_rename(current->name); /* for the trace */
    this_process()->start();
}

struct process *process_spawn(const char *name, bool daemon, void (*start)(void))
{
    struct process *process = allocate(finish_spawn);

    ASSERT(process);
    format(process->task.name, sizeof process->task.name, "%s", name);
    process->start = start;
    process->session = process->task.pid;
    descriptors_init(&process->descriptors);
    limits_init(process->limits);
    process->task.daemon = daemon;
    process->task.nice = daemon ? NICE_HIGHEST : 0;
    context_reset(&process->task.context);
    if (!init)
        init = process;
    launch(process);
    return process;
}

/* The child's first steps, in its own address space. */
static void finish_fork(void)
{
    if (this_process()->set_tid)
        copy_to_user(this_process()->set_tid, &current->pid, sizeof current->pid);
}

static void inherit_registers(struct process *child, vaddr_t stack)
{
    struct trap_frame *frame = process_trap_frame(child);

    *frame = *process_trap_frame(this_process());
    frame->eax = 0;
    frame->eflags &= ~EFLAGS_TRAP;
    if (stack)
        frame->esp = stack;
    context_save(&child->task.context);
    memcpy(child->task.context.tls, current->context.tls, sizeof current->context.tls);
}

static struct space *fork_space(uint32_t pid)
{
    struct space *space = process_adopt_space(space_fork(current->space, pid));

    if (!space || (large_fork(current->space, space) && own_policy_inherit(current->space, space)))
        return space;
    discard_space(space, NULL);
    return NULL;
}

static void inherit(struct process *child, vaddr_t stack, vaddr_t set_tid)
{
    const struct process *parent = this_process();

    memcpy(child->task.name, current->name, sizeof current->name);
    child->task.nice = current->nice;
    child->group = parent->group;
    child->session = parent->session;
    child->set_tid = set_tid;
    child->hides_pages = own_policy_for_whole(child->task.space) != NULL;
    child->program = parent->program;
    child->program->users++;
    memcpy(child->limits, parent->limits, sizeof child->limits);
    limits_apply(child, child->task.space);
    inherit_registers(child, stack);
    signal_inherit(child);
    descriptors_inherit(&child->descriptors);
    narrate_inherit(&child->task);
    record_note_fork();
}

int process_fork(vaddr_t stack, vaddr_t set_tid)
{
    if (process_count == MAX_PROCESSES)
        return -EAGAIN;

    struct process *child = allocate(finish_fork);
    if (child)
        child->task.space = fork_space(child->task.pid);
    if (!child || !child->task.space) {
        heap_free(child, HEAP_BLOCK);
        return -ENOMEM;
    }
    inherit(child, stack, set_tid);
    launch(child);
    return (int)child->task.pid;
}

/* The parent has no address space while it sleeps, so a space never belongs to two tasks. */
int process_vfork(vaddr_t stack, vaddr_t set_tid)
{
    /* A child could not reveal hidden pages. Nor can we lend a space that we have borrowed. */
    if (this_process()->hides_pages || this_process()->lender)
        return process_fork(stack, set_tid);

    struct process *child = process_count < MAX_PROCESSES ? allocate(finish_fork) : NULL;
    if (!child)
        return process_count < MAX_PROCESSES ? -ENOMEM : -EAGAIN;

    uint32_t pid = child->task.pid;
    child->lender = this_process();
    child->task.space = current->space;
    inherit(child, stack, set_tid);
    current->space = NULL;
    launch(child);
    while (!current->space && !current->killed)
        sched_wait(NULL, VM_SLEEPING);
    if (!current->space) { /* the child keeps it */
        child->task.space->pid = pid;
        child->lender = NULL;
    }
    return (int)pid;
}

static void return_space(struct process *lender)
{
    lender->task.space = current->space;
    limits_apply(lender, current->space);
    sched_wake(&lender->task);
    this_process()->lender = NULL;
}

void process_rename(const char *path)
{
    char name[sizeof current->name] = {0}; /* `path` may be the old name */

    for (const char *slash; (slash = strchr(path, '/'));)
        path = slash + 1;
    format(name, sizeof name, "%s", path);
    memcpy(current->name, name, sizeof name);
    event_text(EVENT_NAME, name);
}

void process_replace_space(struct space *space)
{
    struct process *self = this_process();

    record_step();
    if (self->lender) {
        return_space(self->lender);
    } else if (current->space) {
        self->resident_peak = MAX(self->resident_peak, current->space->resident_peak);
        discard_space(current->space, space);
    }
    current->space = space;
    directory_activate(space);
    shares_update();
}

struct signal_source process_ending(uint32_t pid, int wait_status)
{
    int signal = wait_status & 0x7f;

    return (struct signal_source){.pid = pid,
                                  .code = signal ? CLD_KILLED : CLD_EXITED,
                                  .status = signal ? signal : wait_status >> 8};
}

/* A parent that ignores SIGCHLD wants no zombies, so init takes this one and reaps it. */
static void tell_parent(struct process *zombie)
{
    struct process *parent = zombie->parent;
    const struct sigaction *action = &parent->signals.actions[SIGCHLD];

    if (action->sa_handler != SIG_IGN)
        signal_send_from(parent, SIGCHLD, process_ending(zombie->task.pid, zombie->wait_status));
    if (action->sa_handler == SIG_IGN || action->sa_flags & SA_NOCLDWAIT) {
        zombie->parent = init;
        sched_wake(&init->task);
    }
    sched_wake(&parent->task);
}

void process_exit(int status, int signal)
{
    struct process *self = this_process();

    crash_note_exit(status & 0xff, signal);
    self->wait_status = signal ? signal : (status & 0xff) << 8;
    timer_cancel(&self->signals.alarm);
    descriptors_release();
    process_replace_space(NULL);
    program_release(self->program);
    self->program = NULL;
    narrate_stop();
    event(EVENT_EXIT, status & 0xff, signal);
    for_each_process (child) {
        if (child->parent != self)
            continue;
        child->parent = init;
        if (child->task.state == VM_ZOMBIE)
            tell_parent(child);
    }
    tell_parent(self);
    sched_wait(NULL, VM_ZOMBIE); /* the parent frees this stack */
    __builtin_unreachable();
}

bool process_selected(const struct process *process, int pid)
{
    if (pid > 0)
        return process->task.pid == (uint32_t)pid;
    return pid == -1 || process->group == (pid ? -(uint32_t)pid : this_process()->group);
}

static void add_usage(struct usage *sum, const struct usage *part)
{
    sum->cpu_ns += part->cpu_ns;
    sum->faults += part->faults;
    sum->major_faults += part->major_faults;
    sum->page_ins += part->page_ins;
    sum->page_outs += part->page_outs;
}

static int reap(struct process *child, struct exit_report *report)
{
    struct process *self = this_process();
    int pid = (int)child->task.pid;

    *report = (struct exit_report){child->wait_status, child->task.usage,
                                   MAX(child->resident_peak, child->children_peak)};
    add_usage(&report->usage, &child->children);
    add_usage(&self->children, &report->usage);
    self->children_peak = MAX(self->children_peak, report->resident_peak);
    reaped_major_faults += child->task.usage.major_faults;
    list_remove(&child->task.all);
    heap_free(child, HEAP_BLOCK);
    process_count--;
    return pid;
}

/* Returns the pid of a selected child that has ended, or else as process_wait() does. */
static int find_zombie(int pid, bool block, struct process **zombie)
{
    for (;;) {
        bool any = false;

        for_each_process (child) {
            if (child->parent != this_process() || child->task.daemon ||
                !process_selected(child, pid))
                continue;
            *zombie = child;
            if (child->task.state == VM_ZOMBIE)
                return (int)child->task.pid;
            any = true;
        }
        if (!any || !block)
            return any ? 0 : -ECHILD;
        if (current->interrupted)
            return -EINTR;
        sched_wait(NULL, VM_SLEEPING);
    }
}

int process_wait(int pid, bool block, struct exit_report *report)
{
    struct process *zombie = NULL;

    pid = find_zombie(pid, block, &zombie);
    return pid > 0 ? reap(zombie, report) : pid;
}

int process_peek(int pid, bool block, struct exit_report *report)
{
    struct process *zombie = NULL;

    pid = find_zombie(pid, block, &zombie);
    if (pid > 0)
        *report = (struct exit_report){.wait_status = zombie->wait_status};
    return pid;
}

void upcall_describe(const struct task *task, struct process_facts *facts)
{
    const struct process *process = container_of(task, struct process, task);

    *facts = (struct process_facts){.parent = process->parent ? process->parent->task.pid : 0,
                                    .group = process->group,
                                    .session = process->session,
                                    .started_ns = process->started_ns,
                                    .children = process->children,
                                    .pending = process->signals.pending,
                                    .blocked = process->signals.blocked,
                                    .wait_status = process->wait_status,
                                    .descriptors =
                                        task->state == VM_ZOMBIE ? NULL : &process->descriptors,
                                    .program = process->program};
    for (int signal = 1; signal <= SIGMAX; signal++) {
        uint32_t handler = process->signals.actions[signal].sa_handler;

        facts->ignored |= (uint64_t)(handler == SIG_IGN) << (signal - 1);
        facts->caught |= (uint64_t)(handler > SIG_IGN) << (signal - 1);
    }
}

uint64_t upcall_major_faults(void)
{
    uint64_t total = reaped_major_faults;

    for_each_process (process)
        total += process->task.usage.major_faults;
    return total;
}
