#include "mm/claim.h"

#include "kernel/base/sched.h"
#include "mm/buffering/buffering.h"
#include "mm/evict.h"
#include "mm/load/workingset.h"
#include "mm/oom.h"
#include "mm/pff.h"
#include "mm/shares/shares.h"

/* After this many failed writes in a row, swap counts as full. */
#define WRITE_ATTEMPTS 8

/* Those who found no frame wait in line. Newcomers join it, or a busy few could starve the rest. */
struct waiter {
    struct task *task;
    struct list link;
};

static struct list line = LIST_INIT(line);

/* A frame is either spare and ready to use, or a victim that has yet to be evicted. */
struct candidate {
    struct frame *frame;
    bool is_victim;
};

static struct frame *choose_anywhere(bool may_write)
{
    struct allotment *fullest = allotment_fullest();

    if (!fullest)
        return NULL;

    struct frame *victim = evict_choose(fullest, may_write);
    list_for_each (struct allotment, other, &allotments, link)
        if (!victim && other != fullest && !other->watched)
            victim = evict_choose(other, may_write);
    return victim;
}

static inline struct candidate find_candidate(struct allotment *allotment, bool may_write)
{
    struct frame *frame;

    if (allotment->count >= allotment->limit && !pff_grow(allotment)) {
        frame = shares_choose(allotment, may_write);
        if (frame)
            return (struct candidate){frame, true};
    }
    frame = frame_take_spare();
    if (frame)
        return (struct candidate){frame, false};
    if (stale_allotment.count)
        frame = evict_choose(&stale_allotment, may_write);
    if (!frame && !allotment->space)
        frame = evict_choose(allotment, may_write);
    return (struct candidate){frame ? frame : choose_anywhere(may_write), true};
}

void claim_retry(void)
{
    if (!list_empty(&line))
        sched_wake(container_of(line.next, struct waiter, link)->task);
}

/* Comes back empty-handed only if the caller is killed. */
static struct candidate wait_in_line(struct allotment *allotment, bool may_write)
{
    struct waiter waiter = {.task = current};
    struct candidate found = {0};

    list_insert_before(current->protected ? line.next : &line, &waiter.link); /* the shell first */
    while (!current->killed) {
        if (line.next == &waiter.link) {
            found = find_candidate(allotment, may_write);
            if (found.frame)
                break;
            if (!frame_table.busy)
                oom_kill("frames and swap are full");
        }
        if (!current->killed)
            sched_wait(NULL, VM_PAGING);
    }
    list_remove(&waiter.link);
    claim_retry();
    return found;
}

struct frame *frame_claim(struct allotment *allotment)
{
    static unsigned failed_writes;

    for (bool may_write = true;; may_write = failed_writes < WRITE_ATTEMPTS) {
        struct candidate found = {0};

        if (list_empty(&line))
            found = find_candidate(allotment, may_write);
        if (!found.frame)
            found = wait_in_line(allotment, may_write);
        buffering_note_claim();
        if (!found.frame || !found.is_victim)
            return found.frame;

        bool dirty = found.frame->flags & FRAME_DIRTY;
        if (!evict(found.frame)) {
            failed_writes++;
            continue;
        }
        if (dirty)
            failed_writes = 0;
        frame_forget(found.frame);
        if (frame_number(found.frame) < frame_table.count)
            return found.frame;
        frame_free(found.frame); /* `frames` has been lowered */
    }
}
