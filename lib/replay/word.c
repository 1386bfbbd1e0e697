#include "lib/replay/word.h"

#include "lib/replay/array.h"
#include "lib/replay/scan.h"

/*
 * The bytes in the letter at `at`, or 0. Beyond ASCII, any UTF-8 character of two or three bytes
 * will do, but for the blocks that hold control characters, punctuation and invisible marks.
 */
static unsigned letter_length(const char *at)
{
    uint8_t lead = (uint8_t)lower_case(*at);

    if ((lead >= 'a' && lead <= 'z') || lead == '_')
        return 1;
    if (lead < 0xc3 || lead == 0xe2 || lead >= 0xed)
        return 0;

    unsigned length = lead < 0xe0 ? 2 : 3;
    for (unsigned i = 1; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    return lead == 0xe0 && (uint8_t)at[1] < 0xa0 ? 0 : length;
}

static const char *scan_name(const char *at, struct word *word)
{
    for (;;) {
        unsigned length = letter_length(at);

        if (!length && !(*at >= '0' && *at <= '9') && *at != '.' && *at != '-')
            break;
        at += length ? length : 1;
    }
    word->name_length = (unsigned)(at - word->text);
    return word->name_length <= MAX_NAME ? at : NULL;
}

const char *word_scan(const char *at, unsigned base, struct word *word)
{
    *word = (struct word){.text = at};
    if (kind_of(*at) - 1 < base)
        at = scan_number(at, base, &word->number);
    else
        at = letter_length(at) ? scan_name(at, word) : NULL;
    if (!at || at_word_end(at))
        return at;

    if (*at == ':')
        at++;
    word->write = lower_case(*at) == 'w';
    return (word->write || lower_case(*at) == 'r') && at_word_end(at + 1) ? at + 1 : NULL;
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
