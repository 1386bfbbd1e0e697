/* The words that headers, labels and columns of accesses use, in several languages. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum meaning {
    MEANS_PAGE = 1 << 0,
    MEANS_ADDRESS = 1 << 1,
    MEANS_REFERENCE = 1 << 2, /* without saying whether to a page or an address */
    MEANS_PROCESS = 1 << 3,
    MEANS_ACCESS = 1 << 4,
    MEANS_READ = 1 << 5,
    MEANS_WRITE = 1 << 6,
    MEANS_TIME = 1 << 7,
    MEANS_FRAMES = 1 << 8,
    MEANS_DETAIL = 1 << 9, /* something that can't change a count, such as a size or a note */
    MEANS_HEXADECIMAL = 1 << 10,
    MEANS_DECIMAL = 1 << 11,
    MEANS_DINERO = 1 << 12,
    MEANS_LITTLE = 1 << 13, /* a usual word that tells nothing more, such as "number" */
    MEANS_ANYTHING = (1 << 14) - 1,
    NAMES_REFERENCES = MEANS_PAGE | MEANS_ADDRESS | MEANS_REFERENCE,
    NAMES_ACCESSES = MEANS_ACCESS | MEANS_READ | MEANS_WRITE | MEANS_DINERO,

    UNKNOWN_WORD = 1 << 14,
    IN_OTHER_LETTERS = 1 << 15, /* one of the known words is not ASCII */
};

/* The meanings of all the words from `at` to `end`, ORed together. */
unsigned meanings_of(const char *at, const char *end);

enum access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE,
};

/* By letter in lower case. A table, since reads and writes come in no order that a branch could
 * predict. */
extern const uint8_t access_letters[256];

/* What the word stands for: R, store, FETCH and so on. */
enum access access_of(const char *at, const char *end);

/* The same for a column that answers "is it a write?" with 1, true, no and so on. */
enum access flag_of(const char *at, const char *end);

/* Whether the word is among `choices`, each of which has a blank after it. Case doesn't matter. */
bool is_among(const char *at, const char *end, const char *choices);

/* Whether a list may have this word among its references, as it may have "and". */
bool is_connective(const char *at, const char *end);
