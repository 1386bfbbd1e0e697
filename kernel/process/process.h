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
#include "mm/prepage/prepage.h"

#define MAX_PROCESSES MAX_TASKS

/* Who sent a pending signal, and why. Its handler gets these as si_pid, si_code and si_status. */
struct signal_source {
    uint32_t pid : 15, status : 8;
    signed int code : 9;
};

struct signals {
    struct sigaction actions[SIGMAX + 1];
    uint64_t pending, blocked; /* bit N - 1 is signal N */
    uint64_t blocked_after;    /* the mask that sigsuspend must put back, if `suspending` */
    bool suspending;
    uint64_t awaited; /* by sigtimedwait */
    struct signal_source sources[SIGMAX + 1];
    struct sigaltstack stack; /* the alternate one; a size of 0 means none */
    struct timer alarm;
    uint64_t alarm_interval;
};

struct process {
    struct task task;
    struct process *parent;
    struct process *lender; /* after vfork: the parent, whose address space this process is using */
    uint32_t group, session;
    uint64_t started_ns;
    int wait_status;
    struct usage children;                 /* of those it has waited for, and theirs */
    uint32_t resident_peak, children_peak; /* the first is of address spaces that it has left */
    vaddr_t set_tid;                       /* where a new child stores its pid, or 0 */
    uint32_t unsupported_call;             /* the latest that its program tried, or 0 */
    void (*start)(void);                   /* for process_spawn() */
    struct signals signals;
    struct descriptors descriptors;
    struct program *program;
    struct rlimit limits[RLIMIT_COUNT];

    /* What the wings of the memory system keep for each process. */
    struct job job;
    struct narration narration;
    struct numa_task numa;
    struct prepaging prepaging;
    union {
        uint8_t faults_go_to_wings; /* 0 if none of these is set, which one instruction can test */
        struct {
            bool places_pages : 1; /* there are nodes or large frames */
            bool hides_pages : 1;  /* it is recorded, or has a watched region or its own policy */
            bool prepages : 1;     /* `prepage` is not 0 */
        };
    };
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

/* The same, but the child borrows the caller's memory. The caller sleeps until it execs or exits.
 */
int process_vfork(vaddr_t stack, vaddr_t set_tid);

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

/* The same for waitid's WNOWAIT: the child stays a zombie, and the report has only its status. */
int process_peek(int pid, bool block, struct exit_report *report);

/* What SIGCHLD says of a child that has ended with this status. */
struct signal_source process_ending(uint32_t pid, int wait_status);

/* Does the pid argument of kill or waitpid name `process`? */
bool process_selected(const struct process *process, int pid);
