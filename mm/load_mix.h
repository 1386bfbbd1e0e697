/*
 * The mix of processes as load control sees it: what they need together, and whose turn it is.
 * Nothing here sleeps or changes who is suspended.
 */
#pragma once

#include "mm/load/load.h"

#define for_each_with_space(task)                                                                  \
    list_for_each (struct task, task, &all_tasks, all)                                             \
        if (task->space)

struct mix {
    uint32_t demand, core; /* struct need, summed over the active processes */
    uint32_t promised;     /* their demand, once those just resumed have their pages back */
    uint32_t largest;
    uint32_t jobs, jobs_promised, jobs_core;     /* the same for the jobs among them */
    uint32_t newcomers, new_demand, largest_new; /* and for jobs that have only just started */
    uint32_t suspended;
    bool starved; /* some job is */
};

extern struct mix mix;

/* Call at the start of a round, and after each suspension or resumption. */
void mix_add_up(void);

/* Call once a round: charges each active process for what it has had while others waited. */
void mix_charge_service(void);

/* A job is an active process that may be suspended. NULL if `pid` isn't one. */
struct task *mix_find_job(uint32_t pid);
bool mix_is_job(const struct task *task);
bool mix_is_newcomer(const struct task *task);

/* Can sets that add up to `demand`, of which the largest is given, run together? */
bool mix_fits(uint32_t demand, uint32_t largest);

/* Was it suspended before it had run for a window? Then it is taken to be like the jobs. */
bool mix_is_unknown(const struct task *task);
struct need mix_expected_need(const struct task *task);

bool mix_has_waited_too_long(const struct task *task);

/* These return NULL if there is no candidate. */

/* The least served of the suspended. `eligible` may be NULL. */
struct task *mix_next_to_return(bool (*eligible)(const struct task *));

/* The job to suspend when a turn is over, and the one to suspend in an overload. */
struct task *mix_most_served(void);
struct task *mix_most_dispensable(void);
