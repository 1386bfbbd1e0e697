/* Arrays that grow by doubling. */
#pragma once

#include "lib/replay/host.h"
#include "lib/string.h"

/* Returns `array`, which has grown to `count` elements from NULL, with room for one more. */
static inline void *array_extend(void *array, size_t count, size_t size)
{
    if (count & (count - 1)) /* it is full only at a power of two */
        return array;

    void *larger = host_allocate(count ? 2 * count : 1, size);
    if (count)
        memcpy(larger, array, count * size);
    host_free(array);
    return larger;
}

#define array_append(array, count, element)                                                        \
    ((array) = array_extend(array, count, sizeof(element)), (array)[(count)++] = (element))
