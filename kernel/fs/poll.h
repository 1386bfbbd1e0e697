/* Waiting for any of several files. There is one queue, and whoever wakes looks at all again. */
#pragma once

#include "kernel/base/sched.h"

extern struct list poll_queue;

/* Call when a file may have become ready. Doesn't sleep, and may be called from an interrupt. */
static inline void poll_wake(void)
{
    sched_wake_all(&poll_queue);
}
