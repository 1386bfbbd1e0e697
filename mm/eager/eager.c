#include "mm/eager/eager.h"

#include "kernel/base/event.h"
#include "kernel/base/settings.h"
#include "mm/buffering/buffering.h"
#include "mm/fault.h"
#include "mm/numa/numa.h"
#include "mm/prepage/prepage.h"

/* A page that can't be read is left out. If the program uses it, that fault reports the error. */
static bool load(vaddr_t address)
{
    if (settings.prepage)
        prepage_note_fault(address);
    if (numa_is_on())
        current->numa->faulting = address;

    bool loaded = page_load(address) == FAULT_HANDLED;
    if (numa_is_on())
        current->numa->faulting = 0;
    buffering_note_claim(address);
    sched_breathe();
    return loaded;
}

void eager_load(void)
{
    uint32_t pages = 0;

    if (settings.paging != PAGING_EAGER)
        return;
    for_each_region_in (region, current->space, 0, current->space->heap_start)
        for (vaddr_t address = region->start; address < region->end && !current->killed;
             address += PAGE_SIZE)
            pages += load(address);
    event(EVENT_EAGER_LOAD, pages);
}
