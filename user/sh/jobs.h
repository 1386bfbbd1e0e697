/* The shell's children. A job is the processes of one pipeline, and is known by the last one's pid.
 */
#pragma once

#include "user/lib/cost.h"

#include <stdbool.h>
#include <stddef.h>

struct job;

/* Takes the terminal and starts catching Ctrl-C. */
void jobs_take_terminal(void);

/* `text` is the command, for reports. */
struct job *job_create(bool background, const char *text, size_t length);

/* Adds a process to the job. Returns as fork does. */
int job_fork(struct job *job);

/* Says why the job couldn't be started whole, and kills what there is of it. */
void job_abandon(struct job *job, int error);

/* Leaves a background job running, or waits for a foreground one. Returns the status for $?. */
int job_finish(struct job *job);

/* Waits for one background job, or for all if `pid` is 0. Returns its status, or -ECHILD. */
int jobs_wait(int pid);

/* A job's name is %N, or %% for the latest. For a name that no job has, these say so and give -1.
 */
int jobs_pid(const char *command, const char *name);
int jobs_signal(const char *name, int signal_number);

/* Collects finished processes, without waiting. True if `jobs_report` has something to say. */
bool jobs_reap(void);
void jobs_report(void);
void jobs_list(void);

/* What the jobs that were waited for have used since this was last cleared. */
extern struct cost jobs_cost;
