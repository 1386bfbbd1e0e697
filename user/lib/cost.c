#include "user/lib/cost.h"

#include "lib/quantity.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define BLOCKS_PER_PAGE (PAGE_SIZE / 512)

static uint64_t nanoseconds(struct timeval time)
{
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_usec * MICROSECOND;
}

void cost_add_usage(struct cost *cost, const struct rusage *usage)
{
    cost->cpu_ns += nanoseconds(usage->ru_utime) + nanoseconds(usage->ru_stime);
    cost->faults += (uint32_t)usage->ru_minflt + (uint32_t)usage->ru_majflt;
    cost->page_ins += (uint32_t)usage->ru_inblock / BLOCKS_PER_PAGE;
    cost->page_outs += (uint32_t)usage->ru_oublock / BLOCKS_PER_PAGE;
}

struct cost cost_now(void)
{
    struct cost cost = {.elapsed_ns = clock_ns(CLOCK_MONOTONIC)};
    struct rusage usage = {0};

    getrusage(RUSAGE_SELF, &usage);
    cost_add_usage(&cost, &usage);
    return cost;
}

struct cost cost_since(struct cost start)
{
    struct cost now = cost_now();

    return (struct cost){
        .elapsed_ns = now.elapsed_ns - start.elapsed_ns,
        .cpu_ns = now.cpu_ns - start.cpu_ns,
        .faults = now.faults - start.faults,
        .page_ins = now.page_ins - start.page_ins,
        .page_outs = now.page_outs - start.page_outs,
    };
}

void cost_print(int descriptor, const char *label, const struct cost *cost)
{
    uint64_t cpu_ms = cost->cpu_ns / MILLISECOND, elapsed_ms = cost->elapsed_ns / MILLISECOND;

    dprintf(descriptor,
            "%s: %u faults, %u page-ins, %u page-outs, %llu.%03llus CPU, %llu.%03llus elapsed\n",
            label, cost->faults, cost->page_ins, cost->page_outs, cpu_ms / 1000, cpu_ms % 1000,
            elapsed_ms / 1000, elapsed_ms % 1000);
}

void cost_print_json(const struct cost *cost)
{
    printf("\"faults\": %u, \"page_ins\": %u, \"page_outs\": %u, \"cpu_ns\": %llu, "
           "\"elapsed_ns\": %llu",
           cost->faults, cost->page_ins, cost->page_outs, cost->cpu_ns, cost->elapsed_ns);
}
