/* One reference as people write it: `7`, `7w`, `a`, `a:w`, `31A0H`. */
#pragma once

#include "lib/replay/numbering.h"

#include <stdbool.h>
#include <stddef.h>

#define MAX_NAME    64           /* bytes */
#define NAMED_PAGES (1ULL << 63) /* page numbers from here up stand for names */

struct word {
    const char *text;
    unsigned name_length; /* 0 for a number */
    uint64_t number;
    bool write;
};

/* Reads the word at `at`, with numbers in `base`. Returns what follows, or NULL if it is bad. */
const char *word_scan(const char *at, unsigned base, struct word *word);

/* The same, but anything may follow the word. */
const char *word_scan_start(const char *at, unsigned base, struct word *word);

unsigned wide_letter_length(const char *at); /* for one that isn't ASCII */

/* The bytes in the letter at `at`, of any alphabet; or 0. */
static inline unsigned letter_length(const char *at)
{
    if (*at & 0x80)
        return wide_letter_length(at);
    return (unsigned)(*at | 0x20) - 'a' < 26 || *at == '_';
}

/* A name may have '.' and '-' inside it, as lib.so and page-a do. But P-Q is two names. */
const char *name_end(const char *at);

#define WORD_EXPECTED "expected a number or a name, such as 7, 7w, a or a:w"

/* The names seen so far. Starts as zeros. */
struct names {
    struct numbering hashes;
    char **texts;
};

/* Gives the page that a word stands for. False if it is a number of NAMED_PAGES or more. */
bool word_page(const struct word *word, struct names *names, uint64_t *page);

/* Writes a page as a word that reads back as the same page. `label` has MAX_NAME + 1 bytes. */
void page_label(const struct names *names, uint64_t page, bool hexadecimal, char *label);

void names_forget(struct names *names);
