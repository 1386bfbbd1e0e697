/* What a trap needs from the floor above it. */
#pragma once

#include "kernel/base/trap_frame.h"

/* kernel/syscall/syscall.c: does the call that the registers ask for, and returns its result. */
int syscall(struct trap_frame *frame);
