#include "tools/sim/columns.h"

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static const char *skip_blanks(const char *at, char delimiter)
{
    while (is_blank(*at) && (delimiter == ' ' || *at != delimiter))
        at++;
    return at;
}

const char *cell_end(const char *at, char delimiter)
{
    bool quoted = false;

    for (at = skip_blanks(at, delimiter); !at_line_end(at); at++) {
        quoted ^= *at == '"';
        if (!quoted && (*at == delimiter || (delimiter == ' ' && is_blank(*at))))
            break;
    }
    return at;
}

const char *next_cell(const char *at, char delimiter)
{
    at = cell_end(at, delimiter);
    if (delimiter == ' ')
        return at_line_end(skip_separators(at)) ? NULL : at;
    return at_line_end(at) ? NULL : at + 1;
}

/* Whether a scan that stopped at `after` took in all of the cell, and no more. */
static bool fills_cell(const char *after, const char *cell, char delimiter)
{
    const char *end = cell_end(cell, delimiter);

    return after && after <= end && skip_separators(after) >= end;
}

const char *columns_scan(const struct columns *columns, const char *line, unsigned base,
                         struct record *record)
{
    char delimiter = columns->delimiter;
    unsigned index = 0;

    record->write = false;
    for (const char *cell = line; cell; cell = next_cell(cell, delimiter), index++) {
        if (index == columns->address &&
            !fills_cell(scan_address(skip_separators(cell), base, record), cell, delimiter))
            return NULL;
        if (index == columns->access &&
            !fills_cell(scan_access(skip_separators(cell), record), cell, delimiter))
            return NULL;
    }
    return index == columns->count ? find_line_end(line) : NULL;
}

void columns_find_access(struct columns *columns, const char *line)
{
    struct record record;
    unsigned index = 0;

    for (const char *cell = line; cell; cell = next_cell(cell, columns->delimiter), index++)
        if (columns->access == NO_COLUMN &&
            fills_cell(scan_access(skip_separators(cell), &record), cell, columns->delimiter))
            columns->access = index;
}
