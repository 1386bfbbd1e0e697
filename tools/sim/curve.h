/* LRU's results for every number of frames at once, from one pass over the trace. */
#pragma once

#include "lib/replay/result.h"
#include "tools/sim/trace.h"

struct curve;

struct curve *curve_make(void);
void curve_run(struct curve *curve, const struct batch *batch);

/* After the last batch, and before any curve_read(). */
void curve_finish(struct curve *curve);

/* Fills in the counts for `result->frames` frames. */
void curve_read(const struct curve *curve, struct result *result);

void curve_free(struct curve *curve);
