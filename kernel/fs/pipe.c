/* Pipes. A write of up to a page goes in whole, so writers never interleave within one. */
#include "kernel/base/heap.h"
#include "kernel/fs/file.h"
#include "kernel/fs/poll.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define CAPACITY (3 * PAGE_SIZE)

struct pipe {
    uint32_t first, count;
    uint32_t read_ends, write_ends, files;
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

    while (!pipe->count && pipe->write_ends) {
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
    poll_wake();
    return (int)size;
}

static int pipe_write(struct file *file, const void *buffer, uint32_t size)
{
    struct pipe *pipe = file->node.pipe;

    while (CAPACITY - pipe->count < size && pipe->read_ends) {
        int error = wait_for_other_end(file, &pipe->writers);

        if (error)
            return error;
    }
    if (!pipe->read_ends) {
        upcall_signal_self(SIGPIPE);
        return -EPIPE;
    }
    for (uint32_t i = 0; i < size; i++)
        pipe->bytes[(pipe->first + pipe->count++) % CAPACITY] = ((const char *)buffer)[i];
    sched_wake_first(&pipe->readers); /* which wakes the next, if it leaves anything */
    poll_wake();
    return (int)size;
}

static uint32_t pipe_poll(const struct file *file)
{
    const struct pipe *pipe = file->node.pipe;
    uint32_t ready = 0;

    if (file_allows(file, false))
        ready |= (pipe->count ? POLLIN : 0) | (pipe->write_ends ? 0 : POLLHUP);
    if (file_allows(file, true))
        ready |=
            (CAPACITY - pipe->count >= PAGE_SIZE ? POLLOUT : 0) | (pipe->read_ends ? 0 : POLLERR);
    return ready;
}

/* A pipe can be opened again, through /proc/self/fd. */
static int pipe_open(struct file *file)
{
    struct pipe *pipe = file->node.pipe;

    pipe->read_ends += file_allows(file, false);
    pipe->write_ends += file_allows(file, true);
    pipe->files++;
    return 0;
}

static void pipe_close(struct file *file)
{
    struct pipe *pipe = file->node.pipe;

    pipe->read_ends -= file_allows(file, false);
    pipe->write_ends -= file_allows(file, true);
    sched_wake_all(&pipe->readers);
    sched_wake_all(&pipe->writers);
    poll_wake();
    if (--pipe->files == 0)
        heap_free(pipe, sizeof *pipe);
}

static const struct file_kind pipe_kind = {.mode = S_IFIFO | 0600,
                                           .stream = true,
                                           .read = pipe_read,
                                           .write = pipe_write,
                                           .open = pipe_open,
                                           .close = pipe_close,
                                           .poll = pipe_poll};

int sys_pipe2(vaddr_t descriptors, uint32_t flags)
{
    if (flags & ~(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;

    struct pipe *pipe = heap_alloc(sizeof *pipe);
    if (!pipe)
        return -ENOMEM;
    pipe->first = pipe->count = pipe->read_ends = pipe->write_ends = pipe->files = 0;
    list_init(&pipe->readers);
    list_init(&pipe->writers);

    const struct node node = {.kind = &pipe_kind, .inode = (uintptr_t)pipe, .pipe = pipe};
    int ends[2];
    ends[0] = descriptor_open(&node, O_RDONLY | flags);
    if (ends[0] < 0) {
        heap_free(pipe, sizeof *pipe);
        return ends[0];
    }
    ends[1] = descriptor_open(&node, O_WRONLY | flags);

    int error = ends[1] < 0 ? ends[1] : copy_to_user(descriptors, ends, sizeof ends);
    for (int i = 0; error && i < 2; i++)
        sys_close(ends[i]);
    return error;
}
