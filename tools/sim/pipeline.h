/* Consumes batches on a second thread, so that reading a trace and simulating it overlap. */
#pragma once

#include "tools/sim/trace.h"

struct pipeline;

struct pipeline *pipeline_start(batch_consumer *consume, void *context);

/* A trace's `consume`, whose context is the pipeline. */
void pipeline_put(void *context, const struct batch *batch);

/* Waits until every batch has been consumed, and frees the pipeline. */
void pipeline_finish(struct pipeline *pipeline);
