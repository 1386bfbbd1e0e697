/*
 * Suspending and resuming. The daemon only decides, so that it never waits for the device. The
 * suspended process does the work on its way back to user mode, where it holds nothing that another
 * could be waiting for: it writes its pages out and then sleeps. Its frames go to the pool, so if
 * it is resumed before they are reused, it gets its pages back without I/O.
 */
#include "mm/buffering/buffering.h"
#include "mm/evict.h"
#include "mm/load/daemon.h"
#include "mm/load/decisions.h"
#include "mm/load/workingset.h"
#include "mm/pagetable.h"
#include "mm/prepage/prepage.h"
#include "mm/progress.h"
#include "mm/shares/shares.h"

/* A process that is resumed because it has a signal gets this long to handle it. */
#define TIME_FOR_SIGNAL (250 * MILLISECOND)

static bool in_working_set(const pte_t *pte)
{
    uint32_t age = *pte_age(pte);

    return pte_has(pte, PTE_ACCESSED) || age & AGE_REFERENCED || (age && age <= need_window);
}

void job_suspend(struct job *job, enum suspend_reason reason)
{
    if (job->task->suspended || job->task->protected)
        return;
    decision_record(EVENT_SUSPEND, job->task->pid, reason, jobs_demand(), this_round.frames);
    job->task->suspended = job->task->attention = true;
    job->active = false;
    job->suspensions++;
    job->since = time_now();
    job->reloading = 0;
    prepage_swap_out(job->task, in_working_set);
    shares_update();
}

void job_resume(struct job *job, enum resume_reason reason)
{
    if (!job->task->suspended)
        return;
    job->task->suspended = false;
    job->active = true;
    job->since = time_now();
    job->reloading = job->need;
    if (job->task->state == VM_SUSPENDED)
        sched_wake(job->task);
    shares_update();
    decision_record(EVENT_RESUME, job->task->pid, reason, jobs_demand(), this_round.frames);
}

static bool must_stay_out(void)
{
    return current->suspended && !current->interrupted;
}

/* The next frame, from `address` up, that only this process maps; or NULL. */
static struct frame *next_own_frame(vaddr_t *address)
{
    for (const pte_t *pte; (pte = pagetable_next(current->space, address, USER_END));) {
        struct frame *frame = pte_frame(pte);

        if (frame && !mappings_besides(frame, pte) && !frame->allotment->separate)
            return frame;
    }
    return NULL;
}

/* Locked pages stay in memory, and so do dirty ones if swap is full. */
static void swap_out(void)
{
    struct frame *frame;

    /* Writing takes time. Meanwhile the policy should see that these pages are not in use. */
    for (vaddr_t address = 0; (frame = next_own_frame(&address));)
        mappings_clear_accessed(frame);
    for (vaddr_t address = 0; must_stay_out() && (frame = next_own_frame(&address));)
        if (evict_prepare(frame, true)) {
            allotment_remove(frame);
            evict_early(frame);
        }
    frame_line_retry();
}

void suspend_point(void)
{
    if (!current->suspended)
        return;
    progress_made();
    swap_out();
    if (must_stay_out())
        sched_wait(NULL, VM_SUSPENDED);
    prepage_swap_in(in_working_set,
                    shares_are_fixed() ? current->space->allotment->limit : this_round.frames);
    if (current->suspended && current->interrupted) {
        job_resume(current->job, RESUME_SIGNAL);
        current->job->left_alone_until = time_now() + TIME_FOR_SIGNAL;
    }
    current->attention |= current->suspended; /* it was woken early, or suspended again */
}
