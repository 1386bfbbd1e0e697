#include "tools/sim/input/typography.h"

#include "lib/macros.h"
#include "lib/replay/utf8.h"

#include <stddef.h>

/* No replacement has more bytes than the characters that it replaces. */
static const struct {
    uint32_t first, last;
    const char *ascii;
} replacements[] = {
    /* Spaces and line ends. A byte-order mark stands where two files were joined. */
    {0xa0, 0xa0, " "},
    {0x2000, 0x200a, " "},
    {0x202f, 0x202f, " "},
    {0x205f, 0x205f, " "},
    {0x3000, 0x3000, " "},
    {0xfeff, 0xfeff, " "},
    {0x85, 0x85, "\n"},
    {0x2028, 0x2029, "\n"},
    /* Marks that can't be seen. */
    {0xad, 0xad, ""},
    {0x200b, 0x200f, ""},
    {0x202a, 0x202e, ""},
    {0x2060, 0x2069, ""},
    {0xfe0e, 0xfe0f, ""},
    /* Commas, semicolons, periods and colons. */
    {0x60c, 0x60c, ","},
    {0x61b, 0x61b, ";"},
    {0x3001, 0x3001, ","},
    {0xfe50, 0xfe51, ","},
    {0xff64, 0xff64, ","},
    {0x3002, 0x3002, ". "},
    {0xff61, 0xff61, ". "},
    {0x964, 0x964, ". "},
    {0x2236, 0x2236, ":"},
    {0x2025, 0x2026, "..."},
    {0x22ef, 0x22ef, "..."},
    /* A raised r or w after a page. */
    {0x2b3, 0x2b3, ":r"},
    {0x2b7, 0x2b7, ":w"},
    {0x1d42, 0x1d42, ":w"},
    /* Dashes, and arrows that point to the right. */
    {0x2010, 0x2015, "-"},
    {0x2212, 0x2212, "-"},
    {0x2192, 0x2192, "->"},
    {0x21a6, 0x21a6, "->"},
    {0x21d2, 0x21d2, "->"},
    {0x21e8, 0x21e8, "->"},
    {0x2794, 0x27be, "->"},
    {0x27f6, 0x27f6, "->"},
    {0x27f9, 0x27f9, "->"},
    {0x2b62, 0x2b62, "->"},
    {0xf0e0, 0xf0e0, "->"}, /* the arrow that Word makes of --> */
    /* Quotes, angle brackets, corner brackets, and the bars of a drawn table. */
    {0xab, 0xab, "\""},
    {0xbb, 0xbb, "\""},
    {0x2018, 0x201b, "'"},
    {0x201c, 0x201f, "\""},
    {0x2039, 0x203a, "\""},
    {0x2329, 0x232a, "\""},
    {0x27e8, 0x27eb, "\""},
    {0x3008, 0x3011, "\""},
    {0x3014, 0x301b, "\""},
    {0x2502, 0x2503, "|"},
    {0x2500, 0x2501, "-"},
    {0x250c, 0x254b, "+"},
};

/* The ASCII character for a digit or letter of another width, script or typeface; or 0. */
static char plain_character(uint32_t code)
{
    /* Arabic, Persian, Devanagari, Bengali, Thai, and subscripts. */
    static const uint32_t zeros[] = {0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0x2080};

    for (size_t i = 0; i < COUNT_OF(zeros); i++)
        if (code - zeros[i] < 10)
            return (char)('0' + code - zeros[i]);
    if (code >= 0xff01 && code <= 0xff5e) /* full width */
        return (char)('!' + code - 0xff01);
    if (code >= 0x1d7ce && code <= 0x1d7ff) /* the typefaces of formulas */
        return (char)('0' + (code - 0x1d7ce) % 10);
    if (code < 0x1d400 || code > 0x1d6a3)
        return 0;
    code = (code - 0x1d400) % 52;
    return (char)(code < 26 ? 'A' + code : 'a' + code - 26);
}

static const char *replacement(uint32_t code)
{
    for (size_t i = 0; i < COUNT_OF(replacements); i++)
        if (code >= replacements[i].first && code <= replacements[i].last)
            return replacements[i].ascii;
    return NULL;
}

/* One raised dot separates two references, and a row of them is an ellipsis. */
static bool is_raised_dot(uint32_t code)
{
    return code == 0xb7 || code == 0x2022 || code == 0x22c5 || code == 0x30fb;
}

bool typography_knows(uint32_t code)
{
    return plain_character(code) || replacement(code) || is_raised_dot(code);
}

char *typography_simplify(char *at, const char *end)
{
    char *to = at;

    for (uint32_t code, previous = 0; at < end; previous = code) {
        unsigned length = utf8_scan(at, &code);

        if (length < 2 || !typography_knows(code)) {
            *to++ = *at++;
            continue;
        }
        at += length;
        if (is_raised_dot(code)) {
            uint32_t next;

            utf8_scan(at + (*at == ' '), &next);
            *to++ = code == previous || code == next ? '.' : ' ';
        } else if (plain_character(code)) {
            *to++ = plain_character(code);
        } else {
            for (const char *ascii = replacement(code); *ascii;)
                *to++ = *ascii++;
        }
    }
    return to;
}
