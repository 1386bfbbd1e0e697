/*
 * The daemon only decides, so that it never waits for the device. The suspended process does the
 * work: on its way back to user mode, where it holds nothing that another could be waiting for, it
 * writes its pages out and then sleeps. Its frames go to the pool and remember their pages, so a
 * process that is resumed before they are reused gets them back without I/O.
 */
#include "mm/load/suspend.h"

#include "mm/claim.h"
#include "mm/evict.h"
#include "mm/load/decisions.h"
#include "mm/load/load.h"
#include "mm/load/workingset.h"
#include "mm/pagetable.h"
#include "mm/progress.h"
#include "mm/shares/shares.h"

/* How long a process that is resumed for a signal's sake is left alone to handle it. */
#define SIGNAL_GRACE (250 * MILLISECOND)

void suspend(struct task *task, enum suspend_reason reason, uint32_t demand, uint32_t supply)
{
    struct load_state *load = &task->load;

    load->suspended = task->attention = true;
    load->active = false;
    load->suspensions++;
    load->since = time_now();
    load->size = load_size(task);
    load->need = 0;
    working_set_forget(task->space, load_trims());
    shares_update();
    decision_record(EVENT_SUSPEND, task->pid, reason, demand, supply);
}

void resume(struct task *task, enum resume_reason reason, uint32_t demand, uint32_t supply)
{
    struct load_state *load = &task->load;

    load->suspended = false;
    load->active = true;
    load->cpu_at_resume = task->usage.cpu_ns;
    if (task->state == VM_SUSPENDED)
        sched_wake(task);
    shares_update();
    decision_record(EVENT_RESUME, task->pid, reason, demand, supply);
}

static bool must_stay_out(void)
{
    return current->load.suspended && !current->interrupted;
}

/* Frames that others share stay. So do locked ones, and dirty ones if swap is full. */
static void swap_out(void)
{
    vaddr_t address = 0;

    for (const pte_t *pte;
         must_stay_out() && (pte = pagetable_next(current->space, &address, USER_END));) {
        struct frame *frame = pte_frame(pte);

        if (frame && !mappings_besides(frame, pte) && !frame->allotment->watched)
            evict_to_pool(frame);
    }
    claim_retry();
}

void suspend_point(void)
{
    if (!current->load.suspended)
        return;
    progress_made();
    swap_out();
    if (must_stay_out())
        sched_wait(NULL, VM_SUSPENDED);
    if (current->load.suspended && current->interrupted) {
        resume(current, RESUME_SIGNAL, current->load.size, shares_supply());
        current->load.grace = time_now() + SIGNAL_GRACE;
    }
    current->attention |= current->load.suspended; /* woken early, or suspended anew */
}
