/*
 * An allotment is a set of resident frames, with its own instance of a replacement policy. Under
 * global replacement, the default, every process's pages are in `global_allotment`. An address
 * space or a region can be given an allotment of its own instead.
 *
 * This is the kernel's side of mm/policy.h. Nothing here sleeps.
 */
#pragma once

#include "mm/frame.h"

#define NO_LIMIT UINT32_MAX

struct allotment {
    /*
     * Finds a frame for one more page of this allotment. Returns a spare frame, which is TAKEN, or
     * a victim from evict_choose(), or NULL. This is the one place where a scheme of frame
     * allocation other than global replacement is plugged in. It must not sleep.
     */
    struct frame *(*find_frame)(struct allotment *allotment, bool may_write);

    const struct policy *policy;
    struct policy_run run;
    struct frame *newest; /* kept from the policy until its instruction has been restarted */
    uint32_t count, limit;
    struct space *space; /* whose it is, or NULL */
    bool separate;       /* an application chose its policy, and no other takes its frames */
    uint32_t audited;    /* scratch for the audit */
    struct list link;    /* in `allotments` */
};

extern struct list allotments;
extern struct allotment global_allotment;

/* Dirty pages that were chosen while swap was full. They wait here until there is a slot. */
extern struct allotment unswappable;

/* Prepares `global_allotment` and `unswappable`. False if out of memory. */
bool allotments_init(const struct policy *policy, uint32_t frames);

/* Starts a policy that can hold `frames` pages. False if out of memory. */
bool allotment_init(struct allotment *allotment, const struct policy *policy, uint32_t frames);

/* Changes to another policy or size. `state` is policy->state_size(frames) bytes of zeros. */
void allotment_restart(struct allotment *allotment, const struct policy *policy, uint32_t frames,
                       void *state);

/* It must be empty. */
void allotment_destroy(struct allotment *allotment);

/* Moves a frame into `allotment`, or into the global one if its policy has no room. */
void allotment_add(struct allotment *allotment, struct frame *frame);

/* Takes a frame out of its allotment, if it is in one. */
void allotment_remove(struct frame *frame);

/* Moves a frame into the allotment of a process that maps it, or else into the global one. */
void allotment_pass_on(struct frame *frame);

/* Tells the policy about the newest frame. */
void allotment_catch_up(struct allotment *allotment);

/* Asks the policy for a victim, and takes it out of the allotment. NULL if that is empty. */
struct frame *allotment_victim(struct allotment *allotment);

/* The same for a page that a variable-allocation policy no longer wants. */
struct frame *allotment_surplus(struct allotment *allotment);

/* The frame under the policy's hand, or NULL. */
struct frame *allotment_hand(const struct allotment *allotment);

/* Keeps the policies' time. Call it at each timer tick. */
void allotments_tick(uint64_t now);
