/* What is in each frame after each reference of a run. drawing.h prints it. */
#pragma once

#include "lib/abi/vmctl.h"
#include "lib/replay/plan.h"
#include "lib/replay/refstring.h"
#include "mm/policy/view.h"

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

/* What the policy's view says for one row, after one reference. */
struct table_note {
    struct policy_note frame; /* about the page in that row's frame */
    uint32_t in_order;        /* the page at that place in the policy's order, or VM_NONE */
};

struct table {
    const struct refstring *string;
    const struct result *run;
    uint32_t rows;
    size_t step_size;
    char *steps;

    const struct policy_view *view; /* if it is NULL, so are the next two */
    struct table_note *notes;
    char (*overall)[POLICY_VALUE_SIZE]; /* by reference */
};

struct table table_make(const struct result *run, const struct refstring *string);

/* Where the caller puts the state after reference `index`. Warm-up references have one too. */
struct vm_step *table_step(const struct table *table, uint32_t index);

/* Makes room for what the view says. */
void table_add_view(struct table *table, const struct policy_view *view);

/* The notes after reference `index`, one for each row. */
struct table_note *table_notes(const struct table *table, uint32_t index);

bool table_fault(const struct table *table, uint32_t index);

/* Whether reference `index` made the page in this row leave memory. */
bool table_evicts(const struct table *table, uint32_t index, uint32_t row);

void table_free(struct table *table);
