/* Load control's latest decisions, in words. Nothing here sleeps. */
#pragma once

#include "lib/abi/vmctl.h"

#include <stdbool.h>

/* Reports a suspension or a resumption as an event, and remembers it. */
void decision_record(enum event_kind kind, uint32_t pid, uint32_t reason, uint32_t demand,
                     uint32_t supply);

/* `age` 0 is the latest. False if there is none so old. */
bool decision_describe(uint32_t age, struct vm_decision *answer);
