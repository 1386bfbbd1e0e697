/* A trace's text, whatever it was stored as: gzip is unpacked, and UTF-16 and UTF-32 decoded. */
#pragma once

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>
#include <zlib.h>

#define MAX_LINE (64U << 20) /* bytes: a whole page list may be on one line */

struct source {
    gzFile file;
    double file_size;     /* 0 if it isn't known */
    const char *encoding; /* NULL for UTF-8 */
    iconv_t decoder;
    char *raw; /* read, but not yet decoded */
    size_t raw_length;

    char *text; /* UTF-8 */
    size_t length, capacity;
    size_t given; /* how much of it the last source_read() handed out */
    bool started, ended;
    const char *problem;
};

/* Takes over the descriptor. */
void source_open(struct source *source, int descriptor);

/*
 * Gives the next run of whole lines, which lasts until the next call, and after which eight more
 * bytes can be read. Returns false at the end of the text, or with `problem` set.
 */
bool source_read(struct source *source, const char **start, const char **end);

/* How much of the file has been read, or a negative number if that can't be told. */
double source_fraction(const struct source *source);

void source_close(struct source *source);
