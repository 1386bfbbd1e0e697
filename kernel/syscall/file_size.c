/* Changing a file's size without writing to it. */
#include "kernel/fs/regular.h"
#include "kernel/syscall/path.h"
#include "kernel/syscall/syscall.h"

int sys_truncate(vaddr_t path, int64_t size)
{
    struct node node;
    int error = size < 0 ? -EINVAL : user_node(AT_FDCWD, path, 0, &node);

    if (error || !node.object)
        return error ? error : node_is_folder(&node) ? -EISDIR : -EINVAL;
    if (node.entry->runners)
        return -ETXTBSY;
    node_hold(&node);
    node.entry->writers++;
    error = regular_resize(node.entry, (uint64_t)size);
    node.entry->writers--;
    node_release(&node);
    return error;
}

int sys_ftruncate(int descriptor, int64_t size)
{
    const struct file *file = descriptor_file(descriptor);

    if (size < 0 || !file)
        return size < 0 ? -EINVAL : -EBADF;
    if (!file->node.object || !file_allows(file, true))
        return -EINVAL;
    return regular_resize(file->node.entry, (uint64_t)size);
}

int sys_fallocate(int descriptor, uint32_t mode, int64_t offset, int64_t size)
{
    const struct file *file = descriptor_file(descriptor);
    uint64_t start = (uint64_t)offset, end = start + (uint64_t)size;

    if (!file)
        return -EBADF;
    if (offset < 0 || size <= 0)
        return -EINVAL;
    if (!file_allows(file, true))
        return -EBADF;
    if (!file->node.object)
        return file->node.pipe ? -ESPIPE : -ENODEV;
    if (mode == (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE))
        return regular_punch(file->node.entry, start, end);

    /* A file has no pages beyond its end, so we can't set any aside there. */
    if (mode && (mode != FALLOC_FL_KEEP_SIZE || end > file->node.object->size))
        return -EOPNOTSUPP;
    return regular_allocate(file->node.entry, start, end);
}
