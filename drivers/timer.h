/*
 * The clock and one-shot timers.
 *
 * The time-stamp counter tells the time. The PIT interrupts only when a timer is due, so an idle
 * machine takes no interrupts, and QEMU's virtual time can skip straight to the next deadline.
 */
#pragma once

#include "lib/list.h"
#include "lib/quantity.h"

#include <stdint.h>

#define TIME_NEVER UINT64_MAX

struct timer {
    void (*expire)(struct timer *timer); /* runs in the interrupt, and may start the timer again */
    uint64_t deadline;
    bool pending;
    struct list link;
};

void timer_init(void);

/* Nanoseconds since timer_init(). */
uint64_t time_now(void);

/* Both may be called whether or not the timer is pending. */
void timer_start(struct timer *timer, uint64_t deadline);
void timer_cancel(struct timer *timer);
