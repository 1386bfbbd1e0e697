/* Traps: exceptions, interrupts and system calls, the three ways into the kernel. */
#pragma once

#include "kernel/base/trap_frame.h"

void trap_init(void);

/* Called from assembly: every trap, and the last thing before user mode. */
void trap(struct trap_frame *frame);
void trap_leave(struct trap_frame *frame);
