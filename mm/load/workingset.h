/*
 * Working sets, estimated from the accessed bits. workingset.c explains the method.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/load/controller.h"

/* Ages are counted in steps, and `ws.window` is this many. */
#define WINDOW_STEPS   16
#define LONGEST_WINDOW 1024

/* The window for each job's `need`, in steps. It is WINDOW_STEPS unless a controller changes it. */
extern uint32_t need_window;

/* Call before the samples of a round. */
void working_sets_begin(void);

/*
 * Updates `working_set` and `need`, for a job whose own time has advanced by `elapsed`. Returns how
 * many pages have entered its window.
 */
uint32_t working_set_sample(struct job *job, uint64_t elapsed);

/* The next two are for a controller that sets the shares itself, after the round's samples. */

/* Keeps all the frames in the job's share from being trimmed, even those outside its window. */
void working_set_keep_all(struct job *job);

/* Takes the frames that no job needs out of their shares. They stay mapped until reused. */
void working_sets_trim(void);
