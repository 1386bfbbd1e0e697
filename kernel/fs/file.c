#include "kernel/fs/file.h"

#include "kernel/base/heap.h"
#include "kernel/fs/entry.h"
#include "kernel/fs/locks.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"

#define CHANGEABLE_FLAGS (O_APPEND | O_NONBLOCK)
#define USUAL_UMASK      022

void descriptors_init(struct descriptors *table)
{
    table->umask = USUAL_UMASK;
    table->folder = entry_node(root_entry);
    node_hold(&table->folder);
}

struct file *descriptor_file(int descriptor)
{
    return (uint32_t)descriptor < MAX_DESCRIPTORS ? upcall_descriptors()->files[descriptor] : NULL;
}

static int install(struct descriptors *table, int descriptor, struct file *file, bool close_on_exec)
{
    table->files[descriptor] = file;
    table->close_on_exec[descriptor] = close_on_exec;
    table->end = MAX(table->end, descriptor + 1);
    file->users++;
    return descriptor;
}

int descriptor_find_free(int lowest)
{
    for (int descriptor = lowest, end = (int)upcall_limit(RLIMIT_NOFILE); descriptor < end;
         descriptor++)
        if (!descriptor_file(descriptor))
            return descriptor;
    return -EMFILE;
}

static int install_lowest(int lowest, struct file *file, bool close_on_exec)
{
    int descriptor = descriptor_find_free(lowest);

    return descriptor < 0 ? descriptor
                          : install(upcall_descriptors(), descriptor, file, close_on_exec);
}

int descriptor_open(const struct node *node, uint32_t flags)
{
    int descriptor = descriptor_find_free(0);
    struct file *file = descriptor < 0 ? NULL : heap_alloc(sizeof *file);

    if (!file)
        return descriptor < 0 ? descriptor : -ENOMEM;
    *file = (struct file){.node = *node, .flags = flags & (O_ACCMODE | CHANGEABLE_FLAGS)};

    int error = node->kind->open ? node->kind->open(file) : 0;
    if (error) {
        heap_free(file, sizeof *file);
        return error;
    }
    node_hold(node);
    return install(upcall_descriptors(), descriptor, file, flags & O_CLOEXEC);
}

static void close_in(struct descriptors *table, int descriptor)
{
    struct file *file = table->files[descriptor];

    table->files[descriptor] = NULL;
    locks_drop(file, table); /* as POSIX says, whichever descriptor they were set through */
    if (--file->users)
        return;
    locks_drop(file, file);
    if (file->node.kind->close)
        file->node.kind->close(file);
    node_release(&file->node);
    heap_free(file, sizeof *file);
}

int sys_close(int descriptor)
{
    if (!descriptor_file(descriptor))
        return -EBADF;
    close_in(upcall_descriptors(), descriptor);
    return 0;
}

void descriptors_inherit(struct descriptors *child)
{
    const struct descriptors *parent = upcall_descriptors();

    for (int descriptor = 0; descriptor < parent->end; descriptor++)
        if (parent->files[descriptor])
            install(child, descriptor, parent->files[descriptor],
                    parent->close_on_exec[descriptor]);
    child->umask = parent->umask;
    child->folder = parent->folder;
    node_hold(&child->folder);
}

void descriptors_close_on_exec(void)
{
    struct descriptors *self = upcall_descriptors();

    for (int descriptor = 0; descriptor < self->end; descriptor++)
        if (self->files[descriptor] && self->close_on_exec[descriptor])
            close_in(self, descriptor);
}

void descriptors_release(void)
{
    struct descriptors *self = upcall_descriptors();

    for (int descriptor = 0; descriptor < self->end; descriptor++)
        if (self->files[descriptor])
            close_in(self, descriptor);
    node_release(&self->folder);
}

int sys_dup3(int from, int to, uint32_t flags)
{
    struct file *file = descriptor_file(from);

    if (from == to || flags & ~O_CLOEXEC)
        return -EINVAL;
    if (!file || (uint32_t)to >= upcall_limit(RLIMIT_NOFILE))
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
        if (argument >= upcall_limit(RLIMIT_NOFILE))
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
