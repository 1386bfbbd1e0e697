/* The first rows of a table, summed up by column. */
#pragma once

#include "tools/sim/input/form.h"
#include "tools/sim/input/tally.h"

struct grid {
    unsigned width;
    unsigned rows;
    unsigned full_rows; /* with exactly `width` cells */
    struct tally *columns;
};

struct grid grid_make(const struct text *text, char delimiter, unsigned width);
void grid_free(struct grid *grid);

/*
 * Whether lines without a header are a table, and not a list with several references on each line.
 * Warns if it answers no, but isn't sure.
 */
bool grid_is_table(const struct study *study);

static inline bool column_is_large(const struct tally *column)
{
    return column->large == column->count && column->largest >= 10000 && !column->colons;
}

/* Whether the values rise from each row to the next, as times do. */
static inline bool column_rises(const struct tally *column)
{
    return tally_is_index(column) ||
           (column->count >= 4 && !column->padded && column->rises == column->count - 1);
}
