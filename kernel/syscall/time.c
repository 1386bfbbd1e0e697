/* Clocks and sleeping. The calendar starts at 0 on boot like every other clock, so runs repeat. */
#include "kernel/process/signal.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define LONGEST_SLEEP INT32_MAX /* seconds; keeps deadlines from overflowing */

static bool is_cpu_clock(uint32_t clock)
{
    return clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
}

int time_to_user(vaddr_t result, uint64_t time, bool wide)
{
    const struct timespec64 long_form = {(int64_t)(time / SECOND), (int64_t)(time % SECOND)};
    const struct timespec short_form = {(int32_t)long_form.tv_sec, (int32_t)long_form.tv_nsec};

    return wide ? copy_to_user(result, &long_form, sizeof long_form)
                : copy_to_user(result, &short_form, sizeof short_form);
}

int timespec_from_user(vaddr_t source, struct timespec64 *time, bool wide)
{
    struct timespec short_form;

    if (wide ? copy_from_user(time, source, sizeof *time)
             : copy_from_user(&short_form, source, sizeof short_form))
        return -EFAULT;
    if (!wide)
        *time = (struct timespec64){short_form.tv_sec, short_form.tv_nsec};
    time->tv_nsec = (uint32_t)time->tv_nsec; /* the high half of a wide one is padding */
    return 0;
}

int time_from_user(vaddr_t source, uint64_t *time, bool wide)
{
    struct timespec64 given;

    if (timespec_from_user(source, &given, wide))
        return -EFAULT;
    if (given.tv_sec < 0 || given.tv_nsec >= (int64_t)SECOND)
        return -EINVAL;
    *time = (uint64_t)MIN(given.tv_sec, LONGEST_SLEEP) * SECOND + (uint64_t)given.tv_nsec;
    return 0;
}

static struct timeval to_timeval(uint64_t time)
{
    return (struct timeval){(int32_t)(time / SECOND), (int32_t)(time % SECOND / MICROSECOND)};
}

int sys_clock_gettime(uint32_t clock, vaddr_t result, bool wide)
{
    if (clock > CLOCK_BOOTTIME)
        return -EINVAL;
    return time_to_user(result, is_cpu_clock(clock) ? sched_usage(current).cpu_ns : time_now(),
                        wide);
}

int sys_clock_getres(uint32_t clock, vaddr_t result, bool wide)
{
    if (clock > CLOCK_BOOTTIME)
        return -EINVAL;
    return result ? time_to_user(result, 1, wide) : 0;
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
            return left && !(flags & TIMER_ABSTIME) && time_to_user(left, deadline - now, wide)
                       ? -EFAULT
                       : -EINTR;
        sched_sleep_until(deadline);
    }
    return 0;
}

int sys_gettimeofday(vaddr_t result)
{
    const struct timeval time = to_timeval(time_now());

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

/* Alarms */

int sys_alarm(uint32_t seconds)
{
    uint64_t left = signal_alarm_left();

    signal_set_alarm(seconds * SECOND, 0);
    return (int)((left + SECOND - 1) / SECOND);
}

/* There are no timers of CPU time, which profilers use. */
int sys_getitimer(int which, vaddr_t result)
{
    uint64_t left = signal_alarm_left();
    const struct itimerval timer = {to_timeval(this_process()->signals.alarm_interval),
                                    to_timeval(left ? MAX(left, MICROSECOND) : 0)};

    return which == ITIMER_REAL ? copy_to_user(result, &timer, sizeof timer) : -EINVAL;
}

static bool from_timeval(struct timeval given, uint64_t *time)
{
    *time = (uint64_t)given.tv_sec * SECOND + (uint64_t)given.tv_usec * MICROSECOND;
    return given.tv_sec >= 0 && (uint32_t)given.tv_usec < SECOND / MICROSECOND;
}

int sys_setitimer(int which, vaddr_t wanted, vaddr_t old)
{
    struct itimerval timer = {0};
    uint64_t delay, interval;

    if (wanted && copy_from_user(&timer, wanted, sizeof timer))
        return -EFAULT;
    if (which != ITIMER_REAL || !from_timeval(timer.it_value, &delay) ||
        !from_timeval(timer.it_interval, &interval))
        return -EINVAL;

    int error = old ? sys_getitimer(which, old) : 0;
    signal_set_alarm(delay, interval);
    return error;
}
