#include "lib/replay/table.h"

#include "lib/macros.h"
#include "lib/replay/host.h"

#define SHORT_REFERENCES 64
#define SHORT_RUNS       16

const char *const table_choices[] = {"short", "always", "never", NULL};

uint32_t frames_needed(const struct result *run, const struct refstring *string)
{
    return run->frames ? MIN(run->frames, string->pages.count) : string->pages.count;
}

bool table_wanted(enum table_choice choice, const struct plan *plan, const struct refstring *string)
{
    if (choice != TABLE_ALWAYS)
        return choice == TABLE_IF_SHORT && string->count <= SHORT_REFERENCES &&
               plan->count <= SHORT_RUNS;
    for (uint32_t i = 0; i < plan->count; i++)
        if (string->count > MAX_TABLE_REFERENCES ||
            frames_needed(&plan->runs[i], string) > MAX_TABLE_ROWS)
            host_refuse("a table shows at most %u references and %u frames", MAX_TABLE_REFERENCES,
                        MAX_TABLE_ROWS);
    return true;
}

struct table table_make(const struct result *run, const struct refstring *string)
{
    struct table table = {.string = string, .run = run, .rows = frames_needed(run, string)};

    table.step_size = sizeof(struct vm_step) + table.rows * sizeof(struct vm_step_frame);
    table.steps = host_allocate(string->count, table.step_size);
    return table;
}

struct vm_step *table_step(const struct table *table, uint32_t index)
{
    return (struct vm_step *)(table->steps + index * table->step_size);
}

void table_add_view(struct table *table, const struct policy_view *view)
{
    table->view = view;
    table->notes = host_allocate(table->string->count, table->rows * sizeof *table->notes);
    table->overall = host_allocate(table->string->count, sizeof *table->overall);
}

struct table_note *table_notes(const struct table *table, uint32_t index)
{
    return &table->notes[index * table->rows];
}

bool table_fault(const struct table *table, uint32_t index)
{
    return table_step(table, index)->faults > (index ? table_step(table, index - 1)->faults : 0);
}

bool table_evicts(const struct table *table, uint32_t index, uint32_t row)
{
    uint32_t before = index ? table_step(table, index - 1)->frame[row].page : VM_NONE;

    return before != VM_NONE && before != table_step(table, index)->frame[row].page;
}

void table_free(struct table *table)
{
    host_free(table->steps);
    host_free(table->notes);
    host_free(table->overall);
}
