/* Open files, and what each process keeps of the file system. */
#pragma once

#include "kernel/base/sched.h"
#include "kernel/fs/node.h"

#define MAX_DESCRIPTORS 256

struct file {
    struct node node;
    uint32_t users; /* descriptors, in all processes */
    uint32_t flags; /* O_ bits */
    uint64_t position;
    bool is_writer;    /* it counts among its entry's `writers` */
    struct text *text; /* of a file in /proc */
};

struct descriptors {
    struct file *files[MAX_DESCRIPTORS];
    bool close_on_exec[MAX_DESCRIPTORS];
    int end;            /* the descriptors from here up have never been open */
    struct node folder; /* the working folder */
    uint32_t umask;
};

/* The fourth access mode, O_ACCMODE itself, allows neither. */
static inline bool file_allows(const struct file *file, bool write)
{
    uint32_t mode = file->flags & O_ACCMODE;

    return mode == O_RDWR || mode == (write ? O_WRONLY : O_RDONLY);
}

/* None of these sleeps. All but the first are about the current process. */

/* For a process that the kernel starts: no open files, and the root as its working folder. */
void descriptors_init(struct descriptors *table);

/* Opens `node` on the lowest free descriptor. Returns that, or a negative errno. */
int descriptor_open(const struct node *node, uint32_t flags);

/* The lowest free descriptor from `lowest` up, or -EMFILE. */
int descriptor_find_free(int lowest);

/* NULL if it isn't open. */
struct file *descriptor_file(int descriptor);

void descriptors_inherit(struct descriptors *child);
void descriptors_close_on_exec(void);
void descriptors_release(void);

int sys_pipe2(vaddr_t descriptors, uint32_t flags);
int sys_close(int descriptor);
int sys_dup2(int from, int to);
int sys_dup3(int from, int to, uint32_t flags);
int sys_fcntl(int descriptor, int command, uint32_t argument);
