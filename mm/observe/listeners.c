/* Everyone who hears of events. A listener changes nothing in the memory system. */
#include "kernel/base/event.h"
#include "mm/observe/narrate.h"
#include "mm/observe/probe.h"
#include "mm/observe/trace.h"

void event_deliver(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    trace_event(kind, values);
    narrate_event(kind, values);
    probe_event(kind, values);
}
