/* Pipes. A write of up to a page goes in whole, so writers never interleave within one. */
#include "kernel/base/heap.h"
#include "kernel/fs/file.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define CAPACITY (3 * PAGE_SIZE)

struct pipe {
    uint32_t first, count;
    uint32_t open_ends;
    struct list readers, writers; /* who is waiting */
    char bytes[CAPACITY];
};

/* 0 after a sleep, or the reason not to sleep. */
static int wait_for_other_end(const struct file *file, struct list *queue)
{
    if (file->flags & O_NONBLOCK)
        return -EAGAIN;
    if (current->interrupted)
        return -EINTR;
    sched_wait(queue, VM_SLEEPING);
    return 0;
}

static int pipe_read(struct file *file, void *buffer, uint32_t size)
{
    struct pipe *pipe = file->node.pipe;

    while (!pipe->count && pipe->open_ends == 2) {
        int error = wait_for_other_end(file, &pipe->readers);

        if (error)
            return error;
    }
    size = MIN(size, pipe->count);
    for (uint32_t i = 0; i < size; i++)
        ((char *)buffer)[i] = pipe->bytes[(pipe->first + i) % CAPACITY];
    pipe->first = (pipe->first + size) % CAPACITY;
    pipe->count -= size;
    sched_wake_all(&pipe->writers);
    if (pipe->count)
        sched_wake_first(&pipe->readers);
    return (int)size;
}

static int pipe_write(struct file *file, const void *buffer, uint32_t size)
{
    struct pipe *pipe = file->node.pipe;

    while (CAPACITY - pipe->count < size && pipe->open_ends == 2) {
        int error = wait_for_other_end(file, &pipe->writers);

        if (error)
            return error;
    }
    if (pipe->open_ends < 2) {
        upcall_signal_self(SIGPIPE);
        return -EPIPE;
    }
    for (uint32_t i = 0; i < size; i++)
        pipe->bytes[(pipe->first + pipe->count++) % CAPACITY] = ((const char *)buffer)[i];
    sched_wake_first(&pipe->readers); /* which wakes the next, if it leaves anything */
    return (int)size;
}

static void release(struct pipe *pipe)
{
    sched_wake_all(&pipe->readers);
    sched_wake_all(&pipe->writers);
    if (--pipe->open_ends == 0)
        heap_free(pipe, sizeof *pipe);
}

static void pipe_close(struct file *file)
{
    release(file->node.pipe);
}

static const struct file_kind pipe_kind = {.mode = S_IFIFO | 0600,
                                           .stream = true,
                                           .read = pipe_read,
                                           .write = pipe_write,
                                           .close = pipe_close};

int sys_pipe2(vaddr_t descriptors, uint32_t flags)
{
    if (flags & ~(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;

    struct pipe *pipe = heap_alloc(sizeof *pipe);
    if (!pipe)
        return -ENOMEM;
    pipe->first = pipe->count = 0;
    pipe->open_ends = 2;
    list_init(&pipe->readers);
    list_init(&pipe->writers);

    const struct node node = {.kind = &pipe_kind, .inode = (uintptr_t)pipe, .pipe = pipe};
    int ends[2];
    ends[0] = descriptor_open(&node, O_RDONLY | flags);
    ends[1] = descriptor_open(&node, O_WRONLY | flags);

    int error = MIN(ends[0], ends[1]);
    if (error >= 0)
        error = copy_to_user(descriptors, ends, sizeof ends);
    for (int i = 0; error && i < 2; i++)
        if (sys_close(ends[i]))
            release(pipe); /* this end never opened */
    return error;
}
