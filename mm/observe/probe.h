/*
 * What gdb's extension (tools/gdb) needs from the kernel. It is off except under `faultline debug`.
 *
 * A stop in gdb costs milliseconds, too much to spend on every fault only to ask whether it is the
 * one wanted. So each event rings bells: it calls one-instruction functions, picked from tables by
 * its page, its process and its kind, and gdb puts its breakpoint on just the bell that it cares
 * about. Nothing is written into the machine, so this works in a replayed run too.
 *
 * Nothing here sleeps.
 */
#pragma once

#include "kernel/base/event.h"

void probe_init(void);
void probe_event(enum event_kind kind, const uint32_t values[EVENT_VALUES]);
