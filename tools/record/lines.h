/*
 * The lines of a recording, such as "0804a0c0 W", sent to the host as LINK_LINES packets.
 *
 * They go down the same pipe as the kernel's packets. QEMU writes those on the thread that also
 * calls the plugin, and the kernel touches no user page in the middle of one, so the two never mix.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#pragma GCC visibility push(hidden)

void lines_init(int link_descriptor);
void lines_add(uint32_t address, bool write);

/* Sends the lines that have gathered. The guest waits until the pipe has room for them. */
void lines_send(void);

#pragma GCC visibility pop
