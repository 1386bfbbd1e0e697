#include "mm/observe/event.h"

#include "lib/abi/vmctl.h"
#include "mm/observe/narrate.h"
#include "mm/observe/trace.h"

_Static_assert(EVENT_KINDS <= VM_MAX_EVENTS, "struct vm_stats has a counter for every kind");

uint64_t event_counts[EVENT_KINDS];
unsigned event_listeners;

void event_deliver(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    trace_event(kind, values);
    narrate_event(kind, values);
}
