/* What the values of a column or a list look like. The guesses about a trace rest on these counts.
 */
#pragma once

#include "tools/sim/input/items.h"

#define TALLY_HASH_BITS 15

/* Starts as zeros. Unless a comment says otherwise, each field counts values. */
struct tally {
    unsigned count;
    unsigned kinds[ITEM_BAD + 1];
    unsigned different; /* a little too few, if there are thousands */
    unsigned repeats;   /* equal to the value before */
    unsigned colons;    /* with ':' after them */
    unsigned points;    /* whole numbers written as 7.0 */

    unsigned accesses, writes;
    unsigned ems;   /* M, which may be "modify" or "miss" */
    unsigned flags; /* 0, 1, true, no... */

    unsigned hexadecimal; /* can be read so */
    unsigned marked;      /* by 0x or H */
    unsigned lettered;    /* have one of the digits a to f */
    unsigned only_hex;    /* like 1f0, which is neither a decimal number nor a name */
    unsigned long_hex;    /* like f7a00, which could be a name, but hardly is */
    unsigned wide;        /* have eight digits or more */
    unsigned padded;      /* have three digits or more, and begin with 0 */
    unsigned round;       /* end in 000 */
    unsigned binary;      /* have six digits or more, all 0 or 1, perhaps after 0b */
    uint64_t largest_hex;
    unsigned tens; /* a bit for each digit seen next to last */

    unsigned decimal; /* can be read so, and aren't marked */
    unsigned zeros;
    unsigned large; /* 1000 or more */
    unsigned sizes; /* powers of two */
    unsigned rises; /* larger than the value before */
    unsigned steps; /* larger by exactly 1 */
    uint64_t first, last, largest;

    uint32_t last_hash;
    uint8_t seen[(1 << TALLY_HASH_BITS) / 8];
};

void tally_add(struct tally *tally, const char *at, const char *end);
bool tally_has_seen(const struct tally *tally, const char *at, const char *end);

/* Nine in ten, so that a damaged line is reported and doesn't change how the others are read. */
static inline bool nearly_all(unsigned part, unsigned whole)
{
    return part && 10 * part >= 9 * whole;
}

/* Whether the values are written as only addresses are. */
bool tally_is_addresses(const struct tally *tally);

/* Whether they are 0, 1, 2... or 1, 2, 3... */
bool tally_is_index(const struct tally *tally);
