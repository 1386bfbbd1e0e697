/* A table whose header names its columns, of which one is the page or address. */
#pragma once

#include "tools/sim/record.h"

#define NO_COLUMN (~0U)

struct columns {
    unsigned count; /* 0 if the trace is no such table */
    char delimiter; /* ' ' stands for any run of blanks */
    unsigned address;
    unsigned access; /* or NO_COLUMN, and then every reference is a read */
};

/* The delimiter or line end after the cell that starts at `at`. */
const char *cell_end(const char *at, char delimiter);

/* The start of the cell after the one at `at`, or NULL if that is the last. */
const char *next_cell(const char *at, char delimiter);

/* Reads a whole line, as record_scan() does. It must have exactly the header's columns. */
const char *columns_scan(const struct columns *columns, const char *line, unsigned base,
                         struct record *record);

/* Sets `access` to the column that holds one in this line, if any does. */
void columns_find_access(struct columns *columns, const char *line);
