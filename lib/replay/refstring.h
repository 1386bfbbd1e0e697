/* A whole reference string in memory, with its pages numbered from 0. Starts as zeros. */
#pragma once

#include "lib/replay/word.h"

struct stored_reference {
    uint32_t page : 31;
    uint32_t write : 1;
};

struct refstring {
    struct stored_reference *references;
    uint32_t count;
    uint32_t warm; /* how many of them come before counting starts */
    struct numbering pages;
    uint32_t *next_uses; /* made by refstring_foresee() */

    const struct names *names; /* these two say how to print a page */
    bool hexadecimal;
};

void refstring_append(struct refstring *string, uint64_t page, bool write);

/* Works out every reference's next use, once the string is complete. */
void refstring_foresee(struct refstring *string);

/* The number, from 1, of the next reference to the same page as reference `index`, from 0. */
static inline uint64_t refstring_next_use(const struct refstring *string, uint32_t index)
{
    return string->next_uses && string->next_uses[index] ? string->next_uses[index] : UINT64_MAX;
}

/* `label` has MAX_NAME + 1 bytes. */
void refstring_label(const struct refstring *string, uint32_t page, char *label);

void refstring_free(struct refstring *string);
