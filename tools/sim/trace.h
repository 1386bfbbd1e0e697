/* Reads a trace in any of its forms, and hands out its references a batch at a time. */
#pragma once

#include "lib/replay/batch.h"
#include "lib/replay/word.h"
#include "tools/sim/form.h"
#include "tools/sim/source.h"

#define MAX_REFERENCES 100000000000ULL

typedef void batch_consumer(void *context, const struct batch *batch);

struct trace {
    /* The caller zeroes the whole, and sets these and what `form` says of the user. */
    uint64_t page_size; /* 2 or more */
    const char *warm;   /* a list that ends in '\n', or NULL */
    batch_consumer *consume;
    void *context;
    struct form form;

    struct source source;
    struct names names;
    struct batch batch;
    uint64_t line, references;
    uint64_t address_bits; /* all the addresses, ORed together */
    char problem[512];
};

/* Each reads to the end. False, with `problem` set, at the first thing that is wrong. */
bool trace_read_file(struct trace *trace, int descriptor);
bool trace_read_text(struct trace *trace, const char *text); /* which ends in '\n' */

/* Prints how the trace was read, as words that need no escaping in JSON. */
void trace_describe(const struct trace *trace);

void trace_free(struct trace *trace);
