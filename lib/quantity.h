/* Counts, sizes and durations as people write them: 64, 32M, 200us, 1.5s. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MICROSECOND 1000ULL
#define MILLISECOND 1000000ULL
#define SECOND      1000000000ULL

enum quantity {
    QUANTITY_COUNT,    /* plain decimal digits */
    QUANTITY_SIZE,     /* bytes, or K, M, G in either case, optionally followed by B or iB */
    QUANTITY_DURATION, /* nanoseconds, from ns, us, ms or s; only 0 may go without a unit */
};

/* False if `text` is malformed, or its value overflows or is not a whole number of base units. */
bool quantity_parse(enum quantity kind, const char *text, uint64_t *value);

/* Writes `value` in the largest unit that divides it, and returns the length. */
size_t quantity_format(enum quantity kind, uint64_t value, char *buffer, size_t size);
