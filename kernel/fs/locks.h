/*
 * Advisory locks on files. They only stop others from locking, and never stop a read or a write.
 * A lock from F_SETLK belongs to a process. One from F_OFD_SETLK or flock belongs to an open file.
 */
#pragma once

#include "kernel/fs/file.h"

struct lock {
    uint32_t inode;
    const void *owner; /* a process's descriptors, or an open file */
    int pid;           /* -1 for an open file's */
    bool from_flock;   /* the two families of lock don't affect each other */
    int type;          /* F_RDLCK, F_WRLCK or F_UNLCK */
    uint64_t start, end;
    struct list link;
};

#define LOCK_TO_END ((uint64_t)INT64_MAX + 1) /* an `end` that follows the file as it grows */

/* Another owner's lock that stands in the way of `wanted`, or NULL. */
const struct lock *lock_conflict(const struct lock *wanted);

/* Locks or unlocks a range. Sleeps only if `wait` is true. 0 or a negative errno. */
int lock_set(const struct lock *wanted, bool wait);

/* Removes all that one owner holds on a file. */
void locks_drop(const struct file *file, const void *owner);
