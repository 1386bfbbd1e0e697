#include "lib/replay/numbering.h"

#include "lib/replay/array.h"

#define MAX_KEYS (1U << 28)

/* The slot that holds the key's number, or the empty one that should. */
static uint32_t *find(const struct numbering *numbering, uint64_t key)
{
    uint32_t mask = (1U << numbering->bits) - 1, at = hash_bits(key, numbering->bits);

    while (numbering->slots[at] && numbering->keys[numbering->slots[at] - 1] != key)
        at = (at + 1) & mask;
    return &numbering->slots[at];
}

static void grow(struct numbering *numbering)
{
    if (numbering->count >= MAX_KEYS)
        host_refuse("more than %u different pages", MAX_KEYS);
    host_free(numbering->slots);
    numbering->bits += 2;
    numbering->slots = host_allocate((size_t)1 << numbering->bits, sizeof(uint32_t));
    for (uint32_t number = 0; number < numbering->count; number++)
        *find(numbering, numbering->keys[number]) = number + 1;
}

uint32_t number_of(struct numbering *numbering, uint64_t key)
{
    if (numbering->count >= (1U << numbering->bits) / 4)
        grow(numbering);

    uint32_t *slot = find(numbering, key);
    if (!*slot) {
        array_append(numbering->keys, numbering->count, key);
        *slot = numbering->count;
    }
    return *slot - 1;
}

void numbering_free(struct numbering *numbering)
{
    host_free(numbering->keys);
    host_free(numbering->slots);
    *numbering = (struct numbering){0};
}
