/*
 * Turns lines into UTF-8 with ASCII punctuation, so that the rest of the reader knows one spelling
 * of each thing. Text that isn't UTF-8 is in one of Windows's code pages. A file doesn't say which,
 * so each is tried, and the one that gives the most ordinary text is taken.
 */
#pragma once

#include "tools/sim/input/text.h"

/* Starts as zeros, but for `code_page` if the user named one. */
struct cleaner {
    const char *code_page; /* as iconv names it; NULL while the text is UTF-8 */
    bool guessed;
    char *copy;
};

/* May point `text` at a copy, which lasts until the next call. Returns NULL, or what is wrong. */
const char *clean(struct cleaner *cleaner, struct text *text);

void cleaner_free(struct cleaner *cleaner);
