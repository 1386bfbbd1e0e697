/*
 * Seeing every reference, which the hardware doesn't offer. A page is hidden (see pagetable.h), so
 * that a touch traps although the page is resident. Those extra traps are not page faults, and
 * never reach mm/fault.c. Watched regions (watch.h) work this way.
 *
 * There are two ways to record the first program, and both give the same lines:
 *
 * - If QEMU has loaded our plugin (tools/record), the plugin sees every access and no page is
 *   hidden. We only tell it which process is running, and when an instruction faults.
 * - Otherwise we single-step the program with all its pages hidden. An instruction's pages are
 *   revealed as it traps on them, and when it ends they are sent to the host and hidden again. A
 *   page traps once, so a second address that the same instruction touches in it is not seen.
 */
#pragma once

#include "mm/fault.h"

/* For a process that is recorded or watched. Passes on the faults that we did not cause. May sleep.
 */
enum fault_outcome hidden_page_fault(struct trap_frame *trap,
                                     enum fault_outcome (*real_fault)(struct trap_frame *trap));

/* The rest don't sleep. */

/* Records the calling task, if the host asked for that. */
void record_init(void);

/* Returns whether the task is being recorded. */
bool record_note_exec(void);

void record_note_fork(void);

/* Call whenever a task, recorded or not, is given the CPU. */
void record_note_switch(void);

/* Ends an instruction, or an exec or exit. Returns whether the task is being single-stepped. */
bool record_step(void);

/* Call on the way to user mode. */
void record_resume(struct trap_frame *frame);

void record_flush(void);
