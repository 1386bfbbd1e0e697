/* What load=ws and load=pff add to the textbook's rules. refinements.c explains each addition. */
#pragma once

#include "mm/load/controller.h"

/* Call these two at the start of each round. */
void refinements_observe(void);
void take_turns(void);

/* Do the active jobs' working sets fit in memory? */
bool sets_fit(void);

/* For when they don't fit: the job to suspend, or NULL if the excess does no harm so far. */
struct job *job_that_must_leave(void);

/* Resumes the suspended jobs whose working sets fit now. */
void resume_jobs_that_fit(void);

/* Resumes a job that doesn't seem to fit, if the machine would otherwise be idle. */
void resume_if_idle(void);
