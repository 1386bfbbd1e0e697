/* What the reader has to tell the user: doubts about a reading, and why a trace is refused. */
#pragma once

#include "lib/format.h"

#include <stdbool.h>

#define MAX_WARNINGS  8
#define REMARK_SIZE   1024
#define QUOTED_LENGTH 60 /* characters */

struct remarks {
    char problem[REMARK_SIZE];
    unsigned warning_count;
    struct {
        const char *pattern;
        char text[REMARK_SIZE];
    } warnings[MAX_WARNINGS];
};

/* Keeps only the first warning that is made with each pattern. */
void remark_warn(struct remarks *remarks, const char *pattern, ...) PRINTF_LIKE(2);

/* Sets `problem`, and returns false. */
bool remark_refuse(struct remarks *remarks, const char *pattern, ...) PRINTF_LIKE(2);

struct quotation {
    char text[4 * QUOTED_LENGTH + 4];
};

/* The start of some text, trimmed. Each byte that a terminal might act on is spelt out. */
struct quotation quotation_of(const char *at, const char *end);

#define QUOTE(at, end) (quotation_of(at, end).text)
#define QUOTE_LINE(at) QUOTE(at, line_end(at))
