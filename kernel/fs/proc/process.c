/* The files in /proc/PID that describe the process as a whole. What we don't measure is 0. */
#include "kernel/fs/proc/pages.h"
#include "kernel/fs/proc/text.h"
#include "kernel/fs/program.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "mm/lock.h"
#include "mm/numa/numa.h"

#define TICK          (SECOND / CLOCK_TICKS)
#define KERNEL_THREAD 0x200000 /* among the flags in `stat` */

/* In pages, but for the addresses. */
struct sizes {
    uint32_t total, peak, code, data, stack, locked, tables, swapped, resident_peak;
    vaddr_t code_start, code_end, heap_start;
    struct page_counts pages;
};

static struct sizes measure(const struct space *space)
{
    if (!space)
        return (struct sizes){0};

    struct sizes sizes = {.total = space_size(space),
                          .peak = MAX(space->size_peak, space_size(space)),
                          .locked = lock_count(space, 0, USER_END),
                          .tables = space->table_count + 1,
                          .swapped = space->swapped,
                          .resident_peak = space->resident_peak,
                          .heap_start = space->heap_start};
    for_each_region (region, space) {
        count_pages(space, region, &sizes.pages);
        if (region->flags & VM_REGION_STACK) {
            sizes.stack += region_pages(region);
        } else if (region->protection & PROT_WRITE) {
            sizes.data += region->flags & VM_REGION_SHARED ? 0 : region_pages(region);
        } else if (region->protection & PROT_EXEC && region->end <= space->heap_start) {
            sizes.code_start = sizes.code ? sizes.code_start : region->start;
            sizes.code_end = region->end;
            sizes.code += region_pages(region);
        }
    }
    return sizes;
}

/* A process that load control has suspended looks like one that a signal has stopped. */
static const char *state_of(const struct task *task)
{
    static const char *const states[] = {
        [VM_RUNNING] = "R (running)",   [VM_READY] = "R (running)",
        [VM_SLEEPING] = "S (sleeping)", [VM_PAGING] = "D (disk sleep)",
        [VM_SUSPENDED] = "T (stopped)", [VM_ZOMBIE] = "Z (zombie)"};

    return states[task->state];
}

void make_cmdline(struct text *text, const struct task *task, uint32_t wanted)
{
    struct process_facts facts;

    upcall_describe(task, &facts);
    if (facts.program)
        text_add(text, facts.program->arguments, facts.program->size);
}

void make_comm(struct text *text, const struct task *task, uint32_t wanted)
{
    text_print(text, "%s\n", task->name);
}

void make_statm(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct sizes sizes = measure(task->space);

    text_print(text, "%u %u %u %u 0 %u 0\n", sizes.total, sizes.pages.resident,
               sizes.pages.resident - sizes.pages.anonymous, sizes.code, sizes.data + sizes.stack);
}

/* The comments give the fields' numbers in Linux's manual page, proc(5). */
void make_process_stat(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct sizes sizes = measure(task->space);
    const struct usage own = sched_usage(task);
    struct process_facts facts;

    upcall_describe(task, &facts);
    text_print(text, "%u (%s) %c %u %u %u 0 -1 %u ", task->pid, task->name, *state_of(task), /* 1 */
               facts.parent, facts.group, facts.session, task->daemon ? KERNEL_THREAD : 0);
    text_print(text, "%llu %llu %llu %llu ", own.faults - own.major_faults, /* 10 */
               facts.children.faults - facts.children.major_faults, own.major_faults,
               facts.children.major_faults);
    text_print(text, "%llu 0 %llu 0 %d %d 1 0 %llu ", own.cpu_ns / TICK, /* 14 */
               facts.children.cpu_ns / TICK, 20 + task->nice, task->nice, facts.started_ns / TICK);
    text_print(text, "%u %u %u %u %u %u 0 0 ", sizes.total * PAGE_SIZE, /* 23 */
               sizes.pages.resident, RLIM_INFINITY, sizes.code_start, sizes.code_end,
               task->space ? USER_END : 0);
    text_print(text, "%llu %llu %llu %llu ", facts.pending & INT32_MAX, /* 31 */
               facts.blocked & INT32_MAX, facts.ignored & INT32_MAX, facts.caught & INT32_MAX);
    text_print(text, "0 0 0 %d %u 0 0 %llu 0 0 ", SIGCHLD, task->numa->node, /* 35 */
               own.stall_ns / TICK);
    text_print(text, "0 0 %u 0 0 0 0 %d\n", sizes.heap_start, facts.wait_status); /* 45 */
}

static void print_size(struct text *text, const char *label, uint32_t pages)
{
    text_print(text, "%s:\t%8u kB\n", label, KIB(pages));
}

static void print_sizes(struct text *text, const struct sizes *sizes)
{
    const struct page_counts *pages = &sizes->pages;

    print_size(text, "VmPeak", sizes->peak);
    print_size(text, "VmSize", sizes->total);
    print_size(text, "VmLck", sizes->locked);
    print_size(text, "VmPin", 0);
    print_size(text, "VmHWM", sizes->resident_peak);
    print_size(text, "VmRSS", pages->resident);
    print_size(text, "RssAnon", pages->anonymous);
    print_size(text, "RssFile", pages->resident - pages->anonymous - pages->shared_memory);
    print_size(text, "RssShmem", pages->shared_memory);
    print_size(text, "VmData", sizes->data);
    print_size(text, "VmStk", sizes->stack);
    print_size(text, "VmExe", sizes->code);
    print_size(text, "VmLib", 0);
    print_size(text, "VmPTE", sizes->tables);
    print_size(text, "VmSwap", sizes->swapped);
    print_size(text, "HugetlbPages", pages->large[false] + pages->large[true]);
}

void make_status(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct sizes sizes = measure(task->space);
    struct process_facts facts;

    upcall_describe(task, &facts);
    text_print(text, "Name:\t");
    for (const char *next = task->name; *next; next++)
        text_print(text, *next == '\n' ? "\\n" : *next == '\\' ? "\\\\" : "%c", *next);
    if (facts.descriptors)
        text_print(text, "\nUmask:\t0%u%u%u", facts.descriptors->umask >> 6,
                   facts.descriptors->umask >> 3 & 7, facts.descriptors->umask & 7);
    text_print(text, "\nState:\t%s\nTgid:\t%u\nNgid:\t0\nPid:\t%u\nPPid:\t%u\nTracerPid:\t0\n",
               state_of(task), task->pid, task->pid, facts.parent);
    text_print(text, "Uid:\t0\t0\t0\t0\nGid:\t0\t0\t0\t0\nFDSize:\t%u\nGroups:\t \n",
               MAX_DESCRIPTORS);
    if (task->space)
        print_sizes(text, &sizes);
    text_print(text, "Threads:\t1\nSigPnd:\t%016x\nShdPnd:\t%016llx\nSigBlk:\t%016llx\n", 0,
               facts.pending, facts.blocked);
    text_print(text, "SigIgn:\t%016llx\nSigCgt:\t%016llx\n", facts.ignored, facts.caught);
    print_allowed_nodes(text, task);
}
