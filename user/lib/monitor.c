#include "user/lib/monitor.h"

#include "lib/macros.h"
#include "lib/quantity.h"
#include "user/lib/program.h"
#include "user/lib/syscall.h"

/* With fewer, the frames that a lock takes would show in an experiment. */
#define FRAMES_TO_SPARE 256

void monitor_stats(struct vm_stats *stats)
{
    check(vmctl(VMCTL_STATS, 0, 0, stats, sizeof *stats), "cannot read the counters");
}

bool monitor_next_process(struct vm_process *process)
{
    int result = vmctl(VMCTL_PROCESS, process->pid + 1, 0, process, sizeof *process);

    return result != -ESRCH && check(result, "cannot list the processes") >= 0;
}

static unsigned percent(uint64_t part, uint64_t whole)
{
    return whole ? (unsigned)((MIN(part, whole) * 100 + whole / 2) / whole) : 0;
}

struct activity activity_between(const struct vm_stats *before, const struct vm_stats *after)
{
#define GROWTH(member) (after->member - before->member)
    return (struct activity){
        .elapsed_ns = GROWTH(elapsed_ns),
        .stall_ns = GROWTH(stall_ns),
        .faults = GROWTH(events[EVENT_FAULT]),
        .page_ins = GROWTH(events[EVENT_SWAP_IN]) + GROWTH(events[EVENT_FILE_IN]),
        .page_outs = GROWTH(events[EVENT_SWAP_OUT]) + GROWTH(events[EVENT_FILE_OUT]),
        .cpu_percent = 100 - percent(GROWTH(idle_ns), GROWTH(elapsed_ns)),
        .device_percent = percent(GROWTH(device_ns), GROWTH(elapsed_ns)),
    };
#undef GROWTH
}

uint64_t activity_per_second(const struct activity *activity, uint64_t count)
{
    return activity->elapsed_ns ? count * SECOND / activity->elapsed_ns : 0;
}

const char *state_name(enum vm_state state)
{
    static const char *const names[] = {
        [VM_RUNNING] = "running", [VM_READY] = "ready",         [VM_SLEEPING] = "sleeping",
        [VM_PAGING] = "paging",   [VM_SUSPENDED] = "suspended", [VM_ZOMBIE] = "zombie",
    };

    return state < COUNT_OF(names) ? names[state] : "unknown";
}

char resident_letter(uint32_t flags)
{
    if (flags & VM_PAGE_BUSY)
        return '*';
    return (flags & VM_PAGE_REFERENCED ? "CD" : "cd")[!!(flags & VM_PAGE_DIRTY)];
}

struct figure figure_count(uint64_t count, unsigned width)
{
    struct figure figure;
    const char *unit = "kMGTPE";
    size_t length = format(figure.text, sizeof figure.text, "%llu", count);

    while (length > width) {
        count /= 1000;
        length = format(figure.text, sizeof figure.text, "%llu%c", count, *unit++);
    }
    return figure;
}

struct figure figure_time(uint64_t nanoseconds)
{
    struct figure figure;
    uint64_t ms = nanoseconds / MILLISECOND, seconds = ms / 1000;

    if (!nanoseconds)
        format(figure.text, sizeof figure.text, "0");
    else if (!ms)
        format(figure.text, sizeof figure.text, "%lluus", nanoseconds / MICROSECOND);
    else if (!seconds)
        format(figure.text, sizeof figure.text, "%llums", ms);
    else if (seconds < 10)
        format(figure.text, sizeof figure.text, "%llu.%02llus", seconds, ms % 1000 / 10);
    else if (seconds < 100)
        format(figure.text, sizeof figure.text, "%llu.%llus", seconds, ms % 1000 / 100);
    else if (seconds < 10000)
        format(figure.text, sizeof figure.text, "%llus", seconds);
    else
        format(figure.text, sizeof figure.text, "%lluh", seconds / 3600);
    return figure;
}

void lock_program(void)
{
    extern char program_start[], program_end[]; /* from program.ld */
    struct vm_stats stats;

    if (vmctl(VMCTL_STATS, 0, 0, &stats, sizeof stats) < 0 || stats.frames < FRAMES_TO_SPARE)
        return;
    /* A refused lock only makes us slower. */
    mlock(program_start, (uintptr_t)program_end - (uintptr_t)program_start);
    mlock(&stats, sizeof stats);
}
