#include "tools/sim/steps.h"

#include "lib/replay/host.h"
#include "lib/replay/why.h"
#include "tools/sim/output.h"

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void print_page(const char *before, const struct table *table, uint32_t page)
{
    char label[MAX_NAME + 1];

    refstring_label(table->string, page, label);
    host_print("%s", before);
    output_json_string(label);
}

static void print_frame(const struct table *table, uint32_t index, uint32_t row)
{
    struct vm_step_frame frame = table_step(table, index)->frame[row];

    if (frame.page == VM_NONE) {
        host_print("null");
        return;
    }
    print_page("{\"page\": ", table, frame.page);
    host_print(", \"referenced\": %s, \"dirty\": %s, \"value\": ",
               truth(frame.flags & VM_PAGE_REFERENCED), truth(frame.flags & VM_PAGE_DIRTY));
    output_json_string(table->view ? table_notes(table, index)[row].frame.value : "");
    host_print("}");
}

static void print_step(const struct table *table, uint32_t index)
{
    struct stored_reference reference = table->string->references[index];
    char why[WHY_SIZE];

    print_page("{\"page\": ", table, reference.page);
    host_print(", \"write\": %s, \"fault\": %s, \"frames\": [", truth(reference.write),
               truth(table_fault(table, index)));
    for (uint32_t row = 0; row < table->rows; row++) {
        host_print("%s", row ? ", " : "");
        print_frame(table, index, row);
    }
    host_print("], \"order\": [");
    for (uint32_t row = 0; table->view && row < table->rows; row++)
        if (table_notes(table, index)[row].in_order != VM_NONE)
            print_page(row ? ", " : "", table, table_notes(table, index)[row].in_order);
    host_print("], \"victims\": [");
    for (uint32_t row = 0, count = 0; row < table->rows; row++)
        if (table_evicts(table, index, row))
            print_page(count++ ? ", " : "", table, table_step(table, index - 1)->frame[row].page);
    host_print("], \"why\": ");
    why_describe(table, index, why);
    output_json_string(why);
    host_print("}");
}

void steps_print_json(const struct table *table)
{
    host_print("{\"steps\": [");
    for (uint32_t index = table->string->warm; index < table->string->count; index++) {
        host_print("%s", index > table->string->warm ? ", " : "");
        print_step(table, index);
    }
    host_print("]}\n");
}
