/*
 * A simulated memory under one policy. It is the host that mm/policy.h describes, as the kernel is,
 * and its size depends on the pages resident, never on the length of the trace.
 */
#pragma once

#include "lib/replay/batch.h"
#include "lib/replay/table.h"

struct memory;

/* What happens is counted in `result`. */
struct memory *memory_make(struct result *result);
void memory_free(struct memory *memory);

void memory_run(struct memory *memory, const struct batch *batch);

/* Runs references `first` to `end` of a stored string, whose future a policy may be told. */
void memory_replay(struct memory *memory, const struct refstring *string, uint32_t first,
                   uint32_t end);

/* Makes the table's run in a memory of its own, and fills the table in. */
void memory_tabulate(struct table *table);

/* The call into a policy that is being made. Only one thread at a time runs policies. */
struct policy_call {
    const struct result *run; /* NULL while no policy is running */
    const char *member;
    bool repeated; /* the run has been made before, and is made again for its table */
};

extern volatile struct policy_call policy_call;

#define POLICY_CALL_SIZE 128

/* Writes, for example, "the policy fifo with 3 frames, at reference 4: victim()". */
void policy_call_describe(char *text);
