/* Page-fault frequency: a process's fault rate decides how many frames it holds. Never sleeps. */
#pragma once

#include "kernel/base/sched.h"
#include "mm/allotment.h"

/* Brings the task's fault rate up to date. It has run for `ran` since the last call. */
void pff_measure(struct task *task, uint64_t ran);

/* Does the task fault so rarely that it should give up the pages that it isn't using? */
bool pff_may_trim(const struct task *task);

/* After a round of trimming: the task's allocation is what it still holds. */
void pff_settle(struct task *task);

/* The current process faults with its allotment at the limit. Raises that, if it should and can. */
bool pff_grow(struct allotment *allotment);
