/*
 * What this floor must tell the floors above it. It can't include their headers, so it calls these
 * functions, and kernel/wiring.c defines them. None of them sleeps.
 */
#pragma once

#include "kernel/base/sched.h"

/* The periodic timer interrupt. It stops after one tick that finds the CPU idle. */
void upcall_tick(uint64_t now);

/* `current` has been chosen, and is about to run. */
void upcall_switch(void);

/* `current` is about to sleep, and not because it waits for a page. */
void upcall_sleep(void);

/* No task is ready to run. */
void upcall_idle(void);

/* The heap has no room for a request. Returns whether it has been given more memory. */
bool upcall_heap_full(void);

/* The kernel has panicked, and is about to power off. */
void upcall_panic(void);
