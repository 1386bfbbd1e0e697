/* Load control, as the rest of the kernel sees it. controller.h is the controllers' side. */
#pragma once

#include "mm/load/controller.h"

_Noreturn void load_daemon(void);

/* On the way to user mode: a suspended process swaps itself out, and sleeps until it is resumed. */
void suspend_point(void);

/* The rest don't sleep. */

/* Call for each new task. */
void job_init(struct job *job, struct task *task);

/* Puts `settings.load` into effect. */
void load_configure(void);

extern struct timer load_timer;
void load_start_timer(void);

/* A process is about to run. The daemon has no timer while none does, so an idle kernel rests. */
static inline void load_note_running(void)
{
    if (!load_timer.pending)
        load_start_timer();
}

/* No task is ready to run. */
void load_note_idle(void);
