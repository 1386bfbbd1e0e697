/*
 * The load-controller interface.
 *
 * A controller decides which processes may be in memory. It is one file,
 * mm/load/controller/NAME.c, that defines `const struct controller controller_NAME`, and
 * `load=NAME` selects it. controller/denning.c is the one to read first.
 *
 * About every 20 ms the load daemon measures each process, and then calls the controller's
 * decide(). That is one round. The controller suspends and resumes processes, and the rest of this
 * folder moves their pages. A controller never sleeps. It can print with policy_print().
 */
#pragma once

#include "kernel/base/sched.h"
#include "kernel/base/settings.h"
#include "mm/policy.h"

/* A user process, as load control sees it. Sizes are in pages, and times in nanoseconds. */
struct job {
    struct task *task; /* has its pid, its `nice`, and whether it is `suspended` */

    /* Measured in each round. A suspended job keeps the values that it had. */
    bool active;          /* it is not suspended and not in a long sleep, so it needs frames */
    uint32_t working_set; /* the pages that it referenced in the last ws.window */
    uint32_t need;        /* the frames for that set; a shared page counts for one job only */
    uint32_t recent;      /* of its set, the pages that it referenced in the last quarter of that */
    uint32_t fault_rate;  /* recent faults per second of its running time */
    uint64_t ran;         /* its running time in this round */

    uint32_t suspensions; /* so far */
    uint64_t since;       /* when it started, or was last suspended or resumed */

    /* The controller may set this. The job is not suspendable before then. */
    uint64_t left_alone_until;

    /* The controller's own. They are zero in a new job, and when `load=` changes. */
    bool flag;
    uint64_t time;

    /* Bookkeeping for the rest of this folder. */
    struct usage seen;  /* its usage at the last round */
    uint64_t unaged;    /* running time that its pages' ages do not include yet */
    uint32_t reloading; /* faults that it is still expected to take after being resumed */
};

/* What the daemon measured in the latest round. */
struct round {
    uint64_t now, span;     /* when the round ended, and its length */
    uint64_t idle, device;  /* for how much of it the CPU was idle, and the swap device was busy */
    uint64_t transfer;      /* the device's time for one page */
    uint64_t swap_transfer; /* the same, when a whole job is moved; prepaging makes it less */
    uint32_t page_ins;      /* not counting those of a job that has just been resumed */
    uint32_t refaults;      /* of those, the pages that were evicted while in a working set */
    uint32_t frames;        /* those that the jobs can use */
};

extern struct round this_round;

struct controller {
    const char *name; /* the file's name */

    /* Called at the end of each round. */
    void (*decide)(void);

    /* The rest are optional. */

    /* Called when the CPU has nothing to run, if some job is suspended. */
    void (*idle)(void);

    /*
     * With this, replacement is local, and the controller sets each job's share. It is called when
     * a job that holds its whole share needs a frame. True gives it one more, and false makes it
     * replace one of its own pages.
     */
    bool (*may_grow)(struct job *job);

    /* Short sleeps count towards the working-set window, as running time does. */
    bool counts_short_sleeps;
};

/* Every controller in mm/load/controller/, by name and ending in NULL. The build lists them. */
extern const struct controller *const controllers[];

/* What a controller can do. The reasons are in the order of lib/abi/events.h. */

enum suspend_reason {
    SUSPEND_WORKING_SETS,
    SUSPEND_FAULT_RATE,
    SUSPEND_TURN,
    SUSPEND_ADMISSION
};
enum resume_reason {
    RESUME_FITS,
    RESUME_TURN,
    RESUME_IDLE,
    RESUME_OFF,
    RESUME_SIGNAL
};

/* The job stops before its next instruction, and its pages are swapped out. */
void job_suspend(struct job *job, enum suspend_reason reason);

/* The job runs again, and gets its pages back by faults. */
void job_resume(struct job *job, enum resume_reason reason);

/* What a controller can ask. */

/* Visits every job, oldest first. */
#define for_each_job(each) for (struct job *each = job_after(NULL); each; each = job_after(each))

struct job *job_after(const struct job *job);

/* Is it active, and allowed to be suspended? The shell is not, for example. */
bool job_is_suspendable(const struct job *job);

/* How many jobs are active, not counting protected ones such as the shell. */
uint32_t jobs_active(void);

/* The sum of the active jobs' needs, which the textbook calls D. */
uint32_t jobs_demand(void);

/* The order of suspension: lowest priority first, and then the one longest in memory. */
bool job_leaves_before(const struct job *job, const struct job *other);

/* The first suspendable job in that order, or NULL. */
struct job *job_to_suspend(void);

/* The job that has been suspended for longest, or NULL. */
struct job *job_to_resume(void);
