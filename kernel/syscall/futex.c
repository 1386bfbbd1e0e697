/*
 * futex, on which the C library builds pthread_once and its locks and semaphores. Its users must
 * check their word again after every wake-up, so one queue serves all words.
 */
#include "kernel/base/sched.h"
#include "kernel/syscall/syscall.h"
#include "mm/usercopy.h"

static struct list waiters = LIST_INIT(waiters);

static int wait(vaddr_t word, uint32_t expected, uint64_t deadline)
{
    uint32_t value;

    /* The copy may sleep before it reads the word, but not after, so no wake-up is missed. */
    if (copy_from_user(&value, word, sizeof value))
        return -EFAULT;
    if (value != expected)
        return -EAGAIN;
    if (!current->interrupted)
        sched_wait_until(&waiters, deadline);
    if (current->interrupted)
        return -EINTR;
    return time_now() >= deadline ? -ETIMEDOUT : 0;
}

int sys_futex(vaddr_t word, uint32_t operation, uint32_t value, vaddr_t timeout, bool wide)
{
    uint64_t deadline = TIME_NEVER;

    operation &= ~FUTEX_FLAGS;
    if (word % sizeof value)
        return -EINVAL;
    if (operation == FUTEX_WAKE || operation == FUTEX_WAKE_BITSET) {
        uint32_t woken = 0;

        while (sched_wake_first(&waiters))
            woken += woken < value;
        return (int)woken;
    }
    if (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET)
        return -ENOSYS;

    int error = timeout ? time_from_user(timeout, &deadline, wide) : 0;
    if (timeout && operation == FUTEX_WAIT)
        deadline += time_now();
    return error ? error : wait(word, value, deadline);
}
