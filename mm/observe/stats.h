/* The whole system's counters. */
#pragma once

#include "lib/abi/vmctl.h"

void stats_gather(struct vm_stats *stats);

/* Sends them to the host as JSON, for `faultline run --stats`. */
void stats_send(const struct vm_stats *stats);
