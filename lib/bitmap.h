/* A set of small numbers that gives up its lowest member quickly. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define BITMAP_WORDS(bits) (((bits) + 31) / 32)

struct bitmap {
    uint32_t *words;
    uint32_t members;
    uint32_t first_word; /* every word before this one is zero */
};

static inline bool bitmap_has(const struct bitmap *map, uint32_t number)
{
    return map->words[number / 32] >> number % 32 & 1;
}

/* `number` must not be a member yet. */
static inline void bitmap_add(struct bitmap *map, uint32_t number)
{
    map->words[number / 32] |= 1U << number % 32;
    map->members++;
    if (number / 32 < map->first_word)
        map->first_word = number / 32;
}

/* `number` must be a member. */
static inline void bitmap_remove(struct bitmap *map, uint32_t number)
{
    map->words[number / 32] &= ~(1U << number % 32);
    map->members--;
}

/* The set must not be empty. */
static inline uint32_t bitmap_lowest(struct bitmap *map)
{
    while (!map->words[map->first_word])
        map->first_word++;
    return map->first_word * 32 + (uint32_t)__builtin_ctz(map->words[map->first_word]);
}
