/* The textbook's table: a column for each reference, and a row for each frame. */
#pragma once

#include "lib/abi/vmctl.h"
#include "lib/replay/plan.h"
#include "lib/replay/refstring.h"

#define MAX_TABLE_REFERENCES 10000
#define MAX_TABLE_ROWS       256

enum table_choice {
    TABLE_IF_SHORT,
    TABLE_ALWAYS,
    TABLE_NEVER,
};

extern const char *const table_choices[]; /* their names, and NULL */

/* Whether to print tables. Refuses TABLE_ALWAYS past the limits. */
bool table_wanted(enum table_choice choice, const struct plan *plan,
                  const struct refstring *string);

/* The most frames that this run can fill. */
uint32_t frames_needed(const struct result *run, const struct refstring *string);

struct table {
    const struct refstring *string;
    const struct result *run;
    uint32_t rows;
    size_t step_size;
    char *steps;
};

struct table table_make(const struct result *run, const struct refstring *string);

/* Where the caller puts the state after reference `index`. Warm-up references have one too. */
struct vm_step *table_step(const struct table *table, uint32_t index);

/* Prints the table and the run's result, and frees the table. */
void table_finish(struct table *table);
