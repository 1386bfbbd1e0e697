/* fcntl's and flock's arguments, in front of kernel/fs/locks.c. */
#include "kernel/fs/locks.h"
#include "kernel/fs/upcalls.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/object.h"
#include "mm/usercopy.h"

/* Each family of commands has these three, with consecutive numbers. */
enum action {
    GET,
    SET,
    SET_AND_WAIT
};

static int flock_from_user(vaddr_t source, struct flock64 *range, bool wide)
{
    struct flock narrow;

    if (wide)
        return copy_from_user(range, source, sizeof *range);
    if (copy_from_user(&narrow, source, sizeof narrow))
        return -EFAULT;
    *range = (struct flock64){narrow.l_type, narrow.l_whence, narrow.l_start, narrow.l_len,
                              narrow.l_pid};
    return 0;
}

static int flock_to_user(vaddr_t result, const struct flock64 *range, bool wide)
{
    const struct flock narrow = {range->l_type, range->l_whence, (int32_t)range->l_start,
                                 (int32_t)range->l_len, range->l_pid};

    if (wide)
        return copy_to_user(result, range, sizeof *range);
    if (narrow.l_start != range->l_start || narrow.l_len != range->l_len)
        return -EOVERFLOW;
    return copy_to_user(result, &narrow, sizeof narrow);
}

/* A length of 0 reaches the file's end, and a negative one reaches back from the start. */
static int find_bytes(const struct file *file, const struct flock64 *range, struct lock *lock)
{
    int64_t start = 0, length = range->l_len;

    if (range->l_whence == SEEK_CUR)
        start = (int64_t)file->position;
    else if (range->l_whence == SEEK_END)
        start = file->node.object ? file->node.object->size : 0;
    else if (range->l_whence != SEEK_SET)
        return -EINVAL;
    if (__builtin_add_overflow(start, range->l_start, &start))
        return -EOVERFLOW;
    if (start < 0 || (length < 0 && start + length < 0))
        return -EINVAL;
    lock->start = (uint64_t)(length < 0 ? start + length : start);
    lock->end = length ? (uint64_t)start + (uint64_t)(length < 0 ? 0 : length) : LOCK_TO_END;
    return lock->end > LOCK_TO_END ? -EOVERFLOW : 0;
}

static void describe_obstacle(const struct lock *obstacle, struct flock64 *range)
{
    range->l_type = F_UNLCK;
    if (obstacle)
        *range = (struct flock64){
            .l_type = (int16_t)obstacle->type,
            .l_start = (int64_t)obstacle->start,
            .l_len = obstacle->end == LOCK_TO_END ? 0 : (int64_t)(obstacle->end - obstacle->start),
            .l_pid = obstacle->pid};
}

static int record_lock(const struct file *file, int family, enum action action, vaddr_t argument)
{
    bool of_file = family == F_OFD_GETLK, wide = family != F_GETLK;
    struct lock lock = {.inode = file->node.inode,
                        .owner = of_file ? (const void *)file : upcall_descriptors(),
                        .pid = of_file ? -1 : (int)current->pid};
    struct flock64 range;
    int error = flock_from_user(argument, &range, wide);

    if (!error)
        error = find_bytes(file, &range, &lock);
    if (error)
        return error;
    lock.type = range.l_type;
    if (lock.type < F_RDLCK || lock.type > (action == GET ? F_WRLCK : F_UNLCK) ||
        (of_file && range.l_pid))
        return -EINVAL;
    if (action == GET) {
        describe_obstacle(lock_conflict(&lock), &range);
        return flock_to_user(argument, &range, wide);
    }
    if (lock.type != F_UNLCK && !file_allows(file, lock.type == F_WRLCK))
        return -EBADF;
    return lock_set(&lock, action == SET_AND_WAIT);
}

int sys_fcntl64(int descriptor, int command, uint32_t argument)
{
    static const int families[] = {F_GETLK, F_GETLK64, F_OFD_GETLK};
    const struct file *file = descriptor_file(descriptor);

    for (size_t i = 0; file && i < COUNT_OF(families); i++)
        if (command >= families[i] && command <= families[i] + SET_AND_WAIT)
            return record_lock(file, families[i], command - families[i], argument);
    return sys_fcntl(descriptor, command, argument);
}

int sys_flock(int descriptor, uint32_t operation)
{
    const struct file *file = descriptor_file(descriptor);
    uint32_t wanted = operation & ~LOCK_NB;

    if (wanted != LOCK_SH && wanted != LOCK_EX && wanted != LOCK_UN)
        return -EINVAL;
    if (!file)
        return -EBADF;

    /* The old lock goes first, so two processes that both ask for a stronger one can't deadlock. */
    struct lock lock = {.inode = file->node.inode,
                        .owner = file,
                        .pid = -1,
                        .from_flock = true,
                        .type = F_UNLCK,
                        .end = LOCK_TO_END};
    lock_set(&lock, false);
    lock.type = wanted == LOCK_SH ? F_RDLCK : F_WRLCK;
    return wanted == LOCK_UN ? 0 : lock_set(&lock, !(operation & LOCK_NB));
}
