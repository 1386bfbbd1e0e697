#include "kernel/base/event.h"

#include "lib/abi/vmctl.h"
#include "lib/format.h"

_Static_assert(EVENT_KINDS <= VM_MAX_EVENTS, "struct vm_stats has a counter for every kind");

uint64_t event_counts[EVENT_KINDS];
unsigned event_listeners;

void event_text(enum event_kind kind, const char *text)
{
    uint32_t values[EVENT_VALUES] = {0};

    format((char *)values, sizeof values, "%s", text);
    event(kind, values[0], values[1], values[2], values[3]);
}
