/* What files need from the processes above them. None of these sleeps. */
#pragma once

#include "kernel/base/sched.h"

/* kernel/wiring.c defines these three. */

/* The current process's table of open files. */
struct descriptors *upcall_descriptors(void);

/* Send a signal to the current process, or to each process in a group. */
void upcall_signal_self(int signal);
void upcall_signal_group(uint32_t group, int signal);

/* kernel/process/limits.c: the current process's soft limit for one of the RLIMIT_ resources. */
uint32_t upcall_limit(int resource);

/* What /proc shows of a process, besides what is in its task and its address space. */
struct process_facts {
    uint32_t parent, group, session;
    uint64_t started_ns;
    struct usage children;
    uint64_t pending, blocked, ignored, caught; /* signals */
    int wait_status;
    const struct descriptors *descriptors; /* NULL for a zombie */
    const struct program *program;         /* NULL for a zombie or a kernel daemon */
};

/* kernel/process/process.c defines these two. The count is of all processes since boot. */
uint64_t upcall_major_faults(void);
void upcall_describe(const struct task *task, struct process_facts *facts);
