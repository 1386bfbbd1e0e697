/* What a signal handler finds on its stack. Both calls may sleep, and fail if that stack is bad. */
#pragma once

#include "kernel/process/trap.h"
#include "lib/abi/linux.h"
#include "lib/address.h"

struct signal_cause {
    int signal, code;
    vaddr_t address;
};

/* Saves the user's registers and `mask` on its stack, and points `frame` at the handler. */
bool sigframe_push(struct trap_frame *frame, const struct sigaction *action,
                   struct signal_cause cause, uint64_t mask);

/* Restores them from `address`. The program may have changed them, so nothing is trusted. */
bool sigframe_pop(struct trap_frame *frame, vaddr_t address, uint64_t *mask);
