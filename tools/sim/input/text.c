#include "tools/sim/input/text.h"

#include <string.h>

const char *line_end(const char *at)
{
    while (at += strcspn(at, "\r\n"), !*at)
        at++;
    return at;
}

bool says_nothing(const char *line)
{
    const char *at = skip_separators(line);

    if (at_line_end(at) || !strncmp(at, "==", 2) || !strncmp(at, "```", 3) ||
        (!strncmp(at, "--", 2) && is_digit(at[2])))
        return true;

    size_t length = strspn(at, "-=+:| \t");
    return length >= 3 && at_line_end(skip_separators(at + length));
}

const char *line_from(const struct text *text, const char *line)
{
    while (line < text->end && says_nothing(line))
        line = next_line(line_end(line));
    return line < text->end ? line : NULL;
}

const char *line_after(const struct text *text, const char *at)
{
    return line_from(text, next_line(line_end(at)));
}

unsigned line_number(const struct text *text, const char *at)
{
    unsigned number = (unsigned)text->first_line;

    for (const char *end = line_end(text->start); end < at; number++)
        end = line_end(next_line(end));
    return number;
}

void text_erase(struct text *text, const char *from, const char *to)
{
    for (char *at = text->start + (from - text->start); at < to; at++)
        if (!at_line_end(at))
            *at = ' ';
}
