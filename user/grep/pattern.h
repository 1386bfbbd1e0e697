/* Regular expressions without groups or counts. Matching a line takes time in step with its size.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct pattern_options {
    bool extended; /* +, ? and | are operators without a backslash, as with grep -E */
    bool fixed;    /* nothing is an operator */
    bool ignores_case;
};

/* Ends the program, with status 2, if the pattern is malformed. */
struct pattern *pattern_compile(const char *text, struct pattern_options wanted);

/* Does some part of the line match? */
bool pattern_matches(struct pattern *pattern, const char *line, size_t size);
