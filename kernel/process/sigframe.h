/* What a signal handler finds on its stack. Both calls may sleep, and fail if that stack is bad. */
#pragma once

#include "kernel/process/trap.h"
#include "lib/abi/linux.h"
#include "lib/address.h"

/* Linux's siginfo_t. */
struct siginfo {
    int signal, error, code;
    union {
        vaddr_t address; /* of a fault */
        uint32_t pid;    /* of the sender, or of the child that has ended */
    };
    uint32_t uid;
    int status; /* of that child */
    uint32_t rest[26];
};

static inline bool sigstack_holds(const struct sigaltstack *stack, vaddr_t esp)
{
    return esp > stack->ss_sp && esp - stack->ss_sp <= stack->ss_size;
}

/*
 * Saves the user's registers and `mask` on its stack, and points `frame` at the handler. With
 * SA_ONSTACK that is the `alternate` stack, so a handler can run even after a stack overflow.
 */
bool sigframe_push(struct trap_frame *frame, const struct sigaction *action,
                   const struct siginfo *info, uint64_t mask, const struct sigaltstack *alternate);

/* Restores them from `address`. The program may have changed them, so nothing is trusted. */
bool sigframe_pop(struct trap_frame *frame, vaddr_t address, uint64_t *mask);
