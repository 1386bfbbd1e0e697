/* The files in /proc that describe the whole system. Memory means the frames, and not all of RAM.
 */
#include "kernel/base/event.h"
#include "kernel/base/settings.h"
#include "kernel/fs/proc/text.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "mm/large/large.h"
#include "mm/lock.h"
#include "mm/numa/numa.h"
#include "mm/object.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

#define TICK        (SECOND / CLOCK_TICKS)
#define SIZE_COLUMN 24

/* In pages. */
struct system_counts {
    uint32_t anonymous, cached, shared_memory, mapped, swap_cached, dirty, in_transit, locked;
    uint32_t droppable;    /* frames that could be reused without a write */
    uint32_t by_use[2][2]; /* [its home is on the ramdisk][it has been referenced] */
    uint32_t tables, committed;
    uint32_t tasks, runnable, paging, latest_pid;
};

static void count_frame(const struct frame *frame, struct system_counts *counts)
{
    uint32_t bits = mappings_bits(frame);
    bool on_ramdisk = object_on_ramdisk(frame->object, frame->index);

    counts->anonymous += !frame->object && frame_is_mapped(frame);
    counts->cached += frame->object != NULL;
    counts->shared_memory += frame->object && !on_ramdisk;
    counts->mapped += frame->object && frame_is_mapped(frame);
    counts->swap_cached += frame->slot != NO_SLOT;
    counts->dirty += on_ramdisk && bits & PTE_DIRTY;
    counts->in_transit += (frame->flags & FRAME_BUSY) != 0;
    counts->locked += (bits & PTE_LOCKED) != 0;
    counts->droppable +=
        !(bits & (PTE_DIRTY | PTE_LOCKED)) && (on_ramdisk || !frame_is_mapped(frame));
    counts->by_use[on_ramdisk][(bits & PTE_ACCESSED) != 0] += !(bits & PTE_LOCKED);
}

static void count_task(const struct task *task, struct system_counts *counts)
{
    counts->tasks++;
    counts->runnable += task->state == VM_RUNNING || task->state == VM_READY;
    counts->paging += task->state == VM_PAGING;
    counts->latest_pid = task->pid;
    if (!task->space)
        return;
    counts->tables += task->space->table_count + 1;
    for_each_region (region, task->space)
        if (region->protection & PROT_WRITE &&
            !(region->flags & (VM_REGION_SHARED | VM_REGION_LARGE)))
            counts->committed += region_pages(region);
}

static struct system_counts count_system(void)
{
    struct system_counts counts = {0};

    for (uint32_t number = 0; number < frame_table.count; number++)
        if (frame_table.frames[number].flags)
            count_frame(&frame_table.frames[number], &counts);
    list_for_each (struct task, task, &all_tasks, all)
        count_task(task, &counts);
    return counts;
}

static void print_reserve(struct text *text)
{
    text_print(text, "HugePages_Total:   %5u\nHugePages_Free:    %5u\n", large_reserve.count,
               large_reserve.free.members);
    text_print(text, "HugePages_Rsvd:    %5u\nHugePages_Surp:    %5u\n", large_reserve.promised, 0);
    text_size(text, "Hugepagesize", SIZE_COLUMN, LARGE_PAGE_SIZE / 1024);
    text_size(text, "Hugetlb", SIZE_COLUMN, large_reserve.count * (LARGE_PAGE_SIZE / 1024));
}

void make_meminfo(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct system_counts counts = count_system();
    const struct {
        const char *label;
        uint32_t pages;
    } lines[] = {
        {"MemTotal", frame_table.count},
        {"MemFree", frame_table.free},
        {"MemAvailable", frame_table.free + counts.droppable},
        {"Buffers", 0},
        {"Cached", counts.cached},
        {"SwapCached", counts.swap_cached},
        {"Active", counts.by_use[false][true] + counts.by_use[true][true]},
        {"Inactive", counts.by_use[false][false] + counts.by_use[true][false]},
        {"Active(anon)", counts.by_use[false][true]},
        {"Inactive(anon)", counts.by_use[false][false]},
        {"Active(file)", counts.by_use[true][true]},
        {"Inactive(file)", counts.by_use[true][false]},
        {"Unevictable", counts.locked},
        {"Mlocked", counts.locked},
        {"SwapTotal", swap_area.count},
        {"SwapFree", swap_area.count - swap_area.used},
        {"Dirty", counts.dirty},
        {"Writeback", counts.in_transit},
        {"AnonPages", counts.anonymous},
        {"Mapped", counts.mapped},
        {"Shmem", counts.shared_memory},
        {"Slab", 0},
        {"SReclaimable", 0},
        {"SUnreclaim", 0},
        {"PageTables", counts.tables},
        {"CommitLimit", frame_table.count + swap_area.count},
        {"Committed_AS", counts.committed + file_pages},
    };

    for (size_t i = 0; i < COUNT_OF(lines); i++)
        text_size(text, lines[i].label, SIZE_COLUMN, KIB(lines[i].pages));
    print_reserve(text);
}

void make_vmstat(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct system_counts counts = count_system();
    const uint64_t *events = event_counts;
    const uint64_t ins = events[EVENT_SWAP_IN] + events[EVENT_FILE_IN];
    const struct {
        const char *label;
        uint64_t value;
    } lines[] = {
        {"nr_free_pages", frame_table.free},
        {"nr_inactive_anon", counts.by_use[false][false]},
        {"nr_active_anon", counts.by_use[false][true]},
        {"nr_inactive_file", counts.by_use[true][false]},
        {"nr_active_file", counts.by_use[true][true]},
        {"nr_unevictable", counts.locked},
        {"nr_mlock", counts.locked},
        {"nr_anon_pages", counts.anonymous},
        {"nr_mapped", counts.mapped},
        {"nr_file_pages", counts.cached},
        {"nr_dirty", counts.dirty},
        {"nr_writeback", counts.in_transit},
        {"nr_shmem", counts.shared_memory},
        {"nr_page_table_pages", counts.tables},
        {"nr_swapcached", counts.swap_cached},
        {"pgpgin", KIB(ins)},
        {"pgpgout", KIB(events[EVENT_SWAP_OUT] + events[EVENT_FILE_OUT])},
        {"pswpin", events[EVENT_SWAP_IN]},
        {"pswpout", events[EVENT_SWAP_OUT]},
        {"pgalloc_normal", events[EVENT_TAKE]},
        {"pgfree", events[EVENT_FREE]},
        {"pgfault", events[EVENT_FAULT]},
        {"pgmajfault", upcall_major_faults()},
        {"pgsteal_direct", events[EVENT_EVICT]},
        {"pgscan_direct", events[EVENT_EVICT] + events[EVENT_SPARE]},
        {"oom_kill", events[EVENT_OOM_KILL]},
        {"numa_hit", events[numa_is_on() ? EVENT_PLACE : EVENT_TAKE]},
        {"numa_miss", events[EVENT_FALL_BACK]},
        {"numa_hint_faults", events[EVENT_HINT]},
        {"pgmigrate_success", events[EVENT_MOVE]},
    };

    for (size_t i = 0; i < COUNT_OF(lines); i++)
        text_print(text, "%s %llu\n", lines[i].label, lines[i].value);
}

void make_swaps(struct text *text, const struct task *task, uint32_t wanted)
{
    text_print(text, "Filename\t\t\t\tType\t\tSize\t\tUsed\t\tPriority\n");
    if (swap_area.count)
        text_print(text, "%-40spartition\t%u\t\t%u\t\t-2\n",
                   settings.swap_device == SWAP_ATA ? "/dev/hda" : "/dev/ram0",
                   KIB(swap_area.count), KIB(swap_area.used));
}

/* All CPU time counts as user time. Each NUMA node shows as a CPU, with an equal part of it. */
void make_stat(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct system_counts counts = count_system();
    uint64_t idle = sched_idle_ns / TICK, busy = (time_now() - sched_idle_ns) / TICK;

    text_print(text, "cpu  %llu 0 0 %llu 0 0 0 0 0 0\n", busy, idle);
    for (uint32_t cpu = 0; cpu < settings.nodes; cpu++)
        text_print(text, "cpu%u %llu 0 0 %llu 0 0 0 0 0 0\n", cpu, busy / settings.nodes,
                   idle / settings.nodes);
    text_print(text, "btime 0\nprocesses %llu\nprocs_running %u\nprocs_blocked %u\n",
               event_counts[EVENT_FORK], counts.runnable, counts.paging);
}

void make_uptime(struct text *text, const struct task *task, uint32_t wanted)
{
    uint64_t up = time_now() / TICK, idle = sched_idle_ns / TICK;

    text_print(text, "%llu.%02llu %llu.%02llu\n", up / CLOCK_TICKS, up % CLOCK_TICKS,
               idle / CLOCK_TICKS, idle % CLOCK_TICKS);
}

/* We keep no load averages. */
void make_loadavg(struct text *text, const struct task *task, uint32_t wanted)
{
    const struct system_counts counts = count_system();

    text_print(text, "0.00 0.00 0.00 %u/%u %u\n", counts.runnable, counts.tasks, counts.latest_pid);
}

void make_mounts(struct text *text, const struct task *task, uint32_t wanted)
{
    text_print(text, "tmpfs / tmpfs rw,noatime 0 0\nproc /proc proc rw 0 0\n");
}

/* Linux's mode 1: a mapping is never refused for lack of frames or swap. */
void make_overcommit_memory(struct text *text, const struct task *task, uint32_t wanted)
{
    text_print(text, "1\n");
}

void make_max_map_count(struct text *text, const struct task *task, uint32_t wanted)
{
    text_print(text, "%u\n", MAX_REGIONS);
}
