#include "lib/replay/word.h"

#include "lib/macros.h"
#include "lib/replay/array.h"
#include "lib/replay/scan.h"
#include "lib/replay/utf8.h"

unsigned wide_letter_length(const char *at)
{
    /* The blocks of Unicode that hold control characters, punctuation, signs and invisible marks.
     */
    static const uint32_t others[][2] = {{0x80, 0xbf},     {0xd7, 0xd7},     {0xf7, 0xf7},
                                         {0x2000, 0x2bff}, {0x2e00, 0x2e7f}, {0x3000, 0x3004},
                                         {0x3008, 0x303f}, {0xe000, 0xf8ff}, {0xfe00, 0xfe6f},
                                         {0xfeff, 0xff65}, {0xffe0, 0xffff}};
    uint32_t code;
    unsigned length = utf8_scan(at, &code);

    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (code >= others[i][0] && code <= others[i][1])
            return 0;
    return length;
}

static bool continues_word(const char *at)
{
    return is_digit(*at) || letter_length(at);
}

/* The end of a name that is one letter and perhaps a number, as P and P12 are; or NULL. */
static const char *short_name_end(const char *at)
{
    if (!letter_length(at))
        return NULL;
    for (at += letter_length(at); is_digit(*at);)
        at++;
    return letter_length(at) ? NULL : at;
}

const char *name_end(const char *at)
{
    for (const char *start = at;;) {
        unsigned length = is_digit(*at) ? 1 : letter_length(at);

        if (!length && !((*at == '.' || *at == '-') && continues_word(at + 1)))
            return at;
        if (*at == '-' && short_name_end(start) == at && short_name_end(at + 1))
            return at;
        at += length ? length : 1;
    }
}

/* A number in `base`, or in hexadecimal if 0x comes before it or H after it. */
HOT const char *scan_any_number(const char *at, unsigned base, uint64_t *number)
{
    const char *end = scan_number(at, base, number);
    uint64_t hexadecimal;

    if (!end || kind_of(*end) >= CHARACTER_SEPARATOR)
        return end;
    at = scan_number(at, 16, &hexadecimal);
    if (!at || lower_case(*at) != 'h')
        return end;
    *number = hexadecimal;
    return at + 1;
}

HOT const char *scan_start(const char *at, unsigned base, struct word *word)
{
    *word = (struct word){.text = at};
    if (kind_of(*at) - 1 < base) {
        at = scan_any_number(at, base, &word->number);
    } else {
        word->name_length = letter_length(at) ? (unsigned)(name_end(at) - at) : 0;
        at = word->name_length && word->name_length <= MAX_NAME ? at + word->name_length : NULL;
    }
    if (!at || kind_of(*at) >= CHARACTER_SEPARATOR)
        return at;

    const char *mark = at + (*at == ':');
    if (lower_case(*mark) != 'w' && lower_case(*mark) != 'r')
        return at;
    word->write = lower_case(*mark) == 'w';
    return mark + 1;
}

const char *word_scan_start(const char *at, unsigned base, struct word *word)
{
    return scan_start(at, base, word);
}

const char *word_scan(const char *at, unsigned base, struct word *word)
{
    at = scan_start(at, base, word);
    return at && at_word_end(at) ? at : NULL;
}

static uint32_t name_number(struct names *names, const char *text, unsigned length)
{
    uint64_t hash = 0;

    for (unsigned i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)text[i]) * 0x100000001b3ULL;

    /* If another name has this hash, try the next. */
    for (;; hash++) {
        uint32_t known = names->hashes.count, number = number_of(&names->hashes, hash);

        if (number == known) {
            char *copy = memcpy(host_allocate(length + 1, 1), text, length);
            array_append(names->texts, known, copy);
        }
        if (!strncmp(names->texts[number], text, length) && !names->texts[number][length])
            return number;
    }
}

bool word_page(const struct word *word, struct names *names, uint64_t *page)
{
    *page = word->name_length ? NAMED_PAGES + name_number(names, word->text, word->name_length)
                              : word->number;
    return word->number < NAMED_PAGES;
}

void page_label(const struct names *names, uint64_t page, bool hexadecimal, char *label)
{
    if (page >= NAMED_PAGES)
        format(label, MAX_NAME + 1, "%s", names->texts[page - NAMED_PAGES]);
    else
        format(label, MAX_NAME + 1, hexadecimal ? "0x%llx" : "%llu", (unsigned long long)page);
}

void names_forget(struct names *names)
{
    for (uint32_t number = 0; number < names->hashes.count; number++)
        host_free(names->texts[number]);
    host_free(names->texts);
    numbering_free(&names->hashes);
}
