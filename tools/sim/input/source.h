/* A trace's text, whatever it was stored as: gzip is unpacked, and any encoding decoded. */
#pragma once

#include "tools/sim/input/clean.h"

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>
#include <zlib.h>

#define MAX_LINE (64U << 20) /* bytes: a whole page list may be on one line */

struct source {
    gzFile file;
    double file_size;     /* 0 if it isn't known */
    const char *encoding; /* UTF-16 or UTF-32, or else NULL */
    iconv_t decoder;
    char *raw; /* read, but not yet decoded */
    size_t raw_length;

    char *text; /* UTF-8, or a code page */
    size_t length, capacity;
    size_t given; /* how much of it the last source_read() handed out */
    bool started, ended;
    struct cleaner cleaner;
    const char *problem;
};

/* Takes over the descriptor. `encoding` is what the user said, or NULL. */
void source_open(struct source *source, int descriptor, const char *encoding);

/*
 * Gives the next run of whole lines, cleaned. It lasts until the next call, and eight more bytes
 * can be read after it. Returns false at the end of the text, or with `problem` set.
 */
bool source_read(struct source *source, struct text *text);

/* Gives the same lines again, and about as many more. The source must not have ended. */
bool source_read_further(struct source *source, struct text *text);

/* How much of the file has been read, or a negative number if that can't be told. */
double source_fraction(const struct source *source);

void source_close(struct source *source);
