/*
 * Backtraces. The kernel has no names or line numbers, so it sends a stack and the registers to the
 * host, which prints the calls. Nothing here sleeps.
 */
#pragma once

#include "lib/abi/link.h"

/* Sends `size` bytes of a stack, which its owner sees at `address`. */
void backtrace_send_stack(uint32_t address, const void *bytes, uint32_t size);

/* Makes the host print the backtrace of the stack that has been sent. */
void backtrace_show(const struct link_crash *crash);

/* Does both for the kernel's own stack. If there is no host, it prints the return addresses. */
void backtrace_kernel(uint32_t eip, uint32_t esp, uint32_t ebp);
