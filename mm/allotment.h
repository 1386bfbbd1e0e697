/*
 * Allotments: sets of resident frames, each with its own instance of a replacement policy.
 *
 * Under global replacement there is one, and it has no limit. A process under local replacement
 * has its own, and so does a watched region; at its limit it must replace one of its own pages.
 * A shared frame is in the allotment of the process that brought it in.
 *
 * This is the kernel's side of mm/policy.h. Nothing here sleeps.
 */
#pragma once

#include "mm/frame.h"

#define NO_LIMIT UINT32_MAX

struct allotment {
    const struct policy *policy;
    struct policy_run run;
    struct frame *newest; /* kept from the policy until its instruction has been restarted */
    uint32_t count, limit;
    uint32_t writebacks;
    uint32_t audited;    /* scratch for the audit */
    struct space *space; /* whose it is; NULL for the global one */
    bool watched;        /* keeps its own policy and time, and never gives a frame to others */
    struct list link;    /* in `allotments` */
};

extern struct list allotments;

/* Under local replacement it holds only dirty pages that nobody maps. */
extern struct allotment global_allotment;

/* Prepares an allotment that can hold up to `frames`. False if out of memory. */
bool allotment_init(struct allotment *allotment, struct space *space, const struct policy *policy,
                    uint32_t frames);

/* It must be empty. */
void allotment_destroy(struct allotment *allotment);

/* Moves a frame into `allotment`, out of any other. */
void allotment_add(struct allotment *allotment, struct frame *frame);

/* Takes a frame out of its allotment, if it is in one. */
void allotment_remove(struct frame *frame);

/* The allotment's process has unmapped the frame: whoever else maps it pays for it now. */
void allotment_pass_on(struct frame *frame);

/* Tells the policy about the newest frame. */
void allotment_catch_up(struct allotment *allotment);

/* Asks the policy for a victim, and takes it out of the allotment. NULL if that is empty. */
struct frame *allotment_victim(struct allotment *allotment);

/* The same for a page that a variable-allocation policy no longer wants. */
struct frame *allotment_surplus(struct allotment *allotment);

/* The frame under the policy's hand, or NULL. */
struct frame *allotment_hand(const struct allotment *allotment);

/* The allotment furthest over its limit, or least under it, that has a frame; NULL if none has. */
struct allotment *allotment_fullest(void);

/* Restarts all but the watched under `policy`, with room for `frames`. False if out of memory. */
bool allotments_restart(const struct policy *policy, uint32_t frames);

/* Keeps the policies' time. */
void allotments_tick(uint64_t now);
