#include "mm/progress.h"

#include "lib/macros.h"
#include "mm/pagetable.h"

struct task *progress_holder;

static struct list waiters = LIST_INIT(waiters);
static vaddr_t protected[FAULTS_PER_INSTRUCTION]; /* the holder's latest pages */
static uint32_t protected_count;

bool progress_protects(const struct frame *frame)
{
    for (uint32_t i = 0; i < MIN(protected_count, COUNT_OF(protected)); i++) {
        const pte_t *pte = directory_find(progress_holder->space, protected[i]);

        if (pte && pte_frame(pte) == frame)
            return true;
    }
    return false;
}

void progress_insist(vaddr_t address)
{
    while (progress_holder && progress_holder != current && !current->killed)
        sched_wait(&waiters, VM_PAGING);
    if (!progress_holder)
        progress_holder = current;
    if (progress_holder == current)
    protected[protected_count++ % COUNT_OF(protected)] = address;
}

/* The token passes straight to the first in line, so that the old holder can't take it back. */
void progress_release(void)
{
    if (progress_holder->space)
        progress_holder->space->fault_repeats = 0;
    protected_count = 0;
    progress_holder = sched_wake_first(&waiters);
}
