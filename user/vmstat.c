#include "user/lib/monitor.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define LINES_PER_HEADING 22

static bool show_events, json;

static const struct usage usage = {
    .operands = "[INTERVAL [COUNT]]",
    .about = "Sum up the memory system since boot. With an INTERVAL (1, 0.5, 200ms), print a\n"
             "line about each interval instead, COUNT times or until Ctrl-C.\n\n"
             "  ACTIVE   the degree of multiprogramming: processes that compete for frames\n"
             "  SUSP     processes that load control has suspended\n"
             "  RES      frames in use; FREE and POOL are the rest\n"
             "  WSET     the active processes' working sets together, in pages\n"
             "  SWAP     swap slots in use\n"
             "  FLT/S    page faults a second; IN/S and OUT/S are page transfers\n"
             "  CPU DEV  how much of the time the CPU and the swap device were busy\n"
             "  STALL    time spent waiting for paging, summed over the processes",
    .options =
        (const struct option[]){
            {"events", 'e', NULL, "print the count of every kind of event", .flag = &show_events},
            {"json", 0, NULL, "print each reading's totals as a line of JSON", .flag = &json},
            {0},
        },
    .max_operands = 2,
};

static const char *const counter_names[] = {
#define X(constant, name, counter, fields) counter,
    EVENT_TABLE(X)
#undef X
};

static const struct vm_stats at_boot;

static uint32_t frames_in_use(const struct vm_stats *stats)
{
    return stats->frames - stats->frames_free - stats->frames_pooled;
}

static void print_summary(const struct vm_stats *stats)
{
    struct activity all = activity_between(&at_boot, stats);

    printf("frames     %u: %u in use (%u locked), %u in the pool, %u free; peak %u\n",
           stats->frames, frames_in_use(stats), stats->frames_locked, stats->frames_pooled,
           stats->frames_free, stats->frames_peak);
    printf("swap       %u of %u slots in use\n", stats->slots_used, stats->slots);
    printf("processes  %u: %u active, %u suspended; working sets %u pages\n", stats->processes,
           stats->active, stats->suspended, stats->working_sets);
    printf("faults     %llu, %llu a second\n", all.faults, activity_per_second(&all, all.faults));
    printf("paging     %llu page-ins, %llu page-outs, %llu evictions, %llu suspensions\n",
           all.page_ins, all.page_outs, stats->events[EVENT_EVICT], stats->events[EVENT_SUSPEND]);
    printf("time       %s since boot: CPU %u%% busy, swap device %u%% busy, %s stalled\n",
           figure_time(all.elapsed_ns).text, all.cpu_percent, all.device_percent,
           figure_time(all.stall_ns).text);
    printf("kernel     %u KiB in use, %u KiB free\n", stats->kernel_used / 1024,
           stats->kernel_free / 1024);
}

static void print_events(const struct vm_stats *before, const struct vm_stats *after)
{
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++)
        printf("%-15s %8llu%s", counter_names[kind], after->events[kind] - before->events[kind],
               kind % 3 == 2 || kind == EVENT_KINDS - 1 ? "\n" : "   ");
}

static void print_json(const struct vm_stats *stats)
{
    struct activity all = activity_between(&at_boot, stats);

    putchar('{');
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++)
        printf("\"%s\": %llu, ", counter_names[kind], stats->events[kind]);
#define PRINT(member) printf("\"" #member "\": %llu, ", (uint64_t)stats->member)
    PRINT(elapsed_ns);
    PRINT(idle_ns);
    PRINT(device_ns);
    PRINT(stall_ns);
    PRINT(frames);
    PRINT(frames_free);
    PRINT(frames_pooled);
    PRINT(frames_locked);
    PRINT(frames_peak);
    PRINT(slots);
    PRINT(slots_used);
    PRINT(processes);
    PRINT(active);
    PRINT(suspended);
    PRINT(working_sets);
    PRINT(kernel_used);
    PRINT(kernel_free);
#undef PRINT
    printf("\"page_ins\": %llu, \"page_outs\": %llu}\n", all.page_ins, all.page_outs);
}

static void print_line(const struct vm_stats *before, const struct vm_stats *now, uint64_t line)
{
    struct activity recent = activity_between(before, now);

    if (line == 0 || (line % LINES_PER_HEADING == 0 && isatty(STDOUT)))
        puts("ACTIVE SUSP   RES  FREE POOL  WSET   SWAP  FLT/S   IN/S  OUT/S  CPU  DEV STALL");
    printf("%6u %4u %5u %5u %4u %5u %6u %6llu %6llu %6llu %3u%% %3u%% %5s\n", now->active,
           now->suspended, frames_in_use(now), now->frames_free, now->frames_pooled,
           now->working_sets, now->slots_used, activity_per_second(&recent, recent.faults),
           activity_per_second(&recent, recent.page_ins),
           activity_per_second(&recent, recent.page_outs), recent.cpu_percent,
           recent.device_percent, figure_time(recent.stall_ns).text);
}

static void watch(uint64_t interval, uint64_t count)
{
    struct vm_stats before, now;

    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);
    monitor_stats(&before);
    for (uint64_t line = 0; line < count; line++, before = now) {
        sleep_ns(interval);
        monitor_stats(&now);
        if (json)
            print_json(&now);
        else if (show_events)
            print_events(&before, &now);
        else
            print_line(&before, &now, line);
    }
}

int main(int argc, char **argv)
{
    struct vm_stats stats;

    argc = parse_options(&usage, argv);
    if (argc) {
        uint64_t interval = parse_seconds("INTERVAL", argv[0]);

        if (!interval)
            die(EXIT_USAGE, "INTERVAL: '%s' is out of range: use more than 0", argv[0]);
        watch(interval,
              argc > 1 ? parse_quantity("COUNT", argv[1], QUANTITY_COUNT, 1, 0) : UINT64_MAX);
        return 0;
    }
    monitor_stats(&stats);
    if (json)
        print_json(&stats);
    else if (show_events)
        print_events(&at_boot, &stats);
    else
        print_summary(&stats);
    return 0;
}
