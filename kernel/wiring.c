/* The calls that go up, from a lower floor to a higher one. Each upcalls.h describes its own. */
#include "kernel/base/upcalls.h"
#include "kernel/budget.h"
#include "kernel/fs/upcalls.h"
#include "kernel/process/signal.h"
#include "mm/allotment.h"
#include "mm/directory.h"
#include "mm/load/daemon.h"
#include "mm/numa/numa.h"
#include "mm/observe/trace.h"
#include "mm/own_policy/own_policy.h"
#include "mm/progress.h"
#include "mm/watch/record.h"

void upcall_tick(uint64_t now)
{
    allotments_tick(now);
    if (numa_is_on())
        numa_tick();
    own_policies_tick(now);
}

void upcall_switch(void)
{
    if (!current->daemon)
        load_note_running();
    if (numa_is_on())
        numa_dispatch();
    if (current->space && current->space != active_space)
        directory_activate(current->space);
    record_note_switch();
}

void upcall_sleep(void)
{
    progress_made();
}

void upcall_idle(void)
{
    load_note_idle();
}

bool upcall_heap_full(void)
{
    return budget_grow_heap();
}

void upcall_panic(void)
{
    trace_flush();
}

struct descriptors *upcall_descriptors(void)
{
    return &this_process()->descriptors;
}

void upcall_signal_self(int signal)
{
    signal_send(this_process(), signal);
}

void upcall_signal_group(uint32_t group, int signal)
{
    signal_send_group(group, signal);
}
