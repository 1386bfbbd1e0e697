/*
 * printf's formatting, without a destination of its own.
 *
 * Conversions: d i u x c s p %, with the flags '-' and '0', a width, a precision for strings
 * (either may be '*') and the sizes l, ll and z. There is no floating point.
 */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(pattern_index)                                                                 \
    __attribute__((format(printf, pattern_index, (pattern_index) + 1)))

typedef void format_sink(void *context, char character);

/* Hands each character of the result to `sink`. */
void format_to(format_sink *sink, void *context, const char *pattern, va_list arguments);

/*
 * Writes what fits of the result, and a terminator, into `buffer`; `size` is at least 1.
 * Unlike snprintf these return the length stored, so calls can be chained without overflow.
 */
size_t format(char *buffer, size_t size, const char *pattern, ...) PRINTF_LIKE(3);
size_t vformat(char *buffer, size_t size, const char *pattern, va_list arguments);
