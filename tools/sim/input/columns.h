/* The rows of a table, in which one column holds the page or address. */
#pragma once

#include "lib/replay/word.h"

#define MAX_COLUMNS   256
#define NO_COLUMN     (~0U)
#define ANY_SEPARATOR ' ' /* as a delimiter: the cells are the line's words */

/* How the column of accesses says that a reference is a write. */
enum access_code {
    CODE_WORDS,      /* W, store... */
    CODE_WRITE_FLAG, /* 1, true... */
    CODE_READ_FLAG,  /* 0, false... */
    CODE_DINERO,     /* 0 is a read, 1 a write and 2 the fetch of an instruction */
};

struct columns {
    unsigned count;
    char delimiter;
    unsigned reference;
    unsigned access;  /* or NO_COLUMN, and then every reference is a read */
    unsigned process; /* or NO_COLUMN */
    enum access_code code;
    bool names; /* a reference may be a page's name */
};

struct cell {
    const char *start, *end; /* without blanks or quotes around it */
    const char *next;        /* where to look for the next cell, or NULL after the last */
};

/* Moves to the next cell, or returns false. Before the first call, set `next` to the line's start.
 */
bool cell_advance(struct cell *cell, char delimiter);

/* Stops counting just past MAX_COLUMNS. */
unsigned count_cells(const char *line, char delimiter);

struct row {
    struct word reference, process;
    struct cell bad_cell; /* after a failure; `start` is NULL if the whole row is at fault */
};

/* Reads a line. Returns NULL, or what is wrong with it. */
const char *columns_scan(const struct columns *columns, const char *line, unsigned base,
                         struct row *row);
