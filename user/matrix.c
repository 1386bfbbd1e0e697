/*
 * The same work in two orders. C stores a matrix row by row, so a walk by rows finishes with each
 * page before it goes on, and a walk by columns comes back to every page once for each column.
 */
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define MAX_SIZE (2ULL << 30)

enum order {
    BY_ROWS,
    BY_COLUMNS,
    BOTH
};

static const char *const orders[] = {"rows", "columns", "both", NULL};
static uint64_t rows = 1280, columns = 4, cell_size = 1024;
static bool json;

static const struct usage usage = {
    .operands = "[rows|columns|both]",
    .about = "Fill a matrix, then read it by rows, by columns or (the default) both ways,\n"
             "checking each cell. By default a row is one page, and the cells are large so\n"
             "that the slow way takes seconds. For the textbook's matrix of ints, try\n"
             "  vmctl frames=64 swap.latency=0; matrix -r 128 -c 1024 --cell 4",
    .options =
        (const struct option[]){
            {"rows", 'r', "N", "the height (1280)", .number = &rows, .min = 1, .max = 1 << 20},
            {"columns", 'c', "N", "the width (4)", .number = &columns, .min = 1, .max = 1 << 20},
            {"cell", 0, "SIZE", "bytes in a cell, a multiple of 4 (1K)", .number = &cell_size,
             .kind = QUANTITY_SIZE, .min = 4, .max = 1 << 20},
            {"json", 0, NULL, "report as a JSON object", .flag = &json},
            {0},
        },
    .max_operands = 1,
};

static char *matrix;

static volatile uint32_t *cell(uint32_t row, uint32_t column)
{
    return (uint32_t *)(matrix + (row * (size_t)columns + column) * (size_t)cell_size);
}

static uint32_t right_value(uint32_t row, uint32_t column)
{
    return scramble(row * (uint32_t)columns + column + 1);
}

static void check_cell(uint32_t row, uint32_t column)
{
    uint32_t value = *cell(row, column);

    if (value != right_value(row, column))
        die(EXIT_FAILED, "wrong data in row %u, column %u: %08x instead of %08x", row, column,
            value, right_value(row, column));
}

static void fill(void)
{
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++)
            *cell(row, column) = right_value(row, column);
}

static void walk_by_rows(void)
{
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++)
            check_cell(row, column);
}

static void walk_by_columns(void)
{
    for (uint32_t column = 0; column < columns; column++)
        for (uint32_t row = 0; row < rows; row++)
            check_cell(row, column);
}

static void measure(const char *name, void (*walk)(void))
{
    struct cost start = cost_now();

    walk();

    struct cost cost = cost_since(start);
    if (json) {
        printf(", \"%s\": {", name);
        cost_print_json(&cost);
        putchar('}');
    } else {
        cost_print(STDOUT, name, &cost);
    }
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);

    enum order order = argc ? parse_choice("order", argv[0], orders) : BOTH;
    uint64_t size = rows * columns * cell_size, pages = (size + PAGE_SIZE - 1) / PAGE_SIZE;

    if (cell_size % sizeof(uint32_t))
        die(EXIT_USAGE, "--cell: %llu is not a multiple of 4", cell_size);
    if (size > MAX_SIZE)
        die(EXIT_USAGE, "--rows x --columns x --cell is %llu bytes: use at most 2G", size);
    matrix = allocate_pages((size_t)size);

    if (json)
        printf("{\"version\": 1, \"pages\": %llu", pages);
    else
        printf("matrix: %llu x %llu cells of %llu bytes, in %llu pages\n", rows, columns, cell_size,
               pages);
    measure("fill", fill);
    if (order != BY_COLUMNS)
        measure("rows", walk_by_rows);
    if (order != BY_ROWS)
        measure("columns", walk_by_columns);
    puts(json ? "}" : "matrix: ok, every cell was right");
    return 0;
}
