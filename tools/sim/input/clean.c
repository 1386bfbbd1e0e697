#include "tools/sim/input/clean.h"

#include "lib/macros.h"
#include "lib/replay/host.h"
#include "lib/replay/utf8.h"
#include "lib/replay/word.h"
#include "tools/sim/input/typography.h"
#include "tools/sim/input/vocabulary.h"

#include <iconv.h>
#include <string.h>

#define GROWTH      3 /* at most, from a code page to UTF-8 */
#define PADDING     16
#define JUDGED_SIZE 4096 /* bytes, from the first line that isn't ASCII */

/* In a tie the earlier one wins. A language's common letters lie in a narrow range of bytes. */
static const struct code_page {
    const char *name;
    uint8_t first_lead, last_lead;
    uint8_t first_trail; /* 0 if a letter is one byte */
    bool among_ascii;    /* its letters stand in words with a to z */
} code_pages[] = {
    {"CP1252", 0xc0, 0xff, 0, true},     /* Western Europe */
    {"CP949", 0xb0, 0xc8, 0xa1, false},  /* Korean */
    {"GBK", 0xb0, 0xd7, 0xa1, false},    /* simplified Chinese */
    {"CP950", 0xa4, 0xc6, 0x40, false},  /* traditional Chinese */
    {"CP932", 0x82, 0x98, 0x40, false},  /* Japanese */
    {"CP1251", 0xc0, 0xff, 0, false},    /* Cyrillic */
    {"ISO-8859-1", 0xff, 0x00, 0, true}, /* in which any bytes are text */
};

static bool is_ascii(const char *at, const char *end)
{
    uint64_t all = 0;

    for (uint64_t words[4]; end - at >= (ptrdiff_t)sizeof words; at += sizeof words) {
        memcpy(words, at, sizeof words);
        all |= words[0] | words[1] | words[2] | words[3];
    }
    while (at < end)
        all |= (uint8_t)*at++;
    return !(all & 0x8080808080808080);
}

static bool is_utf8(const char *at, const char *end)
{
    uint32_t code;

    for (unsigned length; at < end; at += length)
        if (!(length = utf8_scan(at, &code)))
            return false;
    return true;
}

/* Writes UTF-8 and a '\n' at `to`, and returns where the '\n' is; or NULL if it can't. */
static char *decode(iconv_t decoder, char *from, size_t length, char *to)
{
    size_t room = GROWTH * length;

    if (iconv(decoder, &from, &length, &to, &room) == (size_t)-1)
        return NULL;
    *to = '\n';
    return to;
}

static bool is_ascii_letter(char character)
{
    return lower_case(character) >= 'a' && lower_case(character) <= 'z';
}

/* How many of the bytes are punctuation or common letters, when read in this code page. */
static int count_ordinary(const struct code_page *page, iconv_t decoder, char *at, const char *end)
{
    int count = 0;

    for (const char *start = at; at < end; at++) {
        uint8_t lead = (uint8_t)*at;
        int length = page->first_trail ? 2 : 1;
        char decoded[2 * GROWTH + 1];
        uint32_t code;

        if (lead < 0x80 || at_line_end(at + length - 1) || !decode(decoder, at, length, decoded))
            continue;
        utf8_scan(decoded, &code);

        bool among_ascii = (at > start && is_ascii_letter(at[-1])) || is_ascii_letter(at[1]);
        bool common =
            lead >= page->first_lead && lead <= page->last_lead && letter_length(decoded) &&
            (length == 2 ? (uint8_t)at[1] >= page->first_trail : among_ascii == page->among_ascii);
        count += common || typography_knows(code) ? length : 0;
        at += length - 1;
    }
    return count;
}

/* Higher for a likelier code page, and negative for an impossible one. */
static int judge(const struct code_page *page, const struct text *text, char *scratch)
{
    iconv_t decoder = iconv_open("UTF-8", page->name);
    char *first = text->start;
    int score = -1;

    if ((intptr_t)decoder == -1)
        return score;
    if (decode(decoder, first, (size_t)(text->end - first), scratch)) {
        while (is_ascii(first, line_end(first)))
            first += line_end(first) + 1 - first;

        const char *end = first + MIN(JUDGED_SIZE, text->end - first);
        const char *words = scratch + (first - text->start);
        unsigned meanings = meanings_of(words, words + (end - first));
        score = count_ordinary(page, decoder, first, end) + (meanings & IN_OTHER_LETTERS ? 4 : 0);
    }
    iconv_close(decoder);
    return score;
}

static void guess_code_page(struct cleaner *cleaner, const struct text *text)
{
    int best = -1;

    cleaner->guessed = true;
    for (size_t i = 0; i < COUNT_OF(code_pages); i++) {
        int score = judge(&code_pages[i], text, cleaner->copy);

        if (score > best) {
            best = score;
            cleaner->code_page = code_pages[i].name;
        }
    }
}

const char *clean(struct cleaner *cleaner, struct text *text)
{
    size_t length = (size_t)(text->end - text->start);

    if (is_ascii(text->start, text->end))
        return NULL;
    host_free(cleaner->copy);
    cleaner->copy = host_allocate(GROWTH * length + PADDING, 1);
    if (!cleaner->code_page && !is_utf8(text->start, text->end))
        guess_code_page(cleaner, text);

    iconv_t decoder = iconv_open("UTF-8", cleaner->code_page ? cleaner->code_page : "UTF-8");
    if ((intptr_t)decoder == -1)
        return "this machine knows no such --encoding; try a name such as CP949, GBK or CP1252";

    char *end = decode(decoder, text->start, length, cleaner->copy);
    iconv_close(decoder);
    if (!end || end == cleaner->copy || !at_line_end(end - 1))
        return "some of its bytes are not text in its encoding; name the right one with --encoding";
    text->start = cleaner->copy;
    text->end = end = typography_simplify(cleaner->copy, end);
    *end = '\0';
    return NULL;
}

void cleaner_free(struct cleaner *cleaner)
{
    host_free(cleaner->copy);
}
