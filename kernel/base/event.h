/*
 * The trace point. Every paging event passes through event(), which counts it and, only if
 * someone is listening, hands it to the trace and the narrator. lib/abi/events.h lists the kinds
 * and their values. Nothing here sleeps.
 */
#pragma once

#include "lib/abi/events.h"

#include <stdint.h>

#define EVENT_VALUES 4

extern uint64_t event_counts[EVENT_KINDS];
extern unsigned event_listeners;

/* The values are worked out only for a listener. Those left off are 0. */
#define event(kind, ...)                                                                           \
    do {                                                                                           \
        event_counts[kind]++;                                                                      \
        if (__builtin_expect(event_listeners, 0))                                                  \
            event_deliver(kind, (const uint32_t[EVENT_VALUES]){__VA_ARGS__});                      \
    } while (0)

/* For a kind whose one field is text. It is cut to 15 bytes. */
void event_text(enum event_kind kind, const char *text);

/* An upcall: mm/observe/listeners.c hands the event to each listener. */
void event_deliver(enum event_kind kind, const uint32_t values[EVENT_VALUES]);
