#include "tools/sim/input/items.h"

#include "lib/replay/scan.h"
#include "tools/sim/input/vocabulary.h"

#include <ctype.h>
#include <string.h>

#define LONG_HEXADECIMAL 6 /* letters; "face" is a word, and "ffffff" is not */

static bool is_one_of(char character, const char *choices)
{
    return character && strchr(choices, character);
}

/* The end of two dots or more, with or without blanks between them; or NULL. */
static const char *ellipsis_end(const char *at)
{
    const char *end = NULL;

    while (*at == '.' && (at[1] == '.' || (at[1] == ' ' && at[2] == '.'))) {
        at += at[1] == '.' ? 1 : 2;
        end = at + 1;
    }
    return end;
}

/* A dash before a number is a minus sign, unless it also touches what comes before it. */
static bool is_gap(const char *line, const char *at)
{
    if (*at == '-')
        return !is_digit(at[1]) || (at > line && !is_one_of(at[-1], " \t,;([{<"));
    if (*at == '.')
        return !is_digit(at[1]) && !ellipsis_end(at);
    return is_one_of(*at, "<>&/`") || (at[0] == '=' && at[1] == '>');
}

static enum item_kind kind_of_name(const char *at, const char *end)
{
    bool hexadecimal = end - at >= LONG_HEXADECIMAL;

    if (at + letter_length(at) == end)
        return ITEM_LETTER;
    for (; at < end; at++) {
        if (is_digit(*at))
            return ITEM_CODE;
        hexadecimal &= kind_of(*at) - 1 < 16;
    }
    return hexadecimal ? ITEM_CODE : ITEM_WORD;
}

/* Chinese and Japanese put no blanks around their word for "and". */
static const char *unspaced_connective_end(const char *at)
{
    unsigned length = letter_length(at);

    return length == 3 && is_connective(at, at + length) ? at + length : NULL;
}

static void scan_word(const char *line, struct item *item)
{
    const char *at = item->start, *connective = unspaced_connective_end(at);

    if (connective && is_digit(*connective)) {
        item->kind = ITEM_WORD;
        item->end = connective;
        return;
    }
    if (is_digit(*at)) {
        while (isalnum((unsigned char)*at))
            at++;
        item->kind = ITEM_NUMBER;
    } else if (letter_length(at)) {
        at = name_end(at);
        item->kind = kind_of_name(item->start, at);
    }
    if (*at == ':' && is_one_of(at[1], "rwRW") && !isalnum((unsigned char)at[2]))
        at += 2;
    if (at > item->start &&
        (at_word_end(at) || is_gap(line, at) || ellipsis_end(at) || unspaced_connective_end(at))) {
        item->end = at;
        return;
    }
    item->kind = ITEM_BAD;
    item->end = find_word_end(item->start);
}

struct item item_next(const char *line, const char *at)
{
    struct item item = {.kind = ITEM_END};

    for (at = skip_separators(at); is_gap(line, at); at = skip_separators(at + 1))
        item.joined = *at == '-' || *at == '/';
    item.start = item.end = at;
    if (ellipsis_end(at)) {
        item.kind = ITEM_ELLIPSIS;
        item.end = ellipsis_end(at);
    } else if (!at_line_end(at)) {
        scan_word(line, &item);
    }
    return item;
}

enum item_kind item_kind_of(const char *at, const char *end)
{
    struct item item = item_next(at, at);

    return item.start == at && item.end == end ? item.kind : ITEM_BAD;
}

bool item_is_mark(const char *line, struct item item)
{
    const char *before = item.start - 1;

    if (item.start - line < 2 || !is_one_of(*before, "([") || !is_one_of(*item.end, ")]") ||
        access_of(item.start, item.end) == ACCESS_NONE)
        return false;
    if (before[-1] != ' ')
        return isalnum((unsigned char)before[-1]) || before[-1] & 0x80;
    return before - line >= 2 && is_digit(before[-2]);
}
