#include "lib/replay/table.h"

#include "lib/macros.h"
#include "lib/replay/host.h"
#include "lib/string.h"
#include "mm/policy.h"

#define SHORT_REFERENCES 64
#define SHORT_RUNS       16
#define LINE_WIDTH       100
#define HEADING_WIDTH    10
#define CELL_SIZE        (MAX_NAME + 8)

/* The marks that a table needs. Bits that never change and a hand that isn't there are left out. */
struct layout {
    const struct table *table;
    bool hand, referenced, dirty;
    uint32_t rows; /* that were ever used */
    unsigned cell_width;
    uint32_t first, end; /* the references being printed */
};

/* Writes a cell's text, which is empty to begin with, after a first character for the hand. */
typedef void cell_writer(const struct layout *layout, uint32_t index, uint32_t row, char *cell);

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

static unsigned width_of(const char *text)
{
    unsigned width = 0;

    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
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
    uint32_t before = index ? table_step(layout->table, index - 1)->faults : 0;

    (void)row;
    if (table_step(layout->table, index)->faults > before)
        cell[1] = 'F';
}

/* The `nth` page to leave memory at this reference. A variable policy can drop several. */
static void victim_cell(const struct layout *layout, uint32_t index, uint32_t nth, char *cell)
{
    for (uint32_t row = 0; index > 0 && row < layout->rows; row++) {
        struct vm_step_frame old = table_step(layout->table, index - 1)->frame[row];

        if (old.page == VM_NONE || old.page == table_step(layout->table, index)->frame[row].page)
            continue;
        if (nth-- == 0)
            write_page(layout, old.page, old.flags & VM_PAGE_DIRTY ? "+" : "", cell);
    }
}

/* Returns whether any cell had text. With no heading, an empty line isn't printed. */
static bool print_line(const struct layout *layout, const char *heading, cell_writer *writer,
                       uint32_t row)
{
    unsigned owed = HEADING_WIDTH - width_of(heading); /* blanks, printed only if text follows */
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

static void print_block(const struct layout *layout)
{
    print_line(layout, "reference", reference_cell, 0);
    for (uint32_t row = 0; row < layout->rows; row++) {
        char heading[HEADING_WIDTH + 1];

        format(heading, sizeof heading, "frame %u", row);
        print_line(layout, heading, frame_cell, row);
    }
    print_line(layout, "fault", fault_cell, 0);
    for (uint32_t nth = 0; print_line(layout, nth ? "" : "victim", victim_cell, nth); nth++)
        continue;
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
    }
}

void table_finish(struct table *table)
{
    struct layout layout = {.table = table, .cell_width = 3};
    uint32_t count = table->string->count;

    choose_marks(&layout);
    choose_width(&layout);
    result_print(table->run);
    for (layout.first = table->string->warm; layout.first < count; layout.first = layout.end) {
        layout.end = MIN(count, layout.first + (LINE_WIDTH - HEADING_WIDTH) / layout.cell_width);
        print_block(&layout);
        if (layout.end < count)
            host_print("\n");
    }
    if (layout.hand || layout.referenced || layout.dirty)
        host_print("%-*s%s%s%s\n", HEADING_WIDTH - 1, "key", layout.hand ? "  > hand" : "",
                   layout.referenced ? "  * referenced" : "", layout.dirty ? "  + dirty" : "");
    host_print("\n");
    host_free(table->steps);
}
