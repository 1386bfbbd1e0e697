#include "kernel/fs/locks.h"

#include "kernel/base/heap.h"
#include "lib/macros.h"
#include "mm/object.h"

static struct list held = LIST_INIT(held);
static struct list requested = LIST_INIT(requested); /* what sleeping tasks are waiting for */
static struct list sleepers = LIST_INIT(sleepers);

static bool same_file(const struct lock *a, const struct lock *b)
{
    return a->inode == b->inode && a->from_flock == b->from_flock;
}

const struct lock *lock_conflict(const struct lock *wanted)
{
    list_for_each (struct lock, lock, &held, link)
        if (same_file(lock, wanted) && lock->owner != wanted->owner && lock->start < wanted->end &&
            wanted->start < lock->end && (lock->type == F_WRLCK || wanted->type == F_WRLCK))
            return lock;
    return NULL;
}

static const struct lock *request_of(const void *owner)
{
    list_for_each (struct lock, request, &requested, link)
        if (request->owner == owner)
            return request;
    return NULL;
}

/* Follows the chain of who waits for whom. Only processes can be in a deadlock. */
static bool would_deadlock(const struct lock *wanted)
{
    const struct lock *request = wanted, *obstacle;

    for (int steps = 0; wanted->pid > 0 && request && steps < MAX_TASKS; steps++) {
        if (!(obstacle = lock_conflict(request)))
            break;
        if (obstacle->owner == wanted->owner)
            return true;
        request = request_of(obstacle->owner);
    }
    return false;
}

static int wait_until_free(struct lock request, bool wait)
{
    while (request.type != F_UNLCK && lock_conflict(&request)) {
        if (!wait)
            return -EAGAIN;
        if (would_deadlock(&request))
            return -EDEADLK;
        if (current->interrupted)
            return -EINTR;
        list_append(&requested, &request.link);
        sched_wait(&sleepers, VM_SLEEPING);
        list_remove(&request.link);
    }
    return 0;
}

static struct lock *copy_lock(const struct lock *model)
{
    struct lock *lock = files_may_use_heap() ? heap_alloc(sizeof *lock) : NULL;

    if (lock)
        *lock = *model;
    return lock;
}

static void remove_lock(struct lock *lock)
{
    list_remove(&lock->link);
    heap_free(lock, sizeof *lock);
}

/*
 * Takes the range of `fresh` out of its owner's other locks, except that it grows over those of its
 * own type. If a lock has to be split in two, no other overlaps, so a failure has changed nothing.
 */
static bool make_way(struct lock *fresh)
{
    for (struct list *link = held.next; link != &held;) {
        struct lock *old = container_of(link, struct lock, link);

        link = link->next;
        if (!same_file(old, fresh) || old->owner != fresh->owner || old->end < fresh->start ||
            old->start > fresh->end)
            continue;
        if (old->type == fresh->type) {
            fresh->start = MIN(fresh->start, old->start);
            fresh->end = MAX(fresh->end, old->end);
            remove_lock(old);
        } else if (old->start < fresh->start && old->end > fresh->end) {
            struct lock *upper = copy_lock(old);

            if (!upper)
                return false;
            upper->start = fresh->end;
            old->end = fresh->start;
            list_insert_before(link, &upper->link);
        } else if (old->start < fresh->start) {
            old->end = fresh->start;
        } else if (old->end > fresh->end) {
            old->start = fresh->end;
        } else {
            remove_lock(old);
        }
    }
    sched_wake_all(&sleepers);
    return true;
}

int lock_set(const struct lock *wanted, bool wait)
{
    int error = wait_until_free(*wanted, wait);

    if (error)
        return error;
    if (wanted->type == F_UNLCK) {
        struct lock gap = *wanted;

        return make_way(&gap) ? 0 : -ENOLCK;
    }

    struct lock *fresh = copy_lock(wanted);
    if (!fresh || !make_way(fresh)) {
        heap_free(fresh, sizeof *fresh);
        return -ENOLCK;
    }
    list_append(&held, &fresh->link);
    return 0;
}

void locks_drop(const struct file *file, const void *owner)
{
    for (struct list *link = held.next; link != &held;) {
        struct lock *lock = container_of(link, struct lock, link);

        link = link->next;
        if (lock->inode == file->node.inode && lock->owner == owner) {
            remove_lock(lock);
            sched_wake_all(&sleepers);
        }
    }
}
