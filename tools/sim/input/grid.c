#include "tools/sim/input/grid.h"

#include "lib/replay/host.h"

#define NARROW 4 /* a list is seldom written with this many on each line, or fewer */

struct grid grid_make(const struct text *text, char delimiter, unsigned width)
{
    struct grid grid = {.width = width, .columns = host_allocate(width, sizeof(struct tally))};

    for_each_line (line, text, text->start) {
        unsigned index = 0;

        if (grid.rows >= 3 && text->last && !line_after(text, line) &&
            letter_length(skip_separators(line)) && grid.columns[0].kinds[ITEM_NUMBER] == grid.rows)
            break; /* a footer, such as a total, is reported when it is read */
        for (struct cell cell = {.next = line}; index <= width && cell_advance(&cell, delimiter);
             index++)
            if (index < width && cell.start < cell.end)
                tally_add(&grid.columns[index], cell.start, cell.end);
        grid.full_rows += index == width;
        if (++grid.rows == SAMPLE_SIZE || grid.rows * width > 8 * SAMPLE_SIZE)
            break;
    }
    return grid;
}

void grid_free(struct grid *grid)
{
    host_free(grid->columns);
}

/* In a list every column looks alike. In a table, one has addresses and another has accesses. */
static bool columns_differ(const struct grid *grid)
{
    unsigned addresses = 0, small = 0, numbers = 0, accesses = 0, names = 0;
    const struct tally *first = &grid->columns[0];

    for (const struct tally *column = first; column < first + grid->width; column++) {
        bool access = nearly_all(column->accesses, column->count);
        bool number = nearly_all(column->kinds[ITEM_NUMBER], column->count);

        addresses += tally_is_addresses(column) || (grid->rows >= 3 && column_is_large(column));
        numbers += number || tally_is_addresses(column);
        small += number && !column_is_large(column) && !column->marked && !column->padded &&
                 !column->lettered &&
                 (column->largest_hex < 0x1000 || column->different <= column->count / 2 ||
                  column_rises(column));
        accesses += access;
        names += !access && !tally_is_addresses(column) && !column->kinds[ITEM_NUMBER] &&
                 column->kinds[ITEM_LETTER] + column->kinds[ITEM_CODE] + column->kinds[ITEM_WORD];
    }
    if (accesses > 1 && 2 * accesses == grid->width)
        return false; /* several references on a line, each with its access */
    if (numbers && (first->colons == first->count || (accesses && grid->width > 2)))
        return true;
    if (grid->width == 2 && grid->rows >= 3 && first->kinds[ITEM_CODE] == first->count &&
        first[1].kinds[ITEM_LETTER] == first->count && !accesses)
        return true; /* processes like P1, with pages like A */
    if (numbers && first->kinds[ITEM_BAD] == first->count && first->different > 1)
        return true; /* dates or times */
    return (addresses && small) || (numbers && names && (addresses || grid->rows >= 3)) ||
           (names && grid->rows >= 3 && tally_is_index(first));
}

/*
 * A few processes take turns. Their numbers come in runs or in order, or are not those of pages.
 * But if each first number always has the same second one, this is a loop with two pages on a line.
 */
static bool starts_with_process(const struct text *text, const struct grid *grid)
{
    const struct tally *first = &grid->columns[0], *second = &grid->columns[1];
    struct tally pairs = {0};
    unsigned rows = 0, shared = 0;

    for_each_line (line, text, text->start) {
        struct cell cell = {.next = line};

        cell_advance(&cell, ANY_SEPARATOR);
        shared += cell_advance(&cell, ANY_SEPARATOR) && tally_has_seen(first, cell.start, cell.end);
        tally_add(&pairs, skip_separators(line), cell.end);
        if (++rows == grid->rows)
            break;
    }
    if (pairs.different == first->different && pairs.different == second->different)
        return false;
    if (!shared && first->different < rows && first->different <= second->different + 1 &&
        second->different < rows)
        return true;
    return 2 * first->different <= rows + 1 && first->different <= second->different + 1 &&
           (2 * shared < rows || 2 * first->repeats + 1 >= rows ||
            2 * (first->steps + first->repeats) >= rows);
}

static bool numbers_are_table(const struct study *study, const struct grid *grid)
{
    const struct tally *first = &grid->columns[0], *second = &grid->columns[1];
    bool peculiar = false;

    for (const struct tally *column = first; column < first + grid->width; column++) {
        if (!nearly_all(column->kinds[ITEM_NUMBER], column->count))
            return false;
        peculiar |= (grid->rows >= 5 && column_rises(column)) ||
                    (grid->rows >= 4 && column->flags == column->count);
    }
    bool indexed = tally_is_index(first) && (grid->width == 2 || grid->rows >= 4);
    bool timed = grid->rows >= 5 && column_rises(first) && !column_rises(second);
    bool flagged = grid->rows >= 4 && second->flags == second->count && first->flags < first->count;
    if (study->wishes->unit != UNIT_PAGES && grid->rows >= 3 &&
        (indexed ||
         (grid->width == 2 && (timed || flagged || starts_with_process(study->text, grid)))))
        return true;
    if (peculiar || (grid->width <= NARROW && grid->rows >= grid->width))
        remark_warn(study->remarks,
                    "each line has %u numbers, and all were read as references. If this is a "
                    "table, name its columns, as in --columns %s; if not, say --column all",
                    grid->width, grid->width == 2 ? "pid,page" : "time,pid,page");
    return false;
}

bool grid_is_table(const struct study *study)
{
    const struct text *text = study->text;
    unsigned width = count_cells(line_from(text, text->start), ANY_SEPARATOR);

    if (width > MAX_COLUMNS)
        return false;

    struct grid grid = grid_make(text, ANY_SEPARATOR, width);
    bool table = width == 1 ? grid.columns[0].points == grid.rows
                            : grid.rows >= 2 && nearly_all(grid.full_rows, grid.rows) &&
                                  (columns_differ(&grid) || numbers_are_table(study, &grid));
    grid_free(&grid);
    return table;
}
