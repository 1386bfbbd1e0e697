/* Some whole lines of a trace, and ways to walk through them. */
#pragma once

#include "lib/replay/scan.h"

#define SAMPLE_SIZE 4096 /* the lines or words from which a trace's form is worked out */

struct text {
    char *start;
    const char *end;     /* just after a line's end */
    uint64_t first_line; /* its number in the file */
    bool last;           /* nothing follows these lines */
};

/* As find_line_end(), but quick on a line of megabytes. */
const char *line_end(const char *at);

/* Whether the line is blank, a comment, a rule or fence of Markdown, or one of Valgrind's messages.
 */
bool says_nothing(const char *line);

/* The first line at or after `line` that says something, or NULL. */
const char *line_from(const struct text *text, const char *line);

/* The first such line after the one that holds `at`, or NULL. */
const char *line_after(const struct text *text, const char *at);

#define for_each_line(line, text, first)                                                           \
    for (const char *(line) = line_from(text, first); (line); (line) = line_after(text, line))

/* The number, in the file, of the line that holds `at`. */
unsigned line_number(const struct text *text, const char *at);

/* Overwrites with blanks what has been found not to be references. Line ends stay. */
void text_erase(struct text *text, const char *from, const char *to);
