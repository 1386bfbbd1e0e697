/* The signal calls that only pass arguments on. kernel/process/signal.c has the others. */
#include "kernel/process/signal.h"

#include "kernel/process/sigframe.h"
#include "kernel/syscall/syscall.h"
#include "mm/usercopy.h"

int sys_rt_sigsuspend(vaddr_t mask, size_t mask_size)
{
    int error = signal_mask_for_wait(mask, mask_size);

    return error ? error : sys_pause();
}

int sys_rt_sigpending(vaddr_t result, size_t mask_size)
{
    const struct signals *signals = &this_process()->signals;
    uint64_t waiting = signals->pending & signals->blocked;

    return mask_size > sizeof waiting ? -EINVAL : copy_to_user(result, &waiting, mask_size);
}

int sys_rt_sigtimedwait(vaddr_t user_set, vaddr_t result, vaddr_t timeout, size_t mask_size,
                        bool wide)
{
    uint64_t set, delay = 0;
    struct siginfo info;
    int error = mask_size == sizeof set ? copy_from_user(&set, user_set, sizeof set) : -EINVAL;

    if (!error && timeout)
        error = time_from_user(timeout, &delay, wide);
    if (error)
        return error;

    int signal = signal_await(set, timeout ? time_now() + delay : TIME_NEVER, &info);
    return signal > 0 && result && copy_to_user(result, &info, sizeof info) ? -EFAULT : signal;
}

static int set_alternate_stack(vaddr_t user_stack, bool in_use)
{
    struct sigaltstack stack;

    if (copy_from_user(&stack, user_stack, sizeof stack))
        return -EFAULT;
    if (in_use || stack.ss_flags > SS_DISABLE)
        return in_use ? -EPERM : -EINVAL;
    if (stack.ss_flags == SS_DISABLE)
        stack.ss_sp = stack.ss_size = 0;
    else if (stack.ss_size < MINSIGSTKSZ)
        return -ENOMEM;
    this_process()->signals.stack = (struct sigaltstack){stack.ss_sp, 0, stack.ss_size};
    return 0;
}

int sys_sigaltstack(vaddr_t wanted, vaddr_t old)
{
    struct sigaltstack before = this_process()->signals.stack;
    bool in_use = sigstack_holds(&before, process_trap_frame(this_process())->esp);
    int error = wanted ? set_alternate_stack(wanted, in_use) : 0;

    before.ss_flags = !before.ss_size ? SS_DISABLE : in_use ? SS_ONSTACK : 0;
    return error || !old ? error : copy_to_user(old, &before, sizeof before);
}
