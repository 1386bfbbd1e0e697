/*
 * The guarantee that every instruction finishes.
 *
 * One instruction can need six pages at once. A MOVS instruction, its source and its destination
 * can each cross the boundary between two pages. When frames are scarce, two processes can keep
 * evicting each other's first pages while each waits for its last, so that neither ever finishes.
 *
 * So a process that faults again and again with the same registers waits for a token. There is only
 * one token. No page that its holder faults on is evicted until that instruction has finished.
 *
 * A process that only seemed stuck gets the token too, which costs no more than a wait.
 */
#pragma once

#include "kernel/base/sched.h"
#include "kernel/base/trap_frame.h"
#include "mm/frame.h"
#include "mm/space.h"

/* Six pages, and a second fault on each of the two that may have to be copied. */
#define FAULTS_PER_INSTRUCTION 8

extern struct task *progress_holder;

/* Sleeps until the caller has the token or is killed, then protects the page at `address`. */
void progress_insist(vaddr_t address);
void progress_release(void);
bool progress_protects(const struct frame *frame);

static inline bool progress_needs(const struct frame *frame)
{
    return progress_holder && progress_protects(frame);
}

/* The current task has got past its instruction, or has stopped trying. */
static inline void progress_made(void)
{
    if (progress_holder == current)
        progress_release();
}

/* Call on every fault. May sleep. */
static inline void progress_check(const struct trap_frame *trap, vaddr_t address)
{
    uint32_t signature = trap->eip + trap->ebp;

    signature = ((signature * 3 + trap->eax) * 3 + trap->ebx) * 3 + trap->ecx;
    signature = ((signature * 3 + trap->edx) * 3 + trap->esi) * 3 + trap->edi + trap->esp;
    if (signature != current->space->fault_signature) {
        current->space->fault_signature = signature;
        current->space->fault_repeats = 0;
        progress_made();
    } else if (++current->space->fault_repeats >= FAULTS_PER_INSTRUCTION) {
        progress_insist(address);
    }
}
