/* What the readers of lists and of rows share: the ways in which a line's references leave them. */
#pragma once

#include "tools/sim/trace.h"

/* Hands out the batch, and empties it. */
void trace_flush(struct trace *trace);

/* Reports a bad line, and the bad word in it unless `word` is NULL. Returns NULL. */
const char *trace_reject(struct trace *trace, const char *line, const char *word,
                         const char *word_end, const char *why);

/* The page that holds an address, or the number itself if the trace holds pages. */
HOT uint64_t trace_page(struct trace *trace, uint64_t number)
{
    uint64_t size = trace->page_size;

    trace->address_bits |= number;
    if (trace->form.unit == UNIT_PAGES)
        return number;
    return size & (size - 1) ? number / size : number >> __builtin_ctzll(size);
}

/* The last reference stays in the batch until the next comes, so a later (W) can still mark it. */
HOT void trace_add(struct trace *trace, uint64_t page, bool write)
{
    struct batch *batch = &trace->batch;

    if (batch->count == BATCH_SIZE)
        trace_flush(trace);
    batch->pages[batch->count] = page;
    batch->writes[batch->count++] = write;
}

/* Each reads a line from its first word, `at`, and returns the line's end, or NULL if it is bad. */
const char *read_list(struct trace *trace, const char *line, const char *at);
const char *read_row(struct trace *trace, const char *line);
const char *read_step(struct trace *trace, const char *line); /* of SHAPE_SWITCHES */
