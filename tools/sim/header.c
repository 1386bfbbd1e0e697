#include "tools/sim/header.h"

#include "lib/macros.h"
#include "lib/replay/word.h"
#include "tools/sim/record.h"

#include <ctype.h>

#define MAX_LINES  4 /* that aren't blank or comments */
#define MAX_LENGTH 200

static bool is_among(const char *word, size_t length, const char *choices)
{
    for (const char *end; (end = strchr(choices, ' ')); choices = end + 1)
        if ((size_t)(end - choices) == length && !strncasecmp(word, choices, length))
            return true;
    return false;
}

/* Notes what the words from `at` to `end` say. False if none of them belongs in a header. */
static bool read_words(struct header *header, const char *at, const char *end)
{
    bool any = false;

    header->certain = true;
    while (at < end) {
        const char *word = at++;

        if (!isalpha((unsigned char)*word))
            continue;
        while (at < end && isalpha((unsigned char)*at) && !(islower(at[-1]) && isupper(*at)))
            at++;

        size_t length = (size_t)(at - word);
        bool page = is_among(word, length, "page pages vpn ");
        bool address = is_among(word, length, "address addresses addr vaddr va ");
        bool known = page || address ||
                     is_among(word, length,
                              "reference references ref refs string trace sequence number no id "
                              "access op operation type mode kind rw size virtual name value sep ");
        header->says_page |= page;
        header->says_address |= address;
        header->certain &= known;
        any |= known;
    }
    return any;
}

static struct columns read_columns(const char *line, const char *end)
{
    struct columns columns = {.delimiter = ' ', .address = NO_COLUMN, .access = NO_COLUMN};
    unsigned named = 0;

    for (const char *delimiter = "\t|;,"; *delimiter; delimiter++)
        if (memchr(line, *delimiter, (size_t)(end - line)))
            columns.delimiter = *delimiter;
    for (const char *cell = line; cell; cell = next_cell(cell, columns.delimiter)) {
        struct header words = {0};

        read_words(&words, cell, cell_end(cell, columns.delimiter));
        if (words.says_page || words.says_address)
            columns.address = named++ ? NO_COLUMN : columns.count;
        columns.count++;
    }
    return columns;
}

/* Whether the line begins as references do, so that any header must be above it. */
static bool is_data(const char *at)
{
    struct record record;
    struct word word;

    return isdigit((unsigned char)*at) || scan_access(at, &record) ||
           (word_scan(at, 16, &word) && word.name_length <= 1);
}

/* The end of a label such as "refs =" or "Reference string:", with references after it; or NULL. */
static const char *label_end(const char *at)
{
    while (isalpha((unsigned char)*at) || *at == '_')
        at = skip_separators(at + 1);
    if ((*at != ':' && *at != '=') || isalpha((unsigned char)at[1]))
        return NULL;
    return at_line_end(skip_separators(at + 1)) ? NULL : at + 1;
}

static bool has_number(const char *at, const char *end)
{
    for (; at < end; at++)
        if (isdigit((unsigned char)*at))
            return true;
    return false;
}

struct header header_find(const char *start, const char *end)
{
    struct header found = {.data = start};
    unsigned line = 1, tried = 0;

    for (const char *at = start; at < end && tried < MAX_LINES; line++) {
        const char *first = skip_separators(at), *line_end = find_line_end(first);
        struct header header = {.lines = line, .data = label_end(first)};

        const char *line_start = at;
        at = next_line(line_end);
        if (first == line_end || is_valgrind_message(first))
            continue;
        if (is_data(first))
            break;
        if (header.data && read_words(&header, first, header.data))
            return header;
        tried++;
        header.data = line_end;
        header.columns = read_columns(line_start, line_end);
        if (line_end - first <= MAX_LENGTH && !has_number(first, line_end) &&
            read_words(&header, first, line_end) &&
            (header.certain || !found.certain || !(found.says_page || found.says_address)))
            found = header;
    }
    return found;
}
