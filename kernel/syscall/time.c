/* Clocks and sleeping. The calendar starts at 0 on boot like every other clock, so runs repeat. */
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define LONGEST_SLEEP INT32_MAX /* seconds; keeps deadlines from overflowing */

static bool is_cpu_clock(uint32_t clock)
{
    return clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
}

static int put_time(vaddr_t result, uint64_t time, bool wide)
{
    const struct timespec64 long_form = {(int64_t)(time / SECOND), (int64_t)(time % SECOND)};
    const struct timespec short_form = {(int32_t)long_form.tv_sec, (int32_t)long_form.tv_nsec};

    return wide ? copy_to_user(result, &long_form, sizeof long_form)
                : copy_to_user(result, &short_form, sizeof short_form);
}

int time_from_user(vaddr_t source, uint64_t *time, bool wide)
{
    struct timespec64 long_form;
    struct timespec short_form;

    if (wide ? copy_from_user(&long_form, source, sizeof long_form)
             : copy_from_user(&short_form, source, sizeof short_form))
        return -EFAULT;

    /* The high half of a wide tv_nsec is padding. */
    int64_t seconds = wide ? long_form.tv_sec : short_form.tv_sec;
    uint32_t nanoseconds = wide ? (uint32_t)long_form.tv_nsec : (uint32_t)short_form.tv_nsec;
    if (seconds < 0 || nanoseconds >= SECOND)
        return -EINVAL;
    *time = (uint64_t)MIN(seconds, LONGEST_SLEEP) * SECOND + nanoseconds;
    return 0;
}

int sys_clock_gettime(uint32_t clock, vaddr_t result, bool wide)
{
    if (clock > CLOCK_BOOTTIME)
        return -EINVAL;
    return put_time(result, is_cpu_clock(clock) ? sched_usage(current).cpu_ns : time_now(), wide);
}

int sys_clock_getres(uint32_t clock, vaddr_t result, bool wide)
{
    if (clock > CLOCK_BOOTTIME)
        return -EINVAL;
    return result ? put_time(result, 1, wide) : 0;
}

int sys_clock_nanosleep(uint32_t clock, uint32_t flags, vaddr_t time, vaddr_t left, bool wide)
{
    uint64_t deadline, now;
    int error = clock > CLOCK_BOOTTIME || is_cpu_clock(clock)
                    ? -EINVAL
                    : time_from_user(time, &deadline, wide);

    if (error)
        return error;
    if (!(flags & TIMER_ABSTIME))
        deadline += time_now();
    while ((now = time_now()) < deadline) {
        if (current->interrupted)
            return left && !(flags & TIMER_ABSTIME) && put_time(left, deadline - now, wide)
                       ? -EFAULT
                       : -EINTR;
        sched_sleep_until(deadline);
    }
    return 0;
}

int sys_gettimeofday(vaddr_t result)
{
    uint64_t now = time_now();
    const struct timeval time = {(int32_t)(now / SECOND), (int32_t)(now % SECOND / MICROSECOND)};

    return result ? copy_to_user(result, &time, sizeof time) : 0;
}

int sys_time(vaddr_t result)
{
    int seconds = (int)(time_now() / SECOND);

    return result && copy_to_user(result, &seconds, sizeof seconds) ? -EFAULT : seconds;
}

int sys_times(vaddr_t result)
{
    const uint64_t tick = SECOND / CLOCK_TICKS;
    const struct tms times = {.tms_utime = (uint32_t)(sched_usage(current).cpu_ns / tick),
                              .tms_cutime = (uint32_t)(this_process()->children.cpu_ns / tick)};

    return result && copy_to_user(result, &times, sizeof times) ? -EFAULT
                                                                : (int)(time_now() / tick);
}
