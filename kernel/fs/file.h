/* Open files, and each process's table of descriptors. */
#pragma once

#include "kernel/base/sched.h"
#include "lib/abi/linux.h"
#include "lib/address.h"

#define MAX_DESCRIPTORS 256

struct descriptors {
    struct file *files[MAX_DESCRIPTORS];
    bool close_on_exec[MAX_DESCRIPTORS];
};

/*
 * What a kind of file can do. The buffers are the kernel's, and at most a page long. Each may
 * sleep, and gives a count or a negative errno.
 */
struct file_kind {
    uint32_t mode; /* for stat */
    bool stream;   /* has no position, and a read returns whatever is there */
    int (*read)(struct file *file, void *buffer, uint32_t size);
    int (*write)(struct file *file, const void *buffer, uint32_t size);
    int (*ioctl)(uint32_t request, vaddr_t argument); /* may be NULL */
    void (*close)(struct file *file);                 /* may be NULL; doesn't sleep */
};

/* Something that can be opened. */
struct node {
    const struct file_kind *kind;
    uint32_t inode;
    struct object *object; /* of a regular file */
    struct pipe *pipe;
};

struct file {
    struct node node;
    uint32_t users; /* descriptors, in all processes */
    uint32_t flags; /* O_ bits */
    uint64_t position;
};

static inline bool file_allows(const struct file *file, bool write)
{
    return (file->flags & O_ACCMODE) != (write ? O_RDONLY : O_WRONLY);
}

/* All of these are about the current process. None sleeps. */

/* Opens `node` on the lowest free descriptor. Returns that, or a negative errno. */
int descriptor_open(const struct node *node, uint32_t flags);

/* NULL if it isn't open. */
struct file *descriptor_file(int descriptor);

void descriptors_inherit(struct descriptors *child);
void descriptors_close_all(bool only_close_on_exec);

int sys_pipe2(vaddr_t descriptors, uint32_t flags);
int sys_close(int descriptor);
int sys_dup2(int from, int to);
int sys_dup3(int from, int to, uint32_t flags);
int sys_fcntl(int descriptor, int command, uint32_t argument);
