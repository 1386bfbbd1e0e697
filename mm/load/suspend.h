/* Suspending a process, and letting it back in. Only suspend_point() sleeps. */
#pragma once

#include "kernel/base/sched.h"

/* In the order of lib/abi/events.h. */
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

/* `demand` and `supply` are the frames wanted and the frames there are, for the record. */
void suspend(struct task *task, enum suspend_reason reason, uint32_t demand, uint32_t supply);
void resume(struct task *task, enum resume_reason reason, uint32_t demand, uint32_t supply);

/* On the way to user mode: a suspended process swaps itself out, and waits here to be resumed. */
void suspend_point(void);
