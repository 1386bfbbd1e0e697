/*
 * The pieces of a line of references: separators, comments and numbers. The text must end in '\n',
 * and no scan passes the end of a line. These are inline because they see every byte of a trace.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HOT static inline __attribute__((always_inline))

/* The kinds from 1 to 16 are the digits 0 to f. */
enum character_kind {
    CHARACTER_OTHER = 0,
    CHARACTER_SEPARATOR = 17,
    CHARACTER_LINE_END,
    CHARACTER_SPECIAL, /* may begin a comment, or a separator of several bytes */
};

extern const uint8_t character_kinds[256];

static inline unsigned kind_of(char character)
{
    return character_kinds[(uint8_t)character];
}

static inline bool at_line_end(const char *at)
{
    return kind_of(*at) == CHARACTER_LINE_END;
}

const char *find_line_end(const char *at);
const char *find_word_end(const char *at);

/* What follows the comment or long separator at `at`, or `at` itself if there is none. */
const char *skip_special(const char *at);

/* Skips separators and any comment, up to a word or the end of the line. */
HOT const char *skip_separators(const char *at)
{
    for (;;) {
        while (kind_of(*at) == CHARACTER_SEPARATOR)
            at++;
        const char *after = kind_of(*at) == CHARACTER_SPECIAL ? skip_special(at) : at;
        if (after == at)
            return at;
        at = after;
    }
}

HOT bool at_word_end(const char *at)
{
    unsigned kind = kind_of(*at);

    return kind == CHARACTER_SPECIAL ? skip_special(at) != at : kind >= CHARACTER_SEPARATOR;
}

/* The start of the next line, from the end of this one. */
static inline const char *next_line(const char *end)
{
    return end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
}

static inline char lower_case(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline bool has_hex_prefix(const char *at)
{
    return at[0] == '0' && (at[1] == 'x' || at[1] == 'X');
}

/* Adds any digits to the end of `number`. Returns what follows them, or NULL on overflow. */
HOT const char *scan_more_digits(const char *at, unsigned base, uint64_t *number)
{
    uint64_t value = *number;

    for (unsigned digit; (digit = kind_of(*at) - 1) < base; at++) {
        if (value >> 60 && value > (UINT64_MAX - digit) / base)
            return NULL;
        value = value * base + digit;
    }
    *number = value;
    return at;
}

/*
 * Reads a number in `base`, 10 or 16, or in hexadecimal after 0x, and returns what follows it.
 * Returns NULL if there is no number, or it doesn't fit.
 */
HOT const char *scan_number(const char *at, unsigned base, uint64_t *number)
{
    bool prefixed = has_hex_prefix(at);
    const char *first = prefixed ? at + 2 : at;

    *number = 0;
    at = prefixed || base == 16 ? scan_more_digits(first, 16, number)
                                : scan_more_digits(first, 10, number);
    return at == first ? NULL : at;
}
