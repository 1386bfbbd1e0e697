/*
 * Output. Standard output is written a line at a time, so that the lines of several processes
 * don't mix and a crash loses none. lib/format.h lists the conversions.
 */
#pragma once

#include "lib/format.h"

#include <stdbool.h>

int putchar(int character);
int puts(const char *line);
void printf(const char *pattern, ...) PRINTF_LIKE(1);

/* Written before it returns, after whatever standard output was holding. */
void dprintf(int descriptor, const char *pattern, ...) PRINTF_LIKE(2);

/* Writes an unfinished line. Returns the first error that standard output ever met, or 0. */
int flush(void);

/* Writes again after a short or interrupted write. Returns 0 or a negative errno. */
int write_all(int descriptor, const void *buffer, size_t size);

bool isatty(int descriptor);

/* Replaces with '?' each character that could command the terminal, and returns `text`. */
char *make_printable(char *text);
