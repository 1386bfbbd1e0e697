#include "kernel/process/signal.h"

#include "kernel/process/sigframe.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define BIT(signal) (1ULL << ((signal)-1))

#define UNCATCHABLE (BIT(SIGKILL) | BIT(SIGSTOP))
#define HARMLESS                                                                                   \
    (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGSTOP) | BIT(SIGTSTP) | BIT(SIGTTIN) | BIT(SIGTTOU) |     \
     BIT(SIGURG) | BIT(SIGWINCH))

#define SHORTEST_INTERVAL                                                                          \
    (100 * MICROSECOND) /* or an alarm could leave no time for anything else */
#define SYSCALL_SIZE 2  /* the bytes of `int 0x80` */

static int lowest(uint64_t set)
{
    return __builtin_ctzll(set) + 1;
}

/* Acts on each pending signal that isn't blocked, except that handlers are left for later. */
static void review(struct process *process)
{
    struct signals *signals = &process->signals;
    struct task *task = &process->task;

    for (uint64_t due = signals->pending & ~signals->blocked; due; due &= due - 1) {
        int signal = lowest(due);
        uint32_t handler = signals->actions[signal].sa_handler;

        if (handler > SIG_IGN)
            continue;
        signals->pending &= ~BIT(signal);
        if (handler == SIG_DFL && !(BIT(signal) & HARMLESS))
            sched_kill(task, signal);
    }
    task->interrupted = task->killed || signals->pending & ~signals->blocked;
    if (task->interrupted) {
        task->attention = true;
        sched_wake(task);
    }
}

static void set_blocked(uint64_t mask)
{
    this_process()->signals.blocked = mask & ~UNCATCHABLE;
    review(this_process());
}

void signal_send_from(struct process *process, int signal, struct signal_source source)
{
    struct signals *signals = &process->signals;

    if (process->task.daemon || process->task.state == VM_ZOMBIE)
        return;
    if (!(signals->pending & BIT(signal))) /* signals are not queued, so the first one counts */
        signals->sources[signal] = source;
    signals->pending |= BIT(signal);
    if (signals->awaited & BIT(signal))
        sched_wake(&process->task);
    review(process);
}

void signal_send(struct process *process, int signal)
{
    signal_send_from(process, signal, (struct signal_source){.code = SI_KERNEL});
}

void signal_send_group(uint32_t group, int signal)
{
    for_each_process (process)
        if (process->group == group)
            signal_send(process, signal);
}

/* Takes the lowest pending signal of a set. */
static struct siginfo take_pending(uint64_t set)
{
    struct signals *signals = &this_process()->signals;
    int signal = lowest(signals->pending & set);
    const struct signal_source *source = &signals->sources[signal];

    signals->pending &= ~BIT(signal);
    return (struct siginfo){
        .signal = signal, .code = source->code, .pid = source->pid, .status = source->status};
}

static bool enter_handler(struct trap_frame *frame, const struct siginfo *info)
{
    int signal = info->signal;
    struct signals *signals = &this_process()->signals;
    struct sigaction *action = &signals->actions[signal];
    uint64_t restore = signals->suspending ? signals->blocked_after : signals->blocked;

    signals->suspending = false;
    current->attention = true; /* the handler starts without the trap flag that recording needs */
    if (!sigframe_push(frame, action, info, restore, &signals->stack))
        return false;
    if (action->sa_flags & SA_RESETHAND)
        action->sa_handler = SIG_DFL;
    set_blocked(signals->blocked | action->sa_mask |
                (action->sa_flags & SA_NODEFER ? 0 : BIT(signal)));
    return true;
}

/* The si_code for an exception other than a page fault. */
static int exception_code(const struct trap_frame *frame)
{
    static const int codes[] = {[0] = FPE_INTDIV, [VECTOR_DEBUG] = TRAP_TRACE, [6] = ILL_ILLOPN};

    return frame->vector < COUNT_OF(codes) && codes[frame->vector] ? codes[frame->vector]
                                                                   : SI_KERNEL;
}

bool signal_force(struct trap_frame *frame, int signal, int code, vaddr_t address)
{
    const struct signals *signals = &this_process()->signals;
    bool caught =
        signals->actions[signal].sa_handler > SIG_IGN && !(signals->blocked & BIT(signal));
    const struct siginfo info = {
        .signal = signal, .code = code ? code : exception_code(frame), .address = address};

    if (caught && enter_handler(frame, &info))
        return true;
    sched_kill(current, caught ? SIGSEGV : signal);
    return false;
}

/* Sleeps and pauses report their interruption, whatever the handler asks for. */
static bool is_restartable(const struct trap_frame *frame)
{
    uint32_t call = frame->error;

    return frame->vector == VECTOR_SYSCALL && frame->eax == (uint32_t)-EINTR &&
           (call == SYS_read || call == SYS_readv || call == SYS_write || call == SYS_writev ||
            call == SYS_wait4 || call == SYS_waitpid || call == SYS_waitid || call == SYS_fcntl64 ||
            call == SYS_flock);
}

void signal_deliver(struct trap_frame *frame)
{
    struct signals *signals = &this_process()->signals;

    if (current->interrupted && !current->killed) {
        const struct siginfo info = take_pending(~signals->blocked);

        if (signals->actions[info.signal].sa_flags & SA_RESTART && is_restartable(frame)) {
            frame->eax = frame->error;
            frame->eip -= SYSCALL_SIZE;
        }
        if (!enter_handler(frame, &info))
            sched_kill(current, SIGSEGV);
    }
    if (current->killed)
        process_exit(0, current->killed);
}

void signal_inherit(struct process *child)
{
    child->signals = this_process()->signals;
    child->signals.pending = 0;
    child->signals.alarm = (struct timer){0};
    child->signals.alarm_interval = 0;
}

void signal_reset_handlers(void)
{
    for (int signal = 1; signal <= SIGMAX; signal++) {
        struct sigaction *action = &this_process()->signals.actions[signal];

        *action =
            (struct sigaction){.sa_handler = action->sa_handler == SIG_IGN ? SIG_IGN : SIG_DFL};
    }
    this_process()->signals.stack = (struct sigaltstack){0};
    review(this_process());
}

static int send_to_selected(int pid, int signal, int code)
{
    const struct signal_source source = {.pid = current->pid, .code = (int16_t)code};
    int result = -ESRCH;

    if (signal < 0 || signal > SIGMAX)
        return -EINVAL;
    for_each_process (process) {
        if (!process_selected(process, pid))
            continue;
        if (pid == -1 && (process->task.daemon || process == this_process()))
            continue;
        if (result)
            result = process->task.daemon ? -EPERM : 0;
        if (signal)
            signal_send_from(process, signal, source);
    }
    return result;
}

int sys_kill(int pid, int signal)
{
    return send_to_selected(pid, signal, SI_USER);
}

int sys_tkill(int pid, int signal)
{
    return pid > 0 ? send_to_selected(pid, signal, SI_TKILL) : -EINVAL;
}

static void alarm_rings(struct timer *timer)
{
    struct process *process = container_of(timer, struct process, signals.alarm);
    uint64_t interval = process->signals.alarm_interval;

    if (interval)
        timer_start(timer, time_now() + MAX(interval, SHORTEST_INTERVAL));
    signal_send(process, SIGALRM);
}

uint64_t signal_alarm_left(void)
{
    const struct timer *alarm = &this_process()->signals.alarm;
    uint64_t now = time_now();

    return alarm->pending && alarm->deadline > now ? alarm->deadline - now : 0;
}

void signal_set_alarm(uint64_t delay, uint64_t interval)
{
    struct signals *signals = &this_process()->signals;

    timer_cancel(&signals->alarm);
    signals->alarm.expire = alarm_rings;
    signals->alarm_interval = delay ? interval : 0;
    if (delay)
        timer_start(&signals->alarm, time_now() + delay);
}

int sys_pause(void)
{
    while (!current->interrupted)
        sched_wait(NULL, VM_SLEEPING);
    return -EINTR;
}

int sys_rt_sigaction(int signal, vaddr_t wanted, vaddr_t old, size_t mask_size)
{
    if (signal < 1 || signal > SIGMAX || mask_size != sizeof(uint64_t) ||
        (wanted && BIT(signal) & UNCATCHABLE))
        return -EINVAL;

    struct sigaction *action = &this_process()->signals.actions[signal];
    struct sigaction before = *action, after = before;

    if (wanted && copy_from_user(&after, wanted, sizeof after))
        return -EFAULT;
    *action = after;
    review(this_process());
    return old ? copy_to_user(old, &before, sizeof before) : 0;
}

int sys_rt_sigprocmask(int how, vaddr_t wanted, vaddr_t old, size_t mask_size)
{
    uint64_t before = this_process()->signals.blocked, mask;

    if (mask_size != sizeof mask || (wanted && (how < SIG_BLOCK || how > SIG_SETMASK)))
        return -EINVAL;
    if (wanted) {
        if (copy_from_user(&mask, wanted, sizeof mask))
            return -EFAULT;
        set_blocked(how == SIG_BLOCK ? before | mask : how == SIG_UNBLOCK ? before & ~mask : mask);
    }
    return old ? copy_to_user(old, &before, sizeof before) : 0;
}

int signal_mask_for_wait(vaddr_t mask, size_t mask_size)
{
    struct signals *signals = &this_process()->signals;

    signals->blocked_after = signals->blocked;

    int error = mask ? sys_rt_sigprocmask(SIG_SETMASK, mask, 0, mask_size) : -EFAULT;
    signals->suspending = !error;
    return error;
}

void signal_restore_mask(void)
{
    struct signals *signals = &this_process()->signals;

    if (signals->suspending)
        set_blocked(signals->blocked_after);
    signals->suspending = false;
}

int signal_await(uint64_t set, uint64_t deadline, struct siginfo *info)
{
    struct signals *signals = &this_process()->signals;

    signals->awaited = set;
    while (!(signals->pending & set) && !current->interrupted && time_now() < deadline)
        sched_wait_until(NULL, deadline);
    signals->awaited = 0;
    if (!(signals->pending & set))
        return current->interrupted ? -EINTR : -EAGAIN;
    *info = take_pending(set);
    review(this_process());
    return info->signal;
}

int sys_sigreturn(struct trap_frame *frame, uint32_t popped)
{
    uint64_t mask;

    if (sigframe_pop(frame, frame->esp - popped, &mask))
        set_blocked(mask);
    else
        sched_kill(current, SIGSEGV);
    return (int)frame->eax;
}
