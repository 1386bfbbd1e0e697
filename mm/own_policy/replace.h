/* What replace.c offers to the rest of this folder. */
#pragma once

#include "mm/own_policy/own_policy.h"

/* The allotment's `find_frame`. */
struct frame *own_policy_find_frame(struct allotment *allotment, bool may_write);

/* Gives a resident page of the current process to the policy, as if just loaded. May sleep. */
void own_policy_adopt(struct own_policy *own, vaddr_t address);

static inline bool sees_every_reference(const struct own_policy *own)
{
    return own->allotment.policy->flags & POLICY_EVERY_REFERENCE;
}
