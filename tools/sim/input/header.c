#include "tools/sim/input/header.h"

#include "tools/sim/input/tally.h"
#include "tools/sim/input/vocabulary.h"

#include <string.h>
#include <strings.h>

#define MAX_LINES_ABOVE 12 /* that aren't blank or comments */

bool cell_is_named(struct cell cell, const char *name)
{
    size_t length = (size_t)(cell.end - cell.start);

    return name && length == strlen(name) && !strncasecmp(cell.start, name, length);
}

void header_split(struct header *header, const char *line, char delimiter)
{
    header->delimiter = delimiter;
    header->count = 0;
    for (struct cell cell = {.next = line};
         header->count < MAX_COLUMNS && cell_advance(&cell, delimiter);)
        header->names[header->count++] = cell;
}

const char *header_move(struct header *header, char *copy)
{
    const char *line = header->line;

    header->line = memcpy(copy, line, (size_t)(line_end(line) + 1 - line));
    for (struct cell *name = header->names; name < header->names + header->count; name++)
        *name =
            (struct cell){.start = copy + (name->start - line), .end = copy + (name->end - line)};
    return line;
}

/* Where blanks part the columns, "Virtual Address" and "page number" are still one name each. */
static void join_names(struct header *header)
{
    unsigned count = 0;

    for (unsigned i = 0; i < header->count; i++) {
        struct cell word = header->names[i], *last = count ? &header->names[count - 1] : NULL;
        bool joins =
            last && word.start - last->end <= 2 && last->end[0] == ' ' &&
            (is_among(last->start, last->end, "virtual logical physical memory is ") ||
             is_among(word.start, word.end,
                      "number numbers no no. num id type string sequence trace list stamp hex "
                      "decimal 번호 ") ||
             (is_among(last->start, last->end, "page address ") &&
              is_among(word.start, word.end,
                       "reference references referenced accesses accessed requests fault ")));

        if (joins)
            last->end = word.end;
        else
            header->names[count++] = word;
    }
    header->count = count;
}

/* The delimiter that both lines have, or else the header alone. */
static char delimiter_of(const char *line, const char *row)
{
    for (const char *delimiter = "\t;|,"; *delimiter; delimiter++)
        if (count_cells(line, *delimiter) > 1 && count_cells(row, *delimiter) > 1)
            return *delimiter;
    return ANY_SEPARATOR;
}

static bool first_column_counts(const struct text *text, const char *row, char delimiter)
{
    struct tally tally = {0};

    for (; row && tally.count < SAMPLE_SIZE; row = line_after(text, row)) {
        struct cell cell = {.next = row};

        cell_advance(&cell, delimiter);
        tally_add(&tally, cell.start, cell.end);
    }
    return tally.count >= 2 && tally.rises == tally.count - 1;
}

/* R and pandas leave out the name of the column of row numbers. */
static void add_unnamed_index(struct header *header)
{
    memmove(header->names + 1, header->names, header->count++ * sizeof *header->names);
    header->names[0].end = header->names[0].start;
}

static unsigned count_filled(const char *line, char delimiter)
{
    unsigned count = 0, index = 0;

    for (struct cell cell = {.next = line}; index <= MAX_COLUMNS && cell_advance(&cell, delimiter);
         index++)
        count = cell.start < cell.end ? index + 1 : count;
    return count;
}

/* What the cells of a line are, if they are taken for names. */
struct names_seen {
    unsigned filled, numbers, accesses, words;
    unsigned known;      /* have only usual words */
    unsigned references; /* name a page or an address */
    bool chosen;         /* by --column */
    bool positions;      /* an empty cell and then 0, 1..., as pandas names columns */
};

static struct names_seen look_at(const struct header *header, const char *wanted)
{
    struct names_seen seen = {.positions = header->count > 1};

    for (unsigned i = 0; i < header->count; i++) {
        struct cell name = header->names[i];
        unsigned meanings = meanings_of(name.start, name.end);
        enum item_kind kind = item_kind_of(name.start, name.end);
        uint64_t number;

        if (name.start == name.end)
            continue;
        seen.positions &= i && scan_number(name.start, 10, &number) == name.end && number == i - 1;
        seen.filled++;
        seen.numbers += is_digit(*name.start) || (kind == ITEM_CODE && name.end - name.start >= 6 &&
                                                  scan_number(name.start, 16, &number) == name.end);
        seen.accesses += access_of(name.start, name.end) != ACCESS_NONE;
        seen.words += kind != ITEM_LETTER && kind != ITEM_CODE;
        seen.known += meanings && !(meanings & UNKNOWN_WORD) && kind != ITEM_CODE;
        seen.references += meanings & NAMES_REFERENCES && kind != ITEM_CODE;
        seen.chosen |= !is_digit(*name.start) && cell_is_named(name, wanted);
    }
    return seen;
}

static bool has_number(const char *row)
{
    for_each_item (item, row, row) {
        if (item.start - row > MAX_HEADER)
            break;
        if (is_digit(*item.start) || item.kind == ITEM_CODE)
            return true;
    }
    return false;
}

/* Splits the line so that it has as many names as the row has cells, if it can. */
static bool split_to_fit(const struct text *text, struct header *header, const char *line,
                         const char *row)
{
    char delimiter = delimiter_of(line, row);
    unsigned width = count_filled(row, delimiter);

    header_split(header, line, delimiter);
    if (delimiter == ANY_SEPARATOR) {
        unsigned words = header->count;

        join_names(header);
        if (header->count > 1 && header->count != width && words == width)
            header_split(header, line, delimiter);
    }
    /* One name may be only a title. Then the rows must begin as "0 " or "1 " does. */
    const char *first = skip_separators(row);
    bool numbered = header->count > 1 || (first[0] <= '1' && (first[1] == ' ' || first[1] == '\t'));
    if (header->count + 1 == width && width < MAX_COLUMNS && numbered &&
        first_column_counts(text, row, delimiter))
        add_unnamed_index(header);
    return delimiter == ANY_SEPARATOR ? header->count == width : header->count >= width;
}

/* A line above a row that it fits is a header, unless its own cells could be references. */
static bool names_columns(const struct study *study, const struct header *header,
                          struct names_seen seen, const char *row)
{
    bool delimited = header->delimiter != ANY_SEPARATOR;

    if (seen.filled == 1 && header->names[0].start == header->names[0].end &&
        (delimited || seen.references))
        return !seen.accesses && first_column_counts(study->text, row, header->delimiter);
    if (seen.filled == 1) /* a title in a spreadsheet's first cell */
        return false;
    if (seen.references)
        return seen.known > 1 || has_number(row);
    if (seen.accesses || !has_number(row))
        return false;
    return seen.words == seen.filled ||
           (delimited && (seen.words || is_digit(*skip_separators(row))));
}

static bool is_header(const struct study *study, struct header *header, const char *line,
                      bool commented)
{
    const char *row = line_after(study->text, line), *end = line_end(line);

    if (!row || end - line > MAX_HEADER || end == line || end[-1] == ':')
        return false;

    bool fits = split_to_fit(study->text, header, line, row);
    struct names_seen seen = look_at(header, study->wishes->column);
    if (seen.positions && seen.filled && !commented)
        return fits && first_column_counts(study->text, row, header->delimiter);
    if (seen.numbers || seen.chosen || header->count < 2)
        return seen.chosen && !seen.numbers;
    if (commented)
        return fits && seen.references && 2 * seen.known > seen.filled;
    if (fits)
        return names_columns(study, header, seen, row);

    /* Below "time,page", a row that doesn't fit is an error. */
    return seen.known == seen.filled && seen.references && seen.references < seen.filled;
}

/* A line with more numbers than a title would have is references, and so no header is below it. */
static bool is_data(const char *line)
{
    unsigned numbers = 0, others = 0;

    for_each_item (item, line, line) {
        numbers += item.kind == ITEM_NUMBER;
        others += item.kind == ITEM_WORD ? access_of(item.start, item.end) == ACCESS_NONE
                                         : item.kind == ITEM_BAD;
        if (item.start - line > MAX_HEADER)
            break;
    }
    return !others || numbers > others + 2;
}

void header_find(const struct study *study, struct header *header)
{
    const struct text *text = study->text;
    const char *comment = NULL;
    unsigned above = 0;

    for (const char *line = text->start; line < text->end && above < MAX_LINES_ABOVE;
         line = next_line(line_end(line))) {
        header->line = line;
        if (says_nothing(line)) {
            comment = line[strspn(line, " ")] == '#' ? strchr(line, '#') + 1 : comment;
            continue;
        }
        if (is_header(study, header, line, false)) {
            struct header below; /* then this line is only a title */
            const char *row = line_after(text, line);

            if (has_number(row) || !is_header(study, &below, row, false))
                return;
        }
        header->line = comment;
        if (comment && has_number(line) && is_header(study, header, comment, true))
            return;
        if (is_data(line))
            break;
        comment = NULL;
        above++;
    }
    header->line = NULL;
}
