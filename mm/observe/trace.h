/* Sends every event to the host, for `faultline run --trace`. */
#pragma once

#include "kernel/base/event.h"

/* Starts tracing if the host asked for it. */
void trace_init(void);
void trace_event(enum event_kind kind, const uint32_t values[EVENT_VALUES]);
void trace_flush(void);

/* Flushes, and sends nothing more. */
void trace_stop(void);
