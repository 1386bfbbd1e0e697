/* Reads up to eight hexadecimal digits at once, as the bytes of one 64-bit word. */
#pragma once

#include <stdint.h>
#include <string.h>

#define EACH_BYTE(value) (0x0101010101010101ULL * (value))

/* The top bit of each byte that is from `low` to `high`. No byte may have its top bit set. */
static inline uint64_t bytes_between(uint64_t bytes, unsigned low, unsigned high)
{
    return (bytes + EACH_BYTE(0x80 - low)) & ~(bytes + EACH_BYTE(0x7f - high)) & EACH_BYTE(0x80);
}

/* Returns how many digits there are at `at`, from 0 to 8. Eight bytes must be readable. */
static inline unsigned hex_scan_eight(const char *at, uint64_t *value)
{
    uint64_t bytes; /* with the first character in the top byte */

    memcpy(&bytes, at, sizeof bytes);
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        bytes = __builtin_bswap64(bytes);

    uint64_t ascii = bytes & EACH_BYTE(0x7f);
    uint64_t letters = bytes_between(ascii | EACH_BYTE(0x20), 'a', 'f');
    uint64_t others = (~(bytes_between(ascii, '0', '9') | letters) | bytes) & EACH_BYTE(0x80);
    unsigned count = others ? (unsigned)__builtin_clzll(others) / 8 : 8;

    /* The low four bits of 'a' and 'A' are 1. Then join neighbours: pairs, fours, and all eight. */
    uint64_t digits = (ascii + (letters >> 7) * 9) & EACH_BYTE(0x0f);
    digits = (digits | digits >> 4) & 0x00ff00ff00ff00ffULL;
    digits = (digits | digits >> 8) & 0x0000ffff0000ffffULL;
    digits = (digits | digits >> 16) & 0xffffffffULL;
    *value = digits >> 4 * (8 - count);
    return count;
}
