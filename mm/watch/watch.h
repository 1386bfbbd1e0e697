/*
 * Watched regions: the textbook's exercise on the real MMU. One region of a process gets an
 * allotment of exactly N frames under any policy, and a clock that counts references.
 *
 * Its misses are ordinary page faults. Its hits are invisible, as on any hardware, unless the
 * policy needs to hear of them; then each page is hidden again after every reference.
 */
#pragma once

#include "lib/abi/vmctl.h"
#include "mm/allotment.h"
#include "mm/space.h"

struct watch {
    struct allotment allotment;
    vaddr_t start;
    uint32_t pages, tick;
    uint32_t faults, writebacks, traps;
    uint64_t *next_use; /* for each page */
    uint32_t *rows;     /* the page in each of the N frames, as the textbook numbers them */
    uint32_t touched;   /* the page that trapped since the last step, or VM_NONE */
    bool missed;        /* that trap was a page fault */
};

/* These two are VMCTL_WATCH and VMCTL_STEP for the current process. They may sleep. */
int watch_start(const struct vm_watch *wanted, const struct policy *policy);
int watch_step(uint64_t next_use, struct vm_step *step);

/* False past the last row. */
bool watch_row(uint32_t row, struct vm_step_frame *answer);

/* The current process trapped on `address`: a real fault, or a `hit` on a hidden page. */
void watch_note_trap(vaddr_t address, bool hit);

/* Ends the space's experiment, if it has one. Its pages become ordinary ones. */
void watch_stop(struct space *space);
