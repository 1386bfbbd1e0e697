/*
 * The load-control daemon. In each round it takes a census of the processes (load.c), and then
 * decides who may stay in memory (load_control.c). Only load_daemon() sleeps.
 */
#pragma once

#include "kernel/base/sched.h"
#include "mm/load/workingset.h"
#include "mm/shares/shares.h"

struct census {
    uint64_t now, span;    /* the round's end and its length */
    uint64_t idle, device; /* for how much of it the CPU was idle, and the swap device busy */
    uint64_t transfer;     /* the time to move one page */
    uint32_t refaults;     /* faults on pages that were in a working set */
    uint32_t supply;       /* frames, less those set aside */
};

extern struct census census; /* of the latest round */

_Noreturn void load_daemon(void);
void load_control(void);

/* Does load control decide which pages go first? Fixed shares leave that to each process. */
static inline bool load_trims(void)
{
    return settings.load >= LOAD_WS && !shares_fixed();
}

/* Has it run too little, since it started or was resumed, for its window to be full? */
static inline bool load_is_settling(const struct task *task)
{
    return task->load.cpu_seen < task->load.cpu_at_resume + settings.ws_window;
}

/* The frames that the task needs, or will need again once it has fetched its pages. */
static inline uint32_t load_size(const struct task *task)
{
    const struct load_state *load = &task->load;

    return load->size > load->need && (!load->need || load_is_settling(task)) ? load->size
                                                                              : load->need;
}

extern struct timer load_timer;
void load_start_timer(void);

/* A process is about to run. The daemon has no timer while none does, so an idle kernel rests. */
static inline void load_note_running(void)
{
    if (!load_timer.pending)
        load_start_timer();
}
