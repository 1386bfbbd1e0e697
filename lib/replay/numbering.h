/* Numbers 64-bit keys 0, 1, 2... in the order in which they are first seen. Starts as zeros. */
#pragma once

#include <stdint.h>

struct numbering {
    uint64_t *keys; /* by number */
    uint32_t count;
    uint32_t *slots; /* a hash table of numbers plus 1, with 2^bits slots */
    unsigned bits;
};

/* The key's number, which is the old `count` if the key is new. */
uint32_t number_of(struct numbering *numbering, uint64_t key);

void numbering_free(struct numbering *numbering);

/* A hash of `bits` bits, from 1 to 32, that spreads keys at any regular stride. */
static inline uint32_t hash_bits(uint64_t key, unsigned bits)
{
    key *= 0x9e3779b97f4a7c15ULL;
    return (uint32_t)((key ^ key >> 32) * 0x9e3779b97f4a7c15ULL >> (64 - bits));
}
