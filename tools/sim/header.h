/*
 * What may come before a trace's references: a row of column names, perhaps under a title, or a
 * label such as "Reference string:". It must use a word that headers use, so that a damaged first
 * line is reported and not taken for one.
 */
#pragma once

#include "tools/sim/columns.h"

struct header {
    const char *data;       /* what follows it */
    unsigned lines;         /* up to and including its last; 0 if there is no header */
    struct columns columns; /* its `address` is NO_COLUMN unless exactly one is named so */
    bool certain;           /* it has no other kind of word, so it can't be a line of page names */
    bool says_page, says_address;
};

struct header header_find(const char *start, const char *end);
