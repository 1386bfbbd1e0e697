/*
 * Processes: a task with a family, open files and signals.
 *
 * Each lives in one heap block, with the structure at the bottom and its kernel stack growing down
 * from the top. The trap frame that holds its user registers is the first thing on that stack.
 */
#pragma once

#include "kernel/base/heap.h"
#include "kernel/base/sched.h"
#include "kernel/fs/file.h"
#include "kernel/process/trap.h"
#include "mm/load/controller.h"
#include "mm/numa/numa.h"
#include "mm/observe/narrate.h"

#define MAX_PROCESSES MAX_TASKS

struct signals {
    struct sigaction actions[SIGMAX + 1];
    uint64_t pending, blocked; /* bit N - 1 is signal N */
    uint64_t blocked_after;    /* the mask that sigsuspend must put back, if `suspending` */
    bool suspending;
    struct timer alarm;
};

struct process {
    struct task task;
    struct process *parent;
    uint32_t group;
    int wait_status;
    struct usage children;                 /* of those it has waited for, and theirs */
    uint32_t resident_peak, children_peak; /* the first is of address spaces that it has left */
    vaddr_t set_tid;                       /* where a new child stores its pid, or 0 */
    uint32_t unsupported_call;             /* the latest that its program tried, or 0 */
    void (*start)(void);                   /* for process_spawn() */
    struct signals signals;
    struct descriptors descriptors;

    /* What the wings of the memory system keep for each process. */
    struct job job;
    struct narration narration;
    struct numa_task numa;
    bool places_pages : 1; /* there are nodes or large frames, so its faults go to their wings */
    bool hides_pages : 1; /* it is recorded or has a watched region, so its faults go to mm/watch */
};

#define for_each_process(each) list_for_each (struct process, each, &all_tasks, task.all)

static inline struct process *this_process(void)
{
    return container_of(current, struct process, task);
}

static inline struct trap_frame *process_trap_frame(struct process *process)
{
    return (struct trap_frame *)((char *)process + HEAP_BLOCK) - 1;
}

/* NULL if there is none. Pid 0 is the caller. */
struct process *process_find(uint32_t pid);

/*
 * Starts a child of the caller that runs `start` in the kernel; the first is init. A daemon's
 * function never returns. Any other must exec first. For boot: it panics if memory is short.
 */
struct process *process_spawn(const char *name, bool daemon, void (*start)(void));

/* `stack`, if not 0, is the child's stack pointer. Returns the child's pid or a negative errno. */
int process_fork(vaddr_t stack, vaddr_t set_tid);

/* Names the caller after the last part of `path`. */
void process_rename(const char *path);

/* Readies a new space for use. If memory is short, destroys it and returns NULL. Accepts NULL. */
struct space *process_adopt_space(struct space *space);

/* Gives the caller another address space, or none, and destroys the old one. */
void process_replace_space(struct space *space);

/* Ends the caller, with an exit status or because of a signal. */
_Noreturn void process_exit(int status, int signal);

struct exit_report {
    int wait_status;
    struct usage usage;
    uint32_t resident_peak;
};

/* `pid` selects children as for waitpid. Returns the pid reaped, 0 or a negative errno. Sleeps. */
int process_wait(int pid, bool block, struct exit_report *report);

/* Does the pid argument of kill or waitpid name `process`? */
bool process_selected(const struct process *process, int pid);
