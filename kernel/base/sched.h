/*
 * Tasks, and the scheduler. A task is the part of a process that the memory system may know.
 *
 * The kernel is not preemptible and runs with interrupts off: a task keeps the CPU until it sleeps
 * or returns to user mode. So there are no locks, and one rule instead. Any sleep may end early,
 * and anything may have changed during it, so whoever wakes checks again.
 */
#pragma once

#include "drivers/timer.h"
#include "kernel/base/context.h"
#include "lib/abi/vmctl.h"

#define MAX_TASKS     512
#define NICE_HIGHEST  (-20)
#define NICE_LOWEST   19
#define NORMAL_WEIGHT 1024

struct usage {
    uint64_t cpu_ns, stall_ns, sleep_ns, suspended_ns;
    uint64_t faults, major_faults, page_ins, page_outs;
};

struct task {
    struct context context;
    uint32_t pid;
    char name[VM_NAME_SIZE];
    struct space *space; /* NULL for a kernel daemon or a zombie */

    enum vm_state state;
    uint64_t state_since;
    uint64_t wake_at; /* the deadline of its sleep; 0 or TIME_NEVER if there is none */
    int nice;
    uint64_t virtual_time; /* its CPU time, scaled by priority; the lowest runs next */
    uint64_t cpu_at_waking;
    struct list link; /* in the ready queue, or in the one it waits in */
    struct list all;  /* in `all_tasks` */

    bool attention;   /* it must stop on its way back to user mode */
    bool interrupted; /* a signal is waiting, so a system call should give up its sleep */
    int killed;       /* the signal that will end it; even paging gives up */
    bool suspended;   /* it must not return to user mode until it is resumed */
    bool daemon;      /* runs only in the kernel */
    bool protected;   /* VMCTL_PROTECT */

    struct usage usage;

    /* Higher floors keep these in `struct process`. They are NULL for the boot task. */
    struct job *job;             /* mm/load/controller.h */
    struct narration *narration; /* mm/observe/narrate.h */
    struct prepaging *prepaging; /* mm/prepage/prepage.h */
    struct numa_task *numa;      /* mm/numa/numa.h */
};

extern struct task *current;
extern struct list all_tasks; /* oldest first */

/* Totals since boot. */
extern uint64_t sched_idle_ns, sched_stall_ns;

/* Lists a new task and makes it ready. */
void sched_add(struct task *task);

/* Leaves the boot stack for good. */
_Noreturn void sched_run(void);

/* Sleeps in `queue`, which may be NULL, until woken. `state` says what for. */
void sched_wait(struct list *queue, enum vm_state state);

/* Sleeps until woken or until the deadline, which may be TIME_NEVER. */
void sched_wait_until(struct list *queue, uint64_t deadline);

static inline void sched_sleep_until(uint64_t deadline)
{
    sched_wait_until(NULL, deadline);
}

/* These don't sleep, and may be called from an interrupt. Waking the awake does nothing. */
void sched_wake(struct task *task);
struct task *sched_wake_first(struct list *queue);
void sched_kill(struct task *task, int signal);

static inline void sched_wake_all(struct list *queue)
{
    while (!list_empty(queue))
        sched_wake_first(queue);
}

/* Lets others run: always, or only if the task's turn is over. */
void sched_yield(void);
void sched_yield_if_due(void);

/* For a long system call: takes waiting interrupts, and then yields if due. */
void sched_breathe(void);

/* The task's usage, up to this moment. */
struct usage sched_usage(const struct task *task);

/* A task's claim on the CPU: 1024 at nice 0, and a quarter more for each step up in priority. */
uint32_t sched_weight(const struct task *task);
