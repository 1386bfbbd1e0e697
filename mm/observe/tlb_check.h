/* Finds a missing TLB flush. Only the checked kernel does this; in the other, these do nothing. */
#pragma once

#include "kernel/base/trap_frame.h"

#ifdef CHECKED

/* Call these at the start and at the end of a trap. The second panics if a flush is missing. */
void tlb_check_enter(const struct trap_frame *trap);
void tlb_check_leave(const struct trap_frame *trap);

#else

#define tlb_check_enter(trap) ((void)0)
#define tlb_check_leave(trap) ((void)0)

#endif
