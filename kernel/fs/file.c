#include "kernel/fs/file.h"

#include "kernel/base/heap.h"
#include "kernel/fs/upcalls.h"
#include "mm/object.h"

#define CHANGEABLE_FLAGS (O_APPEND | O_NONBLOCK)

struct file *descriptor_file(int descriptor)
{
    return (uint32_t)descriptor < MAX_DESCRIPTORS ? upcall_descriptors()->files[descriptor] : NULL;
}

static int install(struct descriptors *table, int descriptor, struct file *file, bool close_on_exec)
{
    table->files[descriptor] = file;
    table->close_on_exec[descriptor] = close_on_exec;
    file->users++;
    return descriptor;
}

static int install_lowest(int lowest, struct file *file, bool close_on_exec)
{
    for (int descriptor = lowest; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (!descriptor_file(descriptor))
            return install(upcall_descriptors(), descriptor, file, close_on_exec);
    return -EMFILE;
}

int descriptor_open(const struct node *node, uint32_t flags)
{
    struct file *file = heap_alloc(sizeof *file);

    if (!file)
        return -ENOMEM;
    *file = (struct file){.node = *node, .flags = flags & (O_ACCMODE | CHANGEABLE_FLAGS)};

    int descriptor = install_lowest(0, file, flags & O_CLOEXEC);
    if (descriptor < 0)
        heap_free(file, sizeof *file);
    else
        object_hold(node->object);
    return descriptor;
}

int sys_close(int descriptor)
{
    struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    upcall_descriptors()->files[descriptor] = NULL;
    if (--file->users)
        return 0;
    if (file->node.kind->close)
        file->node.kind->close(file);
    object_release(file->node.object);
    heap_free(file, sizeof *file);
    return 0;
}

void descriptors_inherit(struct descriptors *child)
{
    const struct descriptors *parent = upcall_descriptors();

    for (int descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (parent->files[descriptor])
            install(child, descriptor, parent->files[descriptor],
                    parent->close_on_exec[descriptor]);
}

void descriptors_close_all(bool only_close_on_exec)
{
    const struct descriptors *self = upcall_descriptors();

    for (int descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (self->files[descriptor] && (!only_close_on_exec || self->close_on_exec[descriptor]))
            sys_close(descriptor);
}

int sys_dup3(int from, int to, uint32_t flags)
{
    struct file *file = descriptor_file(from);

    if (from == to || flags & ~O_CLOEXEC)
        return -EINVAL;
    if (!file || (uint32_t)to >= MAX_DESCRIPTORS)
        return -EBADF;
    sys_close(to);
    return install(upcall_descriptors(), to, file, flags);
}

int sys_dup2(int from, int to)
{
    if (from == to)
        return descriptor_file(from) ? to : -EBADF;
    return sys_dup3(from, to, 0);
}

int sys_fcntl(int descriptor, int command, uint32_t argument)
{
    struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        if (argument >= MAX_DESCRIPTORS)
            return -EINVAL;
        return install_lowest((int)argument, file, command == F_DUPFD_CLOEXEC);
    case F_GETFD:
        return upcall_descriptors()->close_on_exec[descriptor];
    case F_SETFD:
        upcall_descriptors()->close_on_exec[descriptor] = argument & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        return (int)file->flags;
    case F_SETFL:
        file->flags = (file->flags & ~CHANGEABLE_FLAGS) | (argument & CHANGEABLE_FLAGS);
        return 0;
    default:
        return -EINVAL;
    }
}
