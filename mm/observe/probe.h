/*
 * What gdb's extension (tools/gdb) needs from the kernel. It is off except under `faultline debug`.
 *
 * A stop in gdb takes milliseconds. Stopping at every fault, only to ask whether it is the one that
 * the user wants, would be too slow. So each event calls a few probe points: empty functions,
 * chosen from tables by the event's page, process and kind. gdb sets a breakpoint only on the probe
 * point of the page, process or kind that the user asked for. It writes nothing into the machine,
 * so this works in a replayed run too.
 *
 * Nothing here sleeps.
 */
#pragma once

#include "kernel/base/event.h"

void probe_init(void);
void probe_event(enum event_kind kind, const uint32_t values[EVENT_VALUES]);
