/* Small things that every part needs. Arguments may be evaluated twice. */
#pragma once

#define MIN(a, b)       ((a) < (b) ? (a) : (b))
#define MAX(a, b)       ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For the few functions on the fault path where the call would cost as much as the body. */
#define ALWAYS_INLINE inline __attribute__((always_inline))
