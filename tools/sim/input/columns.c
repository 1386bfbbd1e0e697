#include "tools/sim/input/columns.h"

#include "lib/replay/scan.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>

#define MISFIT "doesn't fit the table's columns"

static bool is_padding(char character)
{
    return kind_of(character) == CHARACTER_SEPARATOR && strchr(" \t\"'\x1a", character);
}

static bool advance_to_word(struct cell *cell)
{
    const char *at = cell->start = skip_separators(cell->next);

    cell->next = cell->end = find_word_end(at);
    return !at_line_end(at);
}

HOT bool advance(struct cell *cell, char delimiter)
{
    const char *at = cell->start = cell->next;

    if (!at)
        return false;
    if (delimiter == ANY_SEPARATOR)
        return advance_to_word(cell);
    for (bool quoted = false;; quoted ^= *at++ == '"') {
        while (kind_of(*at) < CHARACTER_SEPARATOR)
            at++;
        bool comment = at[0] == ' ' && at[1] == '#' && at[2] == ' ';
        if (at_line_end(at) || (!quoted && (*at == delimiter || comment)))
            break;
    }
    cell->end = at;
    cell->next = *at == delimiter ? at + 1 : NULL;
    while (cell->start < cell->end && is_padding(*cell->start))
        cell->start++;
    while (cell->start < cell->end && is_padding(cell->end[-1]))
        cell->end--;
    return true;
}

bool cell_advance(struct cell *cell, char delimiter)
{
    return advance(cell, delimiter);
}

unsigned count_cells(const char *line, char delimiter)
{
    unsigned count = 0;

    for (struct cell cell = {.next = line}; count <= MAX_COLUMNS && cell_advance(&cell, delimiter);)
        count++;
    return count;
}

/* A spreadsheet may write 7 as 7.0, and a trace may put a colon after a process. */
static bool scan_value(struct cell cell, unsigned base, struct word *word)
{
    const char *at = word_scan_start(cell.start, base, word);

    if (!at || cell.start == cell.end)
        return false;
    if (*at == '.' && at[1] == '0')
        at += at[2] == '0' ? 3 : 2;
    return at + (at < cell.end && *at == ':') == cell.end;
}

static enum access scan_access_cell(struct cell cell, enum access_code code)
{
    if (code == CODE_DINERO && cell.end - cell.start == 1 && *cell.start == '2')
        return ACCESS_READ;
    if (code == CODE_WORDS)
        return access_of(cell.start, cell.end);

    enum access flag = cell.start == cell.end ? ACCESS_READ : flag_of(cell.start, cell.end);
    if (flag == ACCESS_NONE)
        return access_of(cell.start, cell.end);
    return (flag == ACCESS_WRITE) == (code != CODE_READ_FLAG) ? ACCESS_WRITE : ACCESS_READ;
}

const char *columns_scan(const struct columns *columns, const char *line, unsigned base,
                         struct row *row)
{
    enum access access = ACCESS_READ;
    unsigned index = 0;

    for (struct cell cell = {.next = line}; advance(&cell, columns->delimiter); index++) {
        row->bad_cell = cell.start < cell.end ? cell : (struct cell){0};
        if (index == columns->reference && (!scan_value(cell, base, &row->reference) ||
                                            (row->reference.name_length && !columns->names)))
            return MISFIT "; expected a page or an address";
        if (index == columns->process && !scan_value(cell, 10, &row->process))
            return MISFIT "; expected a process's number or name";
        if (index == columns->access && !(access = scan_access_cell(cell, columns->code)))
            return columns->code == CODE_DINERO ? MISFIT "; expected Dinero's label 0, 1 or 2"
                                                : MISFIT "; expected an access, such as R or W";
        if (index >= columns->count && cell.start < cell.end)
            return MISFIT "; it has too many cells";
    }
    row->bad_cell = (struct cell){0};
    row->reference.write |= access == ACCESS_WRITE;

    /* With a delimiter, the cells that are missing are the last ones, and may not be needed. */
    bool enough = columns->delimiter != ANY_SEPARATOR && index > columns->reference &&
                  (columns->access == NO_COLUMN || index > columns->access) &&
                  (columns->process == NO_COLUMN || index > columns->process);
    return enough || index >= columns->count ? NULL : MISFIT "; it has too few cells";
}
