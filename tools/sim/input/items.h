/*
 * Splits a line of running text, such as "<1 -> 2(W), 3, ..., 9>.", into words and ellipses.
 * Separators, dashes, arrows, angle brackets and periods are only the gaps between them.
 */
#pragma once

#include "lib/replay/word.h"

enum item_kind {
    ITEM_END,      /* of the line */
    ITEM_NUMBER,   /* anything that begins with a digit: 7, 7w, 0x1f, 31A0H */
    ITEM_LETTER,   /* a, a:w */
    ITEM_CODE,     /* a name with a digit in it, such as P1, or a long hexadecimal number */
    ITEM_WORD,     /* any other name */
    ITEM_ELLIPSIS, /* ... */
    ITEM_BAD,
};

struct item {
    enum item_kind kind;
    const char *start, *end;
    bool joined; /* to the item before it, by a dash or a slash */
};

/* The first item at or after `at`, in the line that starts at `line`. */
struct item item_next(const char *line, const char *at);

#define for_each_item(item, line, at)                                                              \
    for (struct item item = item_next(line, at); (item).kind != ITEM_END;                          \
         (item) = item_next(line, (item).end))

/* The kind of the item from `at` to `end`, or ITEM_BAD if that isn't exactly one item. */
enum item_kind item_kind_of(const char *at, const char *end);

/* Whether the item is an access in brackets of its own that marks the item before it: 1(W). */
bool item_is_mark(const char *line, struct item item);
