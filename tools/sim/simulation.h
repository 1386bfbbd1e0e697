/*
 * All the runs of a plan over one trace.
 *
 * A policy that needs no future runs as the trace is read. The others wait for its end, and for
 * them it is stored. A short trace is stored in any case, for tables and the comparison with opt.
 */
#pragma once

#include "lib/replay/memory.h"
#include "tools/sim/curve.h"

#define MAX_STORED 500000000U /* references */

struct simulation {
    struct plan plan;
    uint32_t must_store;       /* if not 0, store the trace, and refuse one of more references */
    const struct trace *trace; /* looked at only once it has been read */

    struct memory **memories; /* by run; NULL for one that waits, or is read from the curve */
    struct curve *curve;
    struct refstring string;
    bool too_long; /* to store without need, so `string` is empty */
};

/* The caller has set the first three fields, and zeroed the rest. */
void simulation_start(struct simulation *simulation);

/* A trace's `consume`. */
void simulation_consume(void *context, const struct batch *batch);

/* Completes every result of the plan. */
void simulation_finish(struct simulation *simulation);

/* Makes a further run over the stored string. */
void simulation_replay(const struct simulation *simulation, struct result *run);
