#include "mm/observe/stats.h"

#include "drivers/link.h"
#include "kernel/base/event.h"
#include "kernel/base/heap.h"
#include "kernel/base/sched.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/load/controller.h"
#include "mm/lock.h"
#include "mm/prepage/prepage.h"
#include "mm/swap.h"

void stats_gather(struct vm_stats *stats)
{
    const struct frame *hand = allotment_hand(&global_allotment);

    *stats = (struct vm_stats){.elapsed_ns = time_now(),
                               .idle_ns = sched_idle_ns,
                               .device_ns = block_busy_time(swap_area.device),
                               .stall_ns = sched_stall_ns,
                               .frames = frame_table.count,
                               .frames_free = frame_table.free,
                               .frames_pooled = frame_table.pooled,
                               .frames_locked = locked_pages,
                               .frames_peak = frame_table.peak,
                               .hand = hand ? frame_number(hand) : VM_NONE,
                               .slots = swap_area.count,
                               .slots_used = swap_area.used,
                               .kernel_used = heap_bytes_used(),
                               .kernel_free = heap_bytes_free()};
    memcpy(stats->events, event_counts, sizeof event_counts);
    list_for_each (struct task, task, &all_tasks, all) {
        if (!task->space)
            continue;

        bool active = !task->suspended && (task->job->active || task->state != VM_SLEEPING);
        stats->processes++;
        stats->suspended += task->suspended;
        stats->active += active;
        stats->working_sets += active ? task->job->working_set : 0;
    }
}

void stats_send(const struct vm_stats *stats)
{
    const uint64_t *events = stats->events;
    const struct {
        const char *key;
        uint64_t value;
    } pairs[] = {{"page_ins", events[EVENT_SWAP_IN] + events[EVENT_FILE_IN]},
                 {"page_outs", events[EVENT_SWAP_OUT] + events[EVENT_FILE_OUT]},
                 {"requests", prepage_count_requests(events)},
                 {"prepaged_wasted", events[EVENT_PREPAGE] - events[EVENT_PREPAGE_USED]},
                 {"elapsed_ns", stats->elapsed_ns},
                 {"idle_ns", stats->idle_ns},
                 {"device_ns", stats->device_ns},
                 {"stall_ns", stats->stall_ns},
                 {"frames", stats->frames},
                 {"frames_peak", stats->frames_peak},
                 {"slots", stats->slots},
#define X(constant, name, counter, fields) {counter, events[EVENT_##constant]},
                 EVENT_TABLE(X)
#undef X
    };
    char json[COUNT_OF(pairs) * 48];
    size_t used = 0;

    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        used += format(json + used, sizeof json - used, "%s\"%s\": %llu", i ? ", " : "{",
                       pairs[i].key, (unsigned long long)pairs[i].value);
    used += format(json + used, sizeof json - used, "}");
    link_send(LINK_STATS, json, used);
}
