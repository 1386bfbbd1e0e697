/* What files need from the processes above them. kernel/wiring.c defines these. None sleeps. */
#pragma once

#include <stdint.h>

/* The current process's table of open files. */
struct descriptors *upcall_descriptors(void);

/* Send a signal to the current process, or to each process in a group. */
void upcall_signal_self(int signal);
void upcall_signal_group(uint32_t group, int signal);
