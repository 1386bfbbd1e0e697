/* Finds the row of column names above a table. */
#pragma once

#include "tools/sim/input/form.h"

#define MAX_HEADER 4096 /* bytes */

struct header {
    const char *line; /* NULL if there is none */
    char delimiter;
    unsigned count;
    struct cell names[MAX_COLUMNS];
};

/* Looks in the first lines, comments included. Changes nothing. */
void header_find(const struct study *study, struct header *header);

/* Copies the line to `copy`, and points the header there. Returns where the line was. */
const char *header_move(struct header *header, char *copy);

/* Splits `line` into names, as the user's --columns gives them. */
void header_split(struct header *header, const char *line, char delimiter);

/* Whether `name` is what the cell says, in any letter case. */
bool cell_is_named(struct cell cell, const char *name);
