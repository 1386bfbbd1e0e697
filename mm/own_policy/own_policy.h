/*
 * An application's own policy. A database knows that it will scan a table again, and the kernel
 * does not. So a process may give a range of its memory, or all of it, a fixed number of frames and
 * a replacement policy. The range then replaces only its own pages, and nobody else takes them.
 *
 * The program needs no other change. Compare mm/watch, where it reports each reference itself.
 */
#pragma once

#include "kernel/base/trap_frame.h"
#include "lib/abi/vmctl.h"
#include "mm/allotment.h"
#include "mm/space.h"

/* A MOVS, its source and its destination can each lie across two pages. */
#define PAGES_PER_INSTRUCTION 6

/* An instruction that has trapped. While its registers stay the same, it has not finished. */
struct instruction {
    uint32_t registers[9];
    vaddr_t pages[PAGES_PER_INSTRUCTION]; /* those that it is known to use, the latest last */
    uint32_t page_count;
};

struct own_policy {
    struct allotment allotment;
    bool whole; /* it is for every region, new ones too, and it lasts across exec and fork */
    struct instruction latest;
};

/* A region with very few frames may have to borrow some, so those are reserved as well. */
static inline uint32_t own_policy_reserves(uint32_t frames)
{
    return frames > PAGES_PER_INSTRUCTION ? frames : PAGES_PER_INSTRUCTION;
}

/* NULL if the allotment is of another kind, or is NULL. */
struct own_policy *own_policy_of(const struct allotment *allotment);

/* The policy for the whole of a space, or NULL. */
struct own_policy *own_policy_for_whole(const struct space *space);

/* Fills in the region's policy and frames, if it has its own. */
void own_policy_describe(const struct region *region, struct vm_region *answer);

/* VMCTL_OWN_POLICY for the current process. `policy` is NULL to give the frames back. May sleep. */
int own_policy_set(const struct vm_own_policy *wanted, const struct policy *policy);

/*
 * Call these two around each page fault of a process that has a policy of its own, and around each
 * trap on a hidden page. The first doesn't sleep, and returns what the second needs.
 */
bool own_policy_before_trap(const struct trap_frame *trap, vaddr_t address);
void own_policy_after_trap(vaddr_t address, bool was_hidden);

/* Call at each timer tick. */
void own_policies_tick(uint64_t now);

/* Gives a forked child as many frames as a whole program has. False, with a message, if it can't.
 */
bool own_policy_inherit(const struct space *parent, struct space *child);

/*
 * Call when a space has no pages mapped any more. A whole program's policy moves on to `next`, if
 * that is not NULL. The others end.
 */
void own_policy_leave(struct space *space, struct space *next);

/* Call at the end of exec. Returns whether the program has a policy of its own. May sleep. */
bool own_policy_note_exec(void);
