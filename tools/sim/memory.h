/*
 * A simulated memory under one policy. It is the host that mm/policy.h describes, as the kernel is,
 * and its size depends on the pages resident, never on the length of the trace.
 */
#pragma once

#include "lib/replay/table.h"
#include "tools/sim/trace.h"

struct memory;

/* What happens is counted in `result`. */
struct memory *memory_make(struct result *result);
void memory_free(struct memory *memory);

void memory_run(struct memory *memory, const struct batch *batch);

/* Runs references `first` to `end` of a stored string, whose future a policy may be told. */
void memory_replay(struct memory *memory, const struct refstring *string, uint32_t first,
                   uint32_t end);

/* Replays the whole of the table's string, and fills the table in. */
void memory_tabulate(struct memory *memory, struct table *table);
