/* Timing a stretch of work, and counting what the kernel did meanwhile. */
#include "tools/bench/bench.h"

#include "lib/abi/vmctl.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

struct counters {
    uint64_t faults, page_ins, page_outs, idle_ns;
};

static struct counters before;
static uint64_t began;

/* The number after `label` in one of Linux's /proc files. */
static uint64_t proc_number(const char *path, const char *label)
{
    static char text[4 * PAGE_SIZE];
    int fd = open(path, O_RDONLY);
    size_t used = 0;

    for (ssize_t got; (got = read(fd, text + used, sizeof text - 1 - used)) > 0;)
        used += got;
    close(fd);
    text[used] = '\0';

    const char *found = strstr(text, label);
    require(found, "a counter is missing from /proc");
    return strtoull(found + strlen(label), NULL, 10);
}

static bool faultline_stats(struct vm_stats *stats)
{
    return syscall(SYS_vmctl, VMCTL_STATS, 0, 0, stats, sizeof *stats) >= 0;
}

static struct counters read_counters(void)
{
    struct counters now;
    struct vm_stats stats;
    struct rusage usage;

    if (faultline_stats(&stats)) {
        now.page_ins = stats.events[EVENT_SWAP_IN] + stats.events[EVENT_FILE_IN];
        now.page_outs = stats.events[EVENT_SWAP_OUT] + stats.events[EVENT_FILE_OUT];
        now.idle_ns = stats.idle_ns;
    } else {
        now.page_ins = proc_number("/proc/vmstat", "pswpin");
        now.page_outs = proc_number("/proc/vmstat", "pswpout");
        now.idle_ns = proc_number("/proc/timer_list", ".idle_sleeptime :");
    }
    require(getrusage(RUSAGE_SELF, &usage) == 0, "getrusage failed");
    now.faults = usage.ru_minflt + usage.ru_majflt;
    return now;
}

void sample_begin(void)
{
    before = read_counters();
    began = ticks();
}

void sample_end(uint32_t operations)
{
    uint64_t took = ticks() - began;
    struct counters after = read_counters();

    printf("{\"operations\": %" PRIu32 ", \"ticks\": %" PRIu64 ", \"faults\": %" PRIu64
           ", \"page_ins\": %" PRIu64 ", \"page_outs\": %" PRIu64 ", \"idle_ns\": %" PRIu64 "}\n",
           operations, took, after.faults - before.faults, after.page_ins - before.page_ins,
           after.page_outs - before.page_outs, after.idle_ns - before.idle_ns);
}

uint32_t kernel_bytes(void)
{
    struct vm_stats stats;

    require(faultline_stats(&stats), "this workload needs Faultline");
    return stats.kernel_used;
}

/* Prints the counter at intervals, so that the host can tell how fast it runs. */
void run_clock(const uint32_t *numbers)
{
    uint32_t readings = numbers[0], milliseconds = numbers[1];

    while (readings--) {
        printf("%" PRIu64 "\n", ticks());
        usleep(milliseconds * 1000);
    }
}
