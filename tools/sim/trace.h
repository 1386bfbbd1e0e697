/* Reads a trace in any of its forms, and hands out its references a batch at a time. */
#pragma once

#include "lib/replay/batch.h"
#include "lib/replay/word.h"
#include "tools/sim/input/form.h"
#include "tools/sim/input/source.h"

#define MAX_REFERENCES 100000000000ULL

typedef void batch_consumer(void *context, const struct batch *batch);

/* What the reader of a list remembers from one word to the next. */
struct list_place {
    uint64_t last, before_last; /* numbers as they were written, or named pages */
    uint64_t known;             /* from 2 up, both of those belong to a range that follows */
    uint64_t items;
    bool in_range;   /* after an ellipsis */
    bool write_next; /* after the W of "W 5" */
};

struct trace {
    /* The caller zeroes the whole, and sets these. */
    uint64_t page_size; /* 2 or more */
    const char *warm;   /* a list that ends in '\n', or NULL */
    batch_consumer *consume;
    void *context;
    struct wishes wishes;

    struct form form;
    struct source source;
    struct names names;
    struct batch batch;
    uint64_t line, references;
    uint64_t address_bits; /* all the addresses, ORed together */
    struct list_place list;
    struct word process; /* the one that is running, in SHAPE_SWITCHES */
    struct remarks remarks;
};

/* Each reads to the end. False, with a problem in `remarks`, at the first thing that is wrong. */
bool trace_read_file(struct trace *trace, int descriptor);
bool trace_read_text(struct trace *trace, const char *text); /* which ends in '\n' */

/* Prints how the trace was read, as words that need no escaping in JSON. */
void trace_describe(const struct trace *trace);

void trace_free(struct trace *trace);
