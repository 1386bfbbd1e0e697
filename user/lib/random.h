/* Repeatable pseudo-random numbers, for the workloads' choices and their test data. */
#pragma once

#include <stdint.h>

/* One-to-one, and each bit of the result depends on every bit of `value`. */
static inline uint32_t scramble(uint32_t value)
{
    value = (value ^ value >> 16) * 0x85ebca6bU;
    value = (value ^ value >> 13) * 0xc2b2ae35U;
    return value ^ value >> 16;
}

/* Any `*state` is a good seed. */
static inline uint32_t random_next(uint32_t *state)
{
    *state += 0x9e3779b9U;
    return scramble(*state);
}

static inline uint32_t random_below(uint32_t *state, uint32_t limit)
{
    return (uint32_t)((uint64_t)random_next(state) * limit >> 32);
}
