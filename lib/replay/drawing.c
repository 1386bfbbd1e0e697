#include "lib/replay/drawing.h"

#include "lib/macros.h"
#include "lib/replay/host.h"
#include "lib/replay/why.h"
#include "lib/string.h"

#define LINE_WIDTH    100
#define HEADING_WIDTH 10
#define MAX_HEADING   32
#define CELL_SIZE     (MAX_NAME + 8)

/* The marks that a table needs. Bits that never change and a hand that isn't there are left out. */
struct layout {
    const struct table *table;
    const struct policy_view *view; /* never NULL */
    bool hand, referenced, dirty;
    uint32_t rows; /* that were ever used */
    unsigned heading_width, cell_width;
    uint32_t first, end; /* the references being printed */
};

/* Writes a cell's text, which is empty to begin with, after a first character for the hand. */
typedef void cell_writer(const struct layout *layout, uint32_t index, uint32_t row, char *cell);

/* In a terminal's columns. Chinese, Japanese and Korean letters, U+3000 to U+DFFF, take two. */
static unsigned width_of(const char *text)
{
    unsigned width = 0;

    for (const uint8_t *byte = (const uint8_t *)text; *byte; byte++)
        width += *byte >= 0xe3 && *byte <= 0xed ? 2 : (*byte & 0xc0) != 0x80;
    return width;
}

static void write_page(const struct layout *layout, uint32_t page, const char *marks, char *cell)
{
    char label[MAX_NAME + 1];

    refstring_label(layout->table->string, page, label);
    format(cell + 1, CELL_SIZE - 1, "%s%s", label, marks);
}

static void reference_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    const struct refstring *string = layout->table->string;
    struct stored_reference reference = string->references[index];
    bool named = string->pages.keys[reference.page] >= NAMED_PAGES;

    (void)row;
    write_page(layout, reference.page, !reference.write ? "" : named ? ":w" : "w", cell);
}

static void frame_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    const struct vm_step *step = table_step(layout->table, index);
    struct vm_step_frame frame = step->frame[row];
    char marks[3];

    format(marks, sizeof marks, "%s%s",
           layout->referenced && frame.flags & VM_PAGE_REFERENCED ? "*" : "",
           frame.flags & VM_PAGE_DIRTY ? "+" : "");
    if (frame.page == VM_NONE)
        cell[1] = '.';
    else
        write_page(layout, frame.page, marks, cell);
    if (step->hand == row)
        cell[0] = '>';
}

static void fault_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    (void)row;
    if (table_fault(layout->table, index))
        cell[1] = 'F';
}

/* The `nth` page to leave memory at this reference. A variable policy can drop several. */
static void victim_cell(const struct layout *layout, uint32_t index, uint32_t nth, char *cell)
{
    for (uint32_t row = 0; index > 0 && row < layout->rows; row++) {
        struct vm_step_frame old = table_step(layout->table, index - 1)->frame[row];

        if (table_evicts(layout->table, index, row) && nth-- == 0)
            write_page(layout, old.page, old.flags & VM_PAGE_DIRTY ? "+" : "", cell);
    }
}

static void order_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    uint32_t page = table_notes(layout->table, index)[row].in_order;

    if (page != VM_NONE)
        write_page(layout, page, "", cell);
}

static void value_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    format(cell + 1, POLICY_VALUE_SIZE, "%s", table_notes(layout->table, index)[row].frame.value);
}

static void overall_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    (void)row;
    format(cell + 1, POLICY_VALUE_SIZE, "%s", layout->table->overall[index]);
}

static void size_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    (void)row;
    format(cell + 1, CELL_SIZE - 1, "%u", MAX(table_step(layout->table, index)->resident, 1));
}

static void tick_cell(const struct layout *layout, uint32_t index, uint32_t row, char *cell)
{
    (void)row;
    if ((index + 1) % layout->table->run->tick == 0)
        cell[1] = 'T';
}

/* Returns whether any cell had text. With no heading, an empty line isn't printed. */
static bool print_line(const struct layout *layout, const char *heading, cell_writer *writer,
                       uint32_t row)
{
    unsigned owed = layout->heading_width - width_of(heading); /* blanks, if text follows */
    bool any = false;

    host_print("%s", heading);
    for (uint32_t index = layout->first; index < layout->end; index++) {
        char cell[CELL_SIZE] = " ";

        writer(layout, index, row, cell);
        if (cell[1]) {
            host_print("%*s%s", (int)owed, "", cell);
            owed = layout->cell_width - width_of(cell);
            any = true;
        } else {
            owed += layout->cell_width;
        }
    }
    if (any || *heading)
        host_print("\n");
    return any;
}

static void print_each_frame(const struct layout *layout, const char *name, cell_writer *writer)
{
    for (uint32_t row = 0; row < layout->rows; row++) {
        char heading[MAX_HEADING];

        format(heading, sizeof heading, "%s %u", name, row);
        print_line(layout, heading, writer, row);
    }
}

static bool has_ticks(const struct table *table)
{
    return policies[table->run->policy_index]->tick != NULL;
}

/* The rows that show the state by which the policy picks its victim. */
static void print_state(const struct layout *layout)
{
    const struct policy_view *view = layout->view;

    if (!layout->table->run->frames)
        print_line(layout, "size", size_cell, 0);
    if (has_ticks(layout->table))
        print_line(layout, "tick", tick_cell, 0);
    for (uint32_t row = 0; view->order.heading && row < layout->rows; row++)
        print_line(layout, row ? "" : view->order.heading, order_cell, row);
    if (view->values.heading)
        print_each_frame(layout, view->values.heading, value_cell);
    if (view->overall.heading)
        print_line(layout, view->overall.heading, overall_cell, 0);
}

static void print_block(const struct layout *layout)
{
    print_line(layout, "reference", reference_cell, 0);
    print_each_frame(layout, "frame", frame_cell);
    print_line(layout, "fault", fault_cell, 0);
    for (uint32_t nth = 0; print_line(layout, nth ? "" : "victim", victim_cell, nth); nth++)
        continue;
    print_state(layout);
}

static void choose_marks(struct layout *layout)
{
    const struct table *table = layout->table;

    for (uint32_t index = 0; index < table->string->count; index++) {
        const struct vm_step *step = table_step(table, index);

        layout->hand |= step->hand != VM_NONE;
        for (uint32_t row = 0; row < table->rows; row++) {
            if (step->frame[row].page == VM_NONE)
                continue;
            layout->rows = MAX(layout->rows, row + 1);
            layout->dirty |= (step->frame[row].flags & VM_PAGE_DIRTY) != 0;
            layout->referenced |= !(step->frame[row].flags & VM_PAGE_REFERENCED);
        }
    }
    if (table->run->flags & POLICY_EVERY_REFERENCE)
        layout->referenced = false;
}

static void fit_cell(struct layout *layout, cell_writer *writer, uint32_t index, uint32_t row)
{
    char cell[CELL_SIZE] = " ";

    writer(layout, index, row, cell);
    layout->cell_width = MAX(layout->cell_width, width_of(cell) + 1);
}

static void fit_heading(struct layout *layout, const char *heading, unsigned number_width)
{
    if (heading)
        layout->heading_width = MAX(layout->heading_width, width_of(heading) + number_width + 1);
}

static void choose_width(struct layout *layout)
{
    const struct refstring *string = layout->table->string;

    for (uint32_t index = 0; index < string->count; index++) {
        char reference[CELL_SIZE] = " ", page[CELL_SIZE] = " ";

        reference_cell(layout, index, 0, reference);
        write_page(layout, string->references[index].page, "", page);
        unsigned width =
            MAX(width_of(reference), width_of(page) + layout->referenced + layout->dirty);
        layout->cell_width = MAX(layout->cell_width, width + 1);
        for (uint32_t row = 0; layout->view->values.heading && row < layout->rows; row++)
            fit_cell(layout, value_cell, index, row);
        if (layout->view->overall.heading)
            fit_cell(layout, overall_cell, index, 0);
        if (!layout->table->run->frames)
            fit_cell(layout, size_cell, index, 0);
    }
    fit_heading(layout, layout->view->order.heading, 0);
    fit_heading(layout, layout->view->values.heading, layout->rows > 10 ? 4 : 2);
    fit_heading(layout, layout->view->overall.heading, 0);
}

static void print_key(const struct layout *layout)
{
    const struct policy_view *view = layout->view;
    const struct policy_rows rows[] = {{has_ticks(layout->table) ? "tick" : NULL,
                                        "the clock interrupt comes after this reference"},
                                       view->order,
                                       view->values,
                                       view->overall};
    const char *heading = "key";
    int width = (int)layout->heading_width - 1;

    if (layout->hand || layout->referenced || layout->dirty) {
        host_print("%-*s%s%s%s\n", width, heading, layout->hand ? "  > hand" : "",
                   layout->referenced ? "  * referenced" : "", layout->dirty ? "  + dirty" : "");
        heading = "";
    }
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].heading && rows[i].meaning) {
            host_print("%-*s  %s: %s\n", width, heading, rows[i].heading, rows[i].meaning);
            heading = "";
        }
    }
    host_print("%-*s  ", width, "total");
    result_print_rates(layout->table->run);
}

static void print_reasons(const struct table *table)
{
    for (uint32_t index = table->string->warm; index < table->string->count; index++) {
        char why[WHY_SIZE], label[MAX_NAME + 1];

        refstring_label(table->string, table->string->references[index].page, label);
        if (why_describe(table, index, why))
            host_print("reference %u, page %s: %s\n", index - table->string->warm + 1, label, why);
    }
}

void table_draw(const struct table *table, bool with_reasons)
{
    static const struct policy_view no_view;
    struct layout layout = {.table = table,
                            .view = table->view ? table->view : &no_view,
                            .heading_width = HEADING_WIDTH,
                            .cell_width = 3};
    uint32_t count = table->string->count;

    choose_marks(&layout);
    choose_width(&layout);
    result_print_counts(table->run);
    host_print("\n");
    for (layout.first = table->string->warm; layout.first < count; layout.first = layout.end) {
        layout.end = MIN(count, layout.first + (LINE_WIDTH - HEADING_WIDTH) / layout.cell_width);
        print_block(&layout);
        if (layout.end < count)
            host_print("\n");
    }
    print_key(&layout);
    if (with_reasons)
        print_reasons(table);
    host_print("\n");
}
