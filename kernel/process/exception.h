/* What becomes of a program that does something it mustn't: a signal, and a line that says why. */
#pragma once

#include "mm/fault.h"

/* Any exception but a program's page fault. In the kernel it is a panic. */
void exception_handle(struct trap_frame *frame);

/* A page fault that couldn't be handled. Inside a system call, that call fails with EFAULT. */
void exception_refuse_access(struct trap_frame *frame, enum fault_outcome outcome);
